-- The places that answer to the mouse. Each painting lists them anew, the topmost last.

---@class Spot
---@field id string the same from one painting to the next
---@field box number[] x, y, width and height
---@field press? fun(x: number, y: number)
---@field drag? fun(x: number, y: number) also called for the press
---@field scroll? fun(amount: number)
---@field help? string
---@field changes_scene? boolean dragging it does

---@class Spots
---@field list Spot[]
---@field hovered? string
---@field held? Spot
local Spots = {}
Spots.__index = Spots

---@return Spots
function Spots.new()
  return setmetatable({ list = {} }, Spots)
end

---@param spot Spot
---@return boolean lit whether it is under the pointer, or held
function Spots:add(spot)
  self.list[#self.list + 1] = spot
  return spot.id == (self.held and self.held.id or self.hovered)
end

---@param event table
---@param having? string
---@return Spot?
function Spots:under(event, having)
  for i = #self.list, 1, -1 do
    local x, y, width, height = table.unpack(self.list[i].box)
    local inside = event.x >= x and event.x < x + width and event.y >= y and event.y < y + height
    if inside and self.list[i][having or "id"] then return self.list[i] end
  end
end

---@param event table
---@return boolean taken
function Spots:hear(event)
  local spot, held = self:under(event), self.held
  self.hovered = spot and spot.id
  if event.kind == "scroll" and self:under(event, "scroll") then
    self:under(event, "scroll").scroll(event.amount)
  elseif event.kind == "button" and event.name == "left" then
    self.held = event.down and spot or nil
    if self.held and spot.press then spot.press(event.x, event.y) end
  end
  if self.held and self.held.drag then self.held.drag(event.x, event.y) end
  return (spot or held) ~= nil
end

return Spots

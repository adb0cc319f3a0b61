-- Where a figure's insets lie.
local core = require "moonshadow.core"

local insets = {}

local ZOOM = 4 -- of an inset whose size is not given
local STEPS = 4 -- how many places are tried along the shorter side of an inset

---@class FigureInset
---@field x? integer
---@field y? integer
---@field width integer
---@field height integer
---@field label? string

---@param fields any an ms.figure.inset
---@param image ms.Image
---@param count integer of the insets that share the width of a column
---@param what string
---@return FigureInset
function insets.read(fields, image, count, what)
  local function whole(value) return value and math.floor(value + 0.5) end
  local inset = { x = whole(fields.x), y = whole(fields.y), width = whole(fields.width), height = whole(fields.height) }
  if (inset.x == nil) ~= (inset.y == nil) then core.fail(what .. " needs both 'x' and 'y', or neither") end
  local shape = count == 1 and image.height / image.width or 3 / 4
  local function within(size, room) return math.max(1, math.min(whole(size), room)) end
  local left, top = inset.x or 0, inset.y or 0
  local usual_width = inset.height and inset.height / shape or image.width / ZOOM / count
  inset.width = inset.width or within(usual_width, image.width - left)
  inset.height = inset.height or within(inset.width * shape, image.height - top)
  if left + inset.width > image.width or top + inset.height > image.height then
    local reach = ("%d, %d"):format(left + inset.width, top + inset.height)
    core.fail(("%s reaches to %s, outside its image of %d x %d"):format(what, reach, image.width, image.height))
  end
  return inset
end

---@param a FigureInset
---@param b FigureInset
---@return boolean
local function overlap(a, b)
  return a.x < b.x + b.width and b.x < a.x + a.width and a.y < b.y + b.height and b.y < a.y + a.height
end

---The errors in a window of a map's blocks. Those near its middle count most, so that a small fault gets centred.
---@param blocks ms.Image
---@param left number these four are in blocks
---@param top number
---@param width number
---@param height number
---@return number
local function error_in(blocks, left, top, width, height)
  local sum = 0
  for y = math.floor(top), math.min(math.ceil(top + height), blocks.height) - 1 do
    for x = math.floor(left), math.min(math.ceil(left + width), blocks.width) - 1 do
      local off_center = math.abs((x + 0.5 - left) / width - 0.5) + math.abs((y + 0.5 - top) / height - 0.5)
      sum = sum + blocks:pixel(x, y) * math.max(1 - off_center, 0)
    end
  end
  return sum
end

---@param inset FigureInset
---@param image ms.Image
---@param maps ms.Image[]
---@param others FigureInset[]
local function place(inset, image, maps, others)
  local step = math.max(math.min(inset.width, inset.height) // STEPS, image.width // 128, image.height // 128, 1)
  local grids, best, most = {}, { x = 0, y = 0 }, -math.huge
  for i, map in ipairs(maps) do
    local side = math.max(step * map.width // image.width, 1)
    grids[i] = { core.error_blocks(map, side), map.width / image.width / side, map.height / image.height / side }
  end
  for y = 0, image.height - inset.height, step do
    for x = 0, image.width - inset.width, step do
      local trial = { x = x, y = y, width = inset.width, height = inset.height }
      -- With no error to go by, the place nearest to the middle wins.
      local off_center = math.abs(2 * x + inset.width - image.width) + math.abs(2 * y + inset.height - image.height)
      local worth = -1e-12 * off_center
      for _, grid in ipairs(grids) do
        local blocks, across, down = table.unpack(grid)
        worth = worth + error_in(blocks, x * across, y * down, inset.width * across, inset.height * down)
      end
      for _, other in ipairs(others) do
        if other.x and overlap(trial, other) then worth = -1 end
      end
      if worth > most then best, most = trial, worth end
    end
  end
  inset.x, inset.y = best.x, best.y
end

---Moves each inset that has no place to where the errors are largest, clear of the others.
---@param list FigureInset[]
---@param image ms.Image in whose pixels they are measured
---@param maps ms.Image[]
function insets.place(list, image, maps)
  for _, inset in ipairs(list) do
    if not inset.x then place(inset, image, maps, list) end
  end
end

return insets

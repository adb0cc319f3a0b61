-- Who hears an event: the panel first, then a walk, then the script, then the workbench's keys and the camera.
local keys = require "moonshadow.workbench.keys"
local orbit = require "moonshadow.workbench.orbit"
local panel = require "moonshadow.workbench.panel"
local sun = require "moonshadow.workbench.sun"
local walk = require "moonshadow.workbench.walk"

local input = {}

---@class Grip a drag in the picture
---@field x number
---@field y number
---@field pans boolean
---@field sun? SunGrip

---@param bench Bench
---@param event table
---@return number x from the middle of the window to the right, number y downward; both in heights of the window
local function from_middle(bench, event)
  local options = bench.options
  return (event.x * options.scale - options.width / 2) / options.height, event.y * options.scale / options.height - 0.5
end

---@param bench Bench
---@param event table
local function press(bench, event)
  local left = event.name == "left"
  if left and event.control then
    local held = sun.grip(bench)
    bench.grip = held and { x = event.x, y = event.y, pans = false, sun = held }
    return
  end
  bench.grip = { x = event.x, y = event.y, pans = not left or event.shift }
  if not (left and event.double) then return end
  local pose = orbit.centre(bench.live, bench:pose(), from_middle(bench, event))
  if pose then bench:move(pose) end
end

---@param bench Bench
---@param grip Grip
---@param event table
local function drag(bench, grip, event)
  local dx, dy, height = event.x - grip.x, event.y - grip.y, bench.options.height / bench.options.scale
  grip.x, grip.y = event.x, event.y
  if grip.sun then
    sun.drag(bench, grip.sun, dx, dy)
  elseif grip.pans then
    bench:move(orbit.pan(bench.live, bench:pose(), dx / height, dy / height))
  elseif bench.state.walk then
    walk.look(bench, dx, dy)
  else
    bench:move(orbit.turn(bench:pose(), bench.live.view, dx, dy))
  end
end

---@param bench Bench
---@param event table
local function move_camera(bench, event)
  local grip = bench.grip
  if event.kind == "button" then
    if grip and grip.sun then sun.release(bench) end
    bench.grip = nil
    if event.down then press(bench, event) end
  elseif event.kind == "scroll" and bench.state.walk then
    walk.change_speed(bench, event.amount)
  elseif event.kind == "scroll" then
    local x, y = from_middle(bench, event)
    bench:move(orbit.zoom(bench.live, bench:pose(), x, y, event.amount))
  elseif grip and (event.x ~= grip.x or event.y ~= grip.y) then
    drag(bench, grip, event)
  end
end

---The script cannot be called during long work, so an event that it has the first claim to waits until that is over.
---@param bench Bench
---@param name "key"|"mouse"
---@param event table
---@return boolean taken
local function offer_to_script(bench, name, event)
  if not (bench.busy and bench.live.scene[name]) then return bench:call_script(name, event) == true end
  table.insert(bench.deferred, event)
  return true
end

---@param bench Bench
---@param event table
local function hear_mouse(bench, event)
  local spots = bench.spots
  local hovered = spots.hovered
  bench.pointer = { x = event.x, y = event.y }
  if event.kind == "button" and event.down then
    -- A click must find what the one before it has opened, although no frame has come between them.
    bench:paint()
    bench.editing = nil
  end
  local taken = not bench.grip and spots:hear(event)
  local acted = taken and (spots.held ~= nil or event.kind ~= "move")
  if spots.held and spots.held.changes_scene and event.kind == "move" then bench:stir() end
  bench.heard = bench.heard or acted
  bench.repaint = bench.repaint or acted or spots.hovered ~= hovered or bench.state.magnifier
  local released = event.kind == "button" and not event.down
  if (taken and not released) or (offer_to_script(bench, "mouse", event) and not released) then return end
  bench:try("draw", move_camera, bench, event)
end

---@param bench Bench
---@param event table
local function hear_key(bench, event)
  if walk.hear_key(bench, event) or offer_to_script(bench, "key", event) or not event.down then return end
  if keys.press(bench, event) then bench.repaint, bench.heard = true, true end
end

---@param bench Bench
---@param event table
function input.hear(bench, event)
  local kind, walking = event.kind, bench.state.walk
  if walking then walking.hurries = event.shift end
  if kind == "expose" then
    bench.repaint = true
  elseif kind == "drop" then
    bench.dropped = event.name
  elseif kind == "button" or kind == "move" or kind == "scroll" then
    hear_mouse(bench, event)
  elseif bench.editing and (kind == "text" or kind == "key" and event.down) then
    panel.edit(bench, event)
    bench.repaint = true
  elseif kind == "key" and bench.editing then
    walk.hear_key(bench, event)
  elseif kind == "key" then
    hear_key(bench, event)
  end
end

return input

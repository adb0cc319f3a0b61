-- Who hears an event: the panel first, then the script, then the workbench's keys and the camera.
local keys = require "moonshadow.workbench.keys"
local orbit = require "moonshadow.workbench.orbit"
local panel = require "moonshadow.workbench.panel"

local input = {}

---@param bench Bench
---@param event table
local function move_camera(bench, event)
  local state, live, grip = bench.state, bench.live, bench.grip
  local camera = live.scene.camera
  local pose = state.pose or { position = live.view.position, target = live.view.target, height = camera.height }
  if event.kind == "button" then
    bench.grip = event.down and { x = event.x, y = event.y, pans = event.name ~= "left" or event.shift } or nil
  elseif event.kind == "scroll" then
    state.pose, bench.heard = orbit.zoom(pose, event.amount), true
  elseif grip and (event.x ~= grip.x or event.y ~= grip.y) then
    local dx, dy, height = event.x - grip.x, event.y - grip.y, bench.options.height / bench.options.scale
    state.pose = grip.pans and orbit.pan(pose, camera, live.view, dx / height, dy / height)
      or orbit.turn(pose, camera, live.view, dx, dy)
    grip.x, grip.y, bench.heard = event.x, event.y, true
  end
end

---@param bench Bench
---@param event table
local function hear_mouse(bench, event)
  local spots = bench.spots
  local hovered = spots.hovered
  bench.pointer = { x = event.x, y = event.y }
  if event.kind == "button" and event.down then bench.editing = nil end
  local taken = not bench.grip and spots:hear(event)
  local acted = taken and (spots.held ~= nil or event.kind ~= "move")
  bench.heard = bench.heard or acted
  bench.repaint = bench.repaint or acted or spots.hovered ~= hovered or bench.state.magnifier
  local released = event.kind == "button" and not event.down
  if (taken and not released) or (bench:call_script("mouse", event) == true and not released) then return end
  move_camera(bench, event)
end

---@param bench Bench
---@param event table
function input.hear(bench, event)
  if event.kind == "expose" then
    bench.repaint = true
  elseif event.kind ~= "key" and event.kind ~= "text" then
    hear_mouse(bench, event)
  elseif bench.editing then
    panel.edit(bench, event)
    bench.repaint = true
  elseif event.kind == "key" and bench:call_script("key", event) ~= true and event.down then
    if keys.press(bench, event) then bench.repaint, bench.heard = true, true end
  end
end

return input

-- For each filter that blurs its map, the shadows of three casters at different heights, where they overlap.
local ms = require "moonshadow"

local scene = ms.scene { camera = { position = { 0, 0.1, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 3 } }
scene:add { mesh = ms.mesh.plane { size = 4 } }
scene:add { mesh = ms.mesh.plane { size = 2 }, position = { 0, 0.12, 0 } }
scene:add { mesh = ms.mesh.plane { size = 1.4 }, position = { 0.45, 1.5, 0.3 }, rotation = { 0, 25, 0 } }
scene:add { mesh = ms.mesh.sphere { radius = 0.7 }, position = { -0.3, 6, -0.4 } }
local sun = scene:add(ms.light.directional { direction = { 0, -1, 0 } })

local renderer = ms.renderer { width = 200, height = 200 }
for _, filter in ipairs(ms.choices("shadow.map", "filter")) do
  if filter ~= "hard" and filter ~= "pcss" and filter ~= "geometric" then
    sun.shadow = ms.shadow.map { size = 128, filter = filter, kernel = 9, fit = false }
    renderer:render(scene, { output = "shadow" }):save("../../docs/pictures/bleeding_" .. filter .. ".png")
  end
end

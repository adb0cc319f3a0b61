-- Shows a model on a floor. `moonshadow run FILE` opens this for a model file.
local ms = require "moonshadow"
local stage = require "stage"

local scene = ms.scene { ambient = { 0.16, 0.18, 0.22 }, background = { 0.36, 0.48, 0.66 } }
local mesh = stage.model(3)
local bounds = mesh.bounds
scene:add { mesh = ms.mesh.plane { size = 300 }, material = { color = { 0.6, 0.58, 0.55 } } }
scene:add { mesh = mesh, position = { 0, 0.002, 0 } }
scene.camera = ms.camera {
  position = bounds.center + ms.vec3(0.4, 0.38, 0.83) * (1.55 * bounds.size:length()),
  target = bounds.center,
  fov = 38,
}
scene:add(ms.light.directional { direction = { 0.7, -0.9, -0.6 }, intensity = 2.8 })

return scene

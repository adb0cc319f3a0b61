-- A light with a size, and the filter that follows it: shadows are sharp where things touch, and soft farther off.
local ms = require "moonshadow"

local radius = ms.param("radius", 3, { min = 0, max = 10, help = "of the sun's disc, in degrees" })

local scene = ms.scene { ambient = { 0.13, 0.16, 0.22 }, background = { 0.36, 0.48, 0.66 } }
scene.camera = ms.camera { position = { 2.6, 5, 8 }, target = { 1.5, 0.95, 0 }, fov = 35 }
scene:add { mesh = ms.mesh.plane { size = 200 }, material = { color = { 0.8, 0.72, 0.6 } } }
local post, wood = ms.mesh.cylinder { radius = 0.18 }:fit(1), { color = { 0.7, 0.3, 0.1 } }
for i = 1, 5 do
  scene:add { mesh = post, position = { -1.2, 0, i - 3 }, scale = { 1, 3.3 - i / 2, 1 }, material = wood }
end

local sun = scene:add(ms.light.directional { direction = { 1, -0.55, 0.05 }, intensity = 5, angular_radius = radius })
sun.shadow = ms.shadow.view_dependent { filter = "pcss" }

return scene

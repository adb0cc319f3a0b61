-- A texture made by a function. Where its alpha is low the surface has holes, and so has its shadow.
local ms = require "moonshadow"

local lattice = ms.image.new {
  pixel = function(x, y)
    local from_middle = math.sqrt((x % 64 - 31.5) ^ 2 + (y % 64 - 31.5) ^ 2)
    return 0.6, 0.25, 0.08, from_middle > 26 and 1 or 0
  end,
}

local scene = ms.scene { ambient = { 0.13, 0.16, 0.22 }, background = { 0.36, 0.48, 0.66 } }
scene.camera = ms.camera { position = { 3, 4, 5.6 }, target = { 0.6, 0.7, 0 }, fov = 35 }
scene:add { mesh = ms.mesh.plane { size = 200 }, material = { color = { 0.8, 0.72, 0.6 } } }
scene:add { mesh = ms.mesh.box { size = 2 }, position = { -0.5, 1.001, 0 }, material = { texture = lattice } }
scene:add { mesh = ms.mesh.sphere { radius = 0.6 }, position = { -0.5, 0.6, 0 } }
local sun = scene:add(ms.light.directional { direction = { 1, -0.8, -0.2 } })
sun.shadow = ms.shadow.view_dependent { size = 2048, filter = "geometric" }

return scene

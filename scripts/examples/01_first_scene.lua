-- A floor, two shapes and a sun. Lights cast shadows unless they are told not to.
local ms = require "moonshadow"

local scene = ms.scene { ambient = { 0.13, 0.16, 0.22 }, background = { 0.36, 0.48, 0.66 } }
scene.camera = ms.camera { position = { 3, 3, 6 }, target = { 0, 0.6, 0 }, fov = 35 }
scene:add { mesh = ms.mesh.plane { size = 200 }, material = { color = { 0.8, 0.72, 0.6 } } }
scene:add { mesh = ms.mesh.box { size = 1.4 }, position = { -0.8, 0.7, 0 }, material = { color = { 0.1, 0.3, 0.6 } } }
local ball = ms.mesh.sphere { radius = 0.6, segments = 96 }
scene:add { mesh = ball, position = { 1, 0.6, 1 }, material = { color = { 0.8, 0.2, 0.1 } } }
local sun = scene:add(ms.light.directional { direction = { 1, -1, -0.4 } })
sun.shadow = ms.shadow.view_dependent { filter = "geometric" } -- the most exact shadow for its cost

return scene

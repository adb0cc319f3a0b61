-- The same light, drawn with a pen.
local ms = require "moonshadow"
local stage = require "stage"

local scene = ms.scene { shading = ms.shading.hatching {} }
scene.camera = ms.camera { position = { 2.5, 3, 6 }, target = { 0.3, 0.7, 0 }, fov = 28 }
scene:add { mesh = ms.mesh.plane { size = 200 }, material = { color = 1 } }
scene:add { mesh = stage.model(3) }
local sun = scene:add(ms.light.directional { direction = { 1, -0.9, -0.3 }, intensity = 4.5 })
sun.shadow = ms.shadow.view_dependent { filter = "geometric" }

return scene

-- Light that has bounced once carries the colour of the walls into the shadows.
local ms = require "moonshadow"

local scene = ms.scene { background = 0 }
scene.camera = ms.camera { position = { 2.6, 2.2, 3.8 }, target = { -0.5, 0.8, -0.4 }, fov = 35 }
local wall = ms.mesh.plane { size = 8 }
scene:add { mesh = wall, position = { 2, 0, 2 } }
scene:add { mesh = wall, position = { -2, 4, 2 }, rotation = { 0, 0, -90 }, material = { color = { 0.8, 0.14, 0.07 } } }
scene:add { mesh = wall, position = { 2, 4, -2 }, rotation = { 90, 0, 0 }, material = { color = { 0.15, 0.5, 0.22 } } }
scene:add { mesh = ms.mesh.box { size = { 0.9, 1.6, 0.9 } }, position = { -0.7, 0.8, -0.6 }, rotation = { 0, 15, 0 } }
local ball = scene:add { mesh = ms.mesh.sphere { radius = 0.4 }, moving = true }
local spot = scene:add(ms.light.spot { position = { -1, 4, 3.5 }, target = { -1, 1, -1 }, angle = 40, softness = 0.4 })
spot.shadow = ms.shadow.map { filter = "geometric" }

-- What is static is drawn once for each virtual point light, and kept. Only the ball is drawn again.
scene.indirect = ms.vpl { count = 256 }

function scene:update(time)
  ball.position = { 0.7, 0.4, 1.3 * math.sin(time) }
end

return scene

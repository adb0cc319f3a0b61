-- `update` moves things, a parent carries its children, and a parameter gets a slider in the window.
local ms = require "moonshadow"

local count = ms.param("count", 9, { min = 1, max = 40, step = 1, help = "balls on the wheel" })

local scene = ms.scene { ambient = { 0.13, 0.16, 0.22 }, background = { 0.36, 0.48, 0.66 } }
scene.camera = ms.camera { position = { 0, 3.8, 6.4 }, target = { 0, 0.6, 0 }, fov = 35 }
scene:add { mesh = ms.mesh.plane { size = 200 }, material = { color = { 0.8, 0.72, 0.6 } } }
local sun = scene:add(ms.light.directional { direction = { 1, -1.5, -0.4 } })
sun.shadow = ms.shadow.view_dependent { filter = "geometric" }

local wheel, sphere, balls = scene:add { moving = true }, ms.mesh.sphere { radius = 0.35 }, {}
for i = 1, count do
  local angle = 2 * math.pi * i / count
  balls[i] = scene:add {
    mesh = sphere, -- objects that share a mesh are drawn together
    parent = wheel,
    position = { 2 * math.cos(angle), 0, 2 * math.sin(angle) },
    material = { color = { 0.8, 0.6 * i / count, 0.05 }, specular = 0.6 },
  }
end

function scene:update(time)
  wheel.rotation.y = 20 * time
  for i, ball in ipairs(balls) do ball.position.y = 0.35 + 1.2 * math.abs(math.sin(2 * time + math.pi * i / count)) end
end

return scene

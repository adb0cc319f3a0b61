-- A skinned figure walks through bounce light. The room's share is kept; only the figure is drawn again.
local ms = require "moonshadow"

local scene = ms.scene { background = 0 }
scene.camera = ms.camera { position = { 2.6, 2.2, 3.8 }, target = { -0.5, 0.8, -0.4 }, fov = 35 }
local wall = ms.mesh.plane { size = 8 }
scene:add { mesh = wall, position = { 2, 0, 2 } }
scene:add { mesh = wall, position = { -2, 4, 2 }, rotation = { 0, 0, -90 }, material = { color = { 0.8, 0.14, 0.07 } } }
scene:add { mesh = wall, position = { 2, 4, -2 }, rotation = { 90, 0, 0 }, material = { color = { 0.15, 0.5, 0.22 } } }
local spot = scene:add(ms.light.spot { position = { 1, 4, 3.5 }, target = { -1, 1, -1 }, angle = 40, softness = 0.4 })
spot.shadow = ms.shadow.map { filter = "geometric" }
scene.indirect = ms.vpl { count = 256 }

-- The clip marks the limbs as moving. The script moves the whole figure too, so it says so.
local figure = scene:import("figure.glb", { moving = true })

function scene:update(time)
  local angle = 0.9 * time
  figure.position = { -1.2 * math.cos(angle), 0, 1.2 * math.sin(angle) }
  figure.rotation = { 0, math.deg(angle) % 360, 0 }
  figure:pose("walk", (time + 0.3) % figure.clips[1].duration)
  figure.position.y = -figure.bounds.min.y -- its lower foot stays on the floor
end

return scene

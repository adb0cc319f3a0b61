-- Three coloured spot lights, each with its own shadow, on a mesh made by a lathe.
local ms = require "moonshadow"

local scene = ms.scene { ambient = 0.01 }
scene.camera = ms.camera { position = { 0, 6, 8 }, target = { 0, 0.5, 0 }, fov = 35 }
scene:add { mesh = ms.mesh.plane { size = 30 } }

local profile = { { 0, 0 } }
for i = 0, 40 do profile[#profile + 1] = { 0.42 + 0.25 * math.sin(i / 6.5), i / 22 } end
scene:add { mesh = ms.mesh.lathe { profile = profile, segments = 48 } }

for i, color in ipairs { { 1, 0.05, 0.05 }, { 0.05, 1, 0.05 }, { 0.05, 0.05, 1 } } do
  local angle = math.rad(120 * i + 20)
  local position = { 4 * math.cos(angle), 5, 4 * math.sin(angle) }
  local spot = ms.light.spot { position = position, color = color, intensity = 140, angle = 28, softness = 0.5 }
  scene:add(spot).shadow = ms.shadow.map { filter = "geometric" }
end

return scene

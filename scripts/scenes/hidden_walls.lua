-- Why VPLs need shadow maps, after Figure 10 of Zheng, Oh and Paik. The lamp lights a red, a green and a blue wall, but
-- screens hide the last two from the model. Without `visibility` their colours reach it all the same.
local ms = require "moonshadow"
local stage = require "stage"

local scene = ms.scene { ambient = 0, background = { 0.02, 0.02, 0.025 } }
scene.camera = ms.camera { position = { 0.4, 4.4, 5.6 }, target = { 0, 0.7, 0 }, fov = 42 }
scene.indirect = ms.vpl {
  variant = ms.param("variant", "improved", { choices = { "improved", "published" } }),
  count = ms.param("count", 256, { min = 16, max = 4096, step = 1, help = "of VPLs" }),
  visibility = ms.param("visibility", true, { help = "false is the plain reflective shadow map" }),
}

local function slab(size, position, color)
  scene:add { mesh = ms.mesh.box { size = size }, position = position, material = { color = color } }
end
local WHITE = { 0.8, 0.8, 0.8 }
slab({ 5, 0.1, 4.5 }, { 0, -0.05, -0.25 }, { 0.5, 0.5, 0.5 })
slab({ 0.1, 2.4, 4.5 }, { -2.55, 1.2, -0.25 }, { 0.9, 0.05, 0.05 })
slab({ 0.1, 2.4, 4.5 }, { 2.55, 1.2, -0.25 }, { 0.05, 0.8, 0.05 })
slab({ 5, 2.4, 0.1 }, { 0, 1.2, -2.55 }, { 0.05, 0.1, 0.9 })
slab({ 3.1, 1.7, 0.1 }, { -0.95, 0.85, -0.7 }, WHITE)
slab({ 0.1, 1.7, 2.75 }, { 0.65, 0.85, 0.625 }, WHITE)

local model, from_file = stage.model(1.6)
scene:add { mesh = model, position = { -0.8, 0, 0.6 }, material = not from_file and { color = WHITE } or nil }
scene:add(ms.light.point { position = { 1.0, 2.05, -1.2 }, intensity = 30 })

return scene

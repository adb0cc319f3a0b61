-- The WebGPU lesson on shadow maps: a teapot under a circling spot light, with its three ablations.
local ms = require "moonshadow"
local stage = require "stage"

local variant = ms.param("variant", "published", { choices = { "published", "improved" } })
local back_face_offset = ms.param("back_face_offset", true, { help = "draws back faces 0.001 nearer" })
local kernel = ms.param("kernel", 5, { min = 1, max = 15, step = 1, help = "taps a side; 1 is the lesson's one tap" })
local depth_bias = ms.param("depth_bias", true, { help = "compares with a bias of 0.0003" })
local interpolates = ms.param("interpolates_depth", true, { help = "stores z / w as interpolated from the vertices" })
local size = ms.param("size", 1024, { choices = { 128, 256, 512, 1024, 2048, 4096 }, help = "side of the map" })

local scene = ms.scene { ambient = { 0.12, 0.12, 0.14 } }
scene.camera = ms.camera { position = { 0, 7, 11 }, target = { 0, 0.8, 0 }, fov = 45 }
-- An interpolated depth is right only on small triangles, so the lesson's floor is a grid that just holds its light.
scene:add { mesh = ms.mesh.plane(variant == "published" and { size = 28, segments = 112 } or { size = 60 }) }
scene:add { mesh = stage.model(6), material = { color = { 0.7, 0.25, 0.12 }, specular = { 0.6, 0.6, 0.6 } } }

local spot = scene:add(ms.light.spot { angle = math.deg(math.acos(0.9)), intensity = 380 })
spot.shadow = ms.shadow.map {
  variant = variant,
  size = size,
  filter = kernel == 1 and "hard" or "pcf",
  kernel = kernel,
  depth_bias = depth_bias and 0.0003 or 0,
  back_face_offset = back_face_offset and 0.001 or 0,
  interpolates_depth = interpolates,
}

function scene:update(time)
  local angle = 0.5 + 0.6 * time
  spot.position = { 8 * math.cos(angle), 10, 8 * math.sin(angle) }
end

return scene

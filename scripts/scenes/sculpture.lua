-- Fine folds with and without transfer and highlights, as in figure 11 of Kim's paper. There is no shadow map.
local ms = require "moonshadow"
local daylight = require "parts.daylight"

local model = ms.param("model", "", { help = "a model file to show in place of the built-in one" })
local triangles = ms.param("triangles", 16000, { min = 1000, max = 1000000, step = 1000, help = "of the built-in one" })

local scene = ms.scene { environment = daylight.sky(), transfer = daylight.transfer(), background = 0.03 }
scene.camera = ms.camera { position = { 0.6, 1.7, 5 }, target = { 0, 0.95, 0 }, fov = 28 }
scene.shading = ms.shading.hybrid {
  transfer = ms.param("transfer", true),
  highlights = ms.param("highlights", true),
  variant = scene.transfer.variant,
}
daylight.sun(scene, false).intensity = 0.5

-- A ball with the winding grooves of a gyroid, like a coral.
local function coral(u, v)
  local ring, around = v % 1 == 0 and 0 or math.sin(math.pi * v), 2 * math.pi * (u % 1)
  local d = ms.vec3(ring * math.sin(around), -math.cos(math.pi * v), ring * math.cos(around))
  local x, y, z = 9 * d.x, 9 * d.y, 9 * d.z
  local gyroid = math.sin(x) * math.cos(y) + math.sin(y) * math.cos(z) + math.sin(z) * math.cos(x)
  return d * (1 - 0.42 / (1 + math.exp(3 * gyroid + 1)))
end

local rows = math.floor(math.sqrt(triangles / 4) + 0.5)
local mesh = model ~= "" and ms.mesh.load(model)
  or ms.mesh.parametric { position = coral, columns = 2 * rows, rows = rows, smooth = 180 }
mesh = mesh:fit(2)
scene.camera.target = mesh.bounds.center
scene:add { mesh = mesh, material = { color = { 0.8, 0.76, 0.68 }, specular = 3, shininess = 64 } }

return scene

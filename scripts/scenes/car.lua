-- The hybrid renderer stage by stage, as in figure 10 of Kim's paper: wireframe, transfer, highlights, shadow map.
local ms = require "moonshadow"
local daylight = require "parts.daylight"
local stage = require "stage"

local STAGES = { "wireframe", "transfer", "highlights", "shadow" }
local shown = ms.param("stage", "shadow", { choices = STAGES, help = "each adds to the one before" })
local model = ms.param("model", "", { help = "a model file to show in place of the built-in one" })
local detail = ms.param("detail", 1, { min = 0.01, max = 4, help = "multiplies the built-in meshes' triangles" })

local function segments(usual) return math.max(math.floor(usual * math.sqrt(detail) + 0.5), 4) end

local scene = ms.scene { environment = daylight.sky(), transfer = daylight.transfer() }
scene.camera = ms.camera { position = { 3.6, 2.6, 5.6 }, target = { 0.45, 0.5, 0 }, fov = 23 }
daylight.floor(scene, segments(64))
daylight.sun(scene, stage.shadow { size = 2048 })

scene.shading = shown == "wireframe" and ms.shading.wireframe {}
  or ms.shading.hybrid {
    highlights = shown ~= "transfer",
    shadow = shown == "shadow",
    variant = scene.transfer.variant,
  }

if shown == "wireframe" then scene.background = 0.02 end

if model ~= "" then
  scene:add { mesh = ms.mesh.load(model):fit(3.6), material = { specular = 0.8, shininess = 64 } }
  return scene
end

-- A box with round edges: a superellipsoid of these half-sizes, narrower at the top by `taper`.
local function rounded(x, y, z, taper)
  local function swell(value) return (value < 0 and -1 or 1) * math.abs(value) ^ 0.45 end
  return ms.mesh.parametric {
    columns = segments(56),
    rows = segments(28),
    position = function(u, v)
      local around, height = 2 * math.pi * (u % 1), swell(-math.cos(math.pi * v))
      local reach = v % 1 == 0 and 0 or swell(math.sin(math.pi * v)) * (1 - taper * height)
      return { x * reach * swell(math.sin(around)), y * height, z * reach * swell(math.cos(around)) }
    end,
  }
end

local function part(mesh, position, color, specular, rotation)
  local material = { color = color, specular = specular, shininess = 64 }
  scene:add { mesh = mesh, position = position, rotation = rotation, material = material }
end

local RED = { 0.62, 0.03, 0.02 }
part(rounded(1.8, 0.3, 0.76, 0.04), { 0, 0.55, 0 }, RED, 1.5)
part(rounded(1, 0.42, 0.58, 0.2), { -0.25, 0.86, 0 }, { 0.02, 0.04, 0.06 }, 2)
part(rounded(0.74, 0.04, 0.45, 0), { -0.25, 1.25, 0 }, RED, 1.5)
local tyre = ms.mesh.torus { radius = 0.25, thickness = 0.24, segments = segments(48) }
local hub = ms.mesh.cylinder { radius = 0.17, height = 0.18, segments = segments(32) }
local lamp = ms.mesh.sphere { radius = 0.11, segments = segments(24) }
for _, side in ipairs { -1, 1 } do
  part(lamp, { 1.68, 0.62, 0.42 * side }, { 0.9, 0.85, 0.6 }, 1.5)
  for _, x in ipairs { -1.08, 1.08 } do
    part(tyre, { x, 0.37, 0.76 * side }, 0.035, 0.1, { 90, 0, 0 })
    part(hub, { x, 0.37, 0.76 * side }, 0.7, 1, { 90, 0, 0 })
  end
end

return scene

-- What the scenes of environment light share: a sky, a transfer, a floor and a sun.
local ms = require "moonshadow"

local daylight = {}

---A clear sky: blue overhead, pale at the horizon, brighter and warmer toward one side, with dark ground below.
---@param d ms.Vec3
---@return number[]
local function clear(d)
  local haze, glow = (1 - math.abs(d.y)) ^ 5, 2.2 * math.max(-0.58 * d.x + 0.5 * d.y + 0.64 * d.z, 0) ^ 6
  local above = math.min(math.max(0.5 + 12 * d.y, 0), 1)
  return {
    0.1 + 0.5 * haze + above * (0.14 + glow),
    0.09 + 0.5 * haze + above * (0.26 + 0.86 * glow),
    0.08 + 0.52 * haze + above * (0.5 - 0.3 * haze + 0.62 * glow),
  }
end

---Declares the parameters `sky`, `sky_intensity` and `sky_turn`, and gives that environment.
---@return ms.Environment
function daylight.sky()
  local file = ms.param("sky", "", { help = "an equirectangular HDR image in place of the built-in sky" })
  return ms.environment {
    file = file ~= "" and file or nil,
    radiance = file == "" and clear or nil,
    intensity = ms.param("sky_intensity", 1, { min = 0, max = 4 }),
    rotation = { 0, ms.param("sky_turn", 0, { min = -180, max = 180, help = "degrees about the vertical" }), 0 },
  }
end

---Declares the parameters `bands`, `samples`, `bounces`, `method` and `variant`, and gives that transfer.
---@param bounces? integer the default, 0 if absent; the published variant bakes none
---@return ms.Prt
function daylight.transfer(bounces)
  local variant = ms.param("variant", "improved", { choices = { "improved", "published" } })
  bounces = ms.param("bounces", bounces or 0, { min = 0, max = 16, step = 1, help = "in the improved variant" })
  return ms.prt {
    bands = ms.param("bands", 4, { min = 1, max = 8, step = 1, help = "of spherical harmonics" }),
    samples = ms.param("samples", 10000, { min = 16, max = 40000, step = 1, help = "directions of the bake" }),
    bounces = variant == "improved" and bounces or 0,
    method = ms.param("method", "rays", { choices = { "rays", "hemicube" } }),
    variant = variant,
  }
end

---Adds a floor of two triangles. The published transfer does not subdivide, so it gets the paper's grid of 8,192.
---@param scene ms.Scene with its transfer
---@param segments? integer along a side of that grid, 64 if absent
---@return ms.Object
function daylight.floor(scene, segments)
  local shape = scene.transfer.variant == "published" and { size = 16, segments = segments or 64 } or { size = 200 }
  return scene:add { mesh = ms.mesh.plane(shape), material = { color = { 0.58, 0.56, 0.52 } } }
end

---Adds a sun where the built-in sky is brightest. It swings to and fro as time passes, by way of `scene.update`.
---@param scene ms.Scene
---@param shadow ms.Shadow|false
---@return ms.DirectionalLight
function daylight.sun(scene, shadow)
  local sun = ms.light.directional { color = { 1, 0.94, 0.84 }, intensity = 1.7, shadow = shadow }
  function scene.update(_, time)
    local around = 0.74 + 0.6 * math.sin(time / 3)
    sun.direction = { math.sin(around), -0.58, -math.cos(around) }
  end
  scene:update(0, 0)
  return scene:add(sun)
end

return daylight

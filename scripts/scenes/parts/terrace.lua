-- The setting of scenes/model.lua in its daylight look: a paved floor under a clear sky.
local ms = require "moonshadow"

local terrace = {}

local STONE, HAZE = ms.vec3(0.5, 0.43, 0.34), ms.vec3(0.82, 0.88, 0.92)
local SLABS, TEXELS = 4, 64 -- along a side of the texture, and of a slab

---Square slabs of one unit, each with a shade of its own.
---@param side number of the floor
---@return ms.Mesh, ms.Material
function terrace.floor(side)
  local function pixel(x, y)
    local slab = x // TEXELS + y // TEXELS * SLABS
    local shade = (x % TEXELS == 0 or y % TEXELS == 0) and 0.72 or 0.95 + 0.1 * (slab * slab * 0.381966 % 1)
    return STONE.x * shade, STONE.y * shade, STONE.z * shade
  end
  local positions, uvs, half = {}, {}, side / 2
  for i, corner in ipairs { { -half, half }, { half, half }, { half, -half }, { -half, -half } } do
    positions[i], uvs[i] = { corner[1], 0, corner[2] }, { corner[1] / SLABS, corner[2] / SLABS }
  end
  local mesh = ms.mesh.new { positions = positions, uvs = uvs, indices = { 1, 2, 3, 1, 3, 4 } }
  local texture = ms.image.new { width = SLABS * TEXELS, height = SLABS * TEXELS, pixel = pixel }
  return mesh, ms.material { texture = texture }
end

---Blue overhead, pale at the horizon, and brighter toward the sun. Below, it is about as bright as the sunlit floor.
---@param to_sun ms.Vec3
---@return fun(direction: ms.Vec3): ms.Vec3
function terrace.sky(to_sun)
  local blue, glare = ms.vec3(0.14, 0.3, 0.6), ms.vec3(0.9, 0.8, 0.6)
  local ground = STONE * (ms.vec3(0.3, 0.45, 0.75) + ms.vec3(1.4, 1.3, 1.1) * to_sun.y)
  return function(direction)
    local haze = math.exp(-(direction.y > 0 and 16 or 40) * math.abs(direction.y))
    local clear = direction.y <= 0 and ground
      or blue * (1 + 0.9 * math.exp(-4 * direction.y)) + glare * math.exp(4 * (direction:dot(to_sun) - 1))
    return clear * (1 - haze) + HAZE * haze
  end
end

return terrace

-- The demo's sky: late afternoon over a sea, with thin clouds and a distant coast.
local ms = require "moonshadow"

local seaside = {}

local WIDTH, HEIGHT = 512, 768 -- more rows than usual, for a sharp horizon
local sin, cos, exp, max, min = math.sin, math.cos, math.exp, math.max, math.min

---How much of the sky a cloud covers, at a point of a level layer.
local function cloud(x, z)
  local streaks = sin(0.9 * x + 1.2 + 1.7 * sin(0.8 * z + 1)) * sin(1.7 * z + 1.3 * sin(0.6 * x))
  local detail = sin(3.1 * x + 2 * sin(2.3 * z)) * sin(5.3 * z + 1.7 * sin(2.9 * x))
  return min(max(1.3 * streaks + 0.4 * detail - 0.1, 0), 1) ^ 2
end

---The sine of the elevation of a line of hills, which is below 0 where there is open sea.
local function hills(turn, phase)
  local range = sin(3 * turn + phase) + 0.45 * sin(8 * turn + 2 * phase) + 0.18 * sin(21 * turn + phase)
  return 0.03 * (range + 0.07 * sin(47 * turn))
end

---@param to_sun ms.Vec3 of length 1. The sky glows there, but has no disc: that is the scene's light.
---@return ms.Environment
function seaside.sky(to_sun)
  local sun_x, sun_y, sun_z, columns = to_sun.x, to_sun.y, to_sun.z, {}
  for column = 0, WIDTH - 1 do
    local turn = 2 * math.pi * ((column + 0.5) / WIDTH - 0.5)
    columns[column] = { x = sin(turn), z = -cos(turn), far = hills(turn, 2.6), near = 0.6 * hills(turn, 3.5) - 0.004 }
  end

  local function pixel(column, row)
    local way, tilt = columns[column], math.pi * (0.5 - (row + 0.5) / HEIGHT)
    local y, level = sin(tilt), cos(tilt)
    local glow = exp(3.5 * (level * (way.x * sun_x + way.z * sun_z) + y * sun_y - 1))
    if y < 0 then
      local haze = exp(28 * y) * 0.6 + 0.5 * glow
      local shallow, sand = min(max(-4 * y - 0.5, 0), 1), min(max(-6 * y - 1.6, 0), 1)
      return 0.015 + 0.3 * haze + 0.5 * sand, 0.13 + 0.3 * haze + 0.14 * (shallow + sand), 0.26 + 0.28 * haze
    end
    local pale, warm = exp(-4.5 * y), exp(-13 * y)
    local r = 0.04 + 0.28 * pale + 0.9 * warm + 1.2 * glow * pale
    local g = 0.22 + 0.42 * pale + 0.2 * warm + 0.5 * glow
    local b = 0.66 + 0.25 * pale - 0.42 * warm + 0.15 * glow
    local cover = 0.85 * (1 - warm) * cloud(level * way.x / (y + 0.12), level * way.z / (y + 0.12))
    r, g, b = r + (1.25 + glow - r) * cover, g + (0.98 + 0.6 * glow - g) * cover, b + (0.85 - b) * cover
    local land = 0.55 * min(max((way.far - y) * 200, 0), 1)
    land = max(land, 0.85 * min(max((way.near - y) * 200, 0), 1))
    return r + (0.2 - r) * land, g + (0.25 - g) * land, b + (0.38 - b) * land
  end

  local image = ms.image.new { width = WIDTH, height = HEIGHT, pixel = pixel }
  return ms.environment { file = image, layout = "equirectangular" }
end

return seaside

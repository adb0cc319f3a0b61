-- Plants for the demo's courtyard, made of single leaves so that their shadows are dappled.
local ms = require "moonshadow"

local plants = {}

---@return ms.Vec3 of length 1
local function any_way()
  local y, turn = 2 * math.random() - 1, 2 * math.pi * math.random()
  return ms.vec3(math.sqrt(1 - y * y) * math.cos(turn), y, math.sqrt(1 - y * y) * math.sin(turn))
end

---Scatters leaves through the outer part of an ellipsoid. They mostly face outward, so that the mass shows its form.
---@param mason Mason
---@param clump { center: ms.Vector, radii: ms.Vector, leaves: integer, size: number, colors: ms.Vector[] }
function plants.clump(mason, clump)
  for _ = 1, clump.leaves do
    local outward, color = any_way(), ms.vec3(clump.colors[math.random(#clump.colors)])
    local at = ms.vec3(clump.center) + outward * clump.radii * (0.65 + 0.35 * math.random())
    local normal = outward + any_way() * 0.8
    local along = normal:cross(any_way()):normalized() * clump.size
    local across = normal:cross(along):normalized() * (0.55 * clump.size)
    mason:face(color * (0.55 + 0.45 * math.random()), at - along, at - across, at + along, at + across)
  end
end

---A cypress on the origin of the mason's frame: a thin core, with upright sprays over it.
---@param mason Mason
---@param height number
function plants.cypress(mason, height)
  local GREEN, SPRAYS = ms.vec3(0.06, 0.14, 0.04), 520
  local function surface(rise, turn, share)
    local radius = 0.17 * height * rise ^ 0.35 * (1 - rise) ^ 0.7 * share
    return ms.vec3(radius * math.sin(turn), height * rise, radius * math.cos(turn))
  end
  for row = 0, 7 do
    for side = 0, 5 do
      local low, high, from, to = row / 8, (row + 1) / 8, side * math.pi / 3, (side + 1) * math.pi / 3
      mason:face(GREEN * 0.4, surface(low, from, 0.7), surface(low, to, 0.7), surface(high, to, 0.7),
        surface(high, from, 0.7))
    end
  end
  for i = 1, SPRAYS do
    local rise, turn = 0.93 * (i / SPRAYS) ^ 1.15, 2.4 * i
    mason:face(GREEN * (0.5 + 0.7 * math.random()), surface(rise, turn - 0.3, 0.75), surface(rise, turn + 0.3, 0.75),
      surface(rise + 0.07, turn, 0.95 + 0.2 * math.random()))
  end
end

return plants

-- Scenes that several test files use.
local ms = require "moonshadow"

local worlds = {}

-- A box and a ball on a floor, `scale` times as large and moved by `shift`. Gives the scene and its one light.
function worlds.yard(kind, shadow, scale, shift)
  scale, shift = scale or 1, ms.vec3(shift or 0)
  local function at(x, y, z) return ms.vec3(x, y, z) * scale + shift end
  local scene = ms.scene { camera = { position = at(3, 4, 7), target = at(0, 0.5, 0) } }
  scene:add { mesh = ms.mesh.plane { size = 20 * scale }, position = at(0, 0, 0) }
  scene:add { mesh = ms.mesh.box { size = 1.5 * scale }, position = at(-1, 0.75, 0), rotation = { 0, 25, 0 } }
  scene:add { mesh = ms.mesh.sphere { radius = 0.6 * scale }, position = at(1.5, 1.2, 0.5) }
  local fields = { position = at(-3, 5, 2), intensity = 80 * scale ^ 2, target = kind == "spot" and at(0, 0, 0) or nil }
  if kind == "directional" then fields = { direction = { 1, -1.2, -0.3 } } end
  fields.shadow = shadow
  return scene, scene:add(ms.light[kind](fields))
end

local function between(low, high)
  return low + (high - low) * math.random()
end

-- Shapes scattered over flat or rolling ground, or none, with a camera and a sun; all from the seed.
function worlds.random(seed)
  math.randomseed(seed)
  local scene, size = ms.scene(), between(10, 60)
  local bump = seed % 3 == 0 and between(0.5, 2) or 0
  local function ground(x, z) return bump * math.sin(x * 6 / size) * math.cos(z * 8 / size) end
  if bump > 0 then
    local function position(u, v)
      local x, z = (2 * u - 1) * size, (1 - 2 * v) * size
      return { x, ground(x, z), z }
    end
    scene:add { mesh = ms.mesh.parametric { position = position, columns = 20, rows = 20 } }
  elseif seed % 7 ~= 0 then
    scene:add { mesh = ms.mesh.plane { size = 3 * size } }
  end
  local shapes = { ms.mesh.box(), ms.mesh.sphere { radius = 0.5, segments = 12 }, ms.mesh.cylinder { segments = 8 } }
  for _ = 1, math.random(25, 150) do
    local x, z, height = between(-size, size), between(-size, size), between(0.02, 0.25) * size
    scene:add {
      mesh = shapes[math.random(#shapes)],
      position = { x, ground(x, z) + height * between(0.3, 0.8), z },
      rotation = { between(-15, 15), between(0, 180), 0 },
      scale = { between(0.01, 0.15) * size, height, between(0.01, 0.15) * size },
    }
  end
  local turn, out, high = between(0, 2 * math.pi), between(0.3, 1.3) * size, between(0.2, 0.9) ^ 2 * size + bump
  scene.camera = ms.camera {
    position = { out * math.cos(turn), high, out * math.sin(turn) },
    target = { between(-0.3, 0.3) * size, 0, between(-0.3, 0.3) * size },
    fov = between(30, 80),
  }
  local bearing, rise = between(0, 2 * math.pi), math.rad(between(15, 88))
  local direction = { math.cos(bearing) * math.cos(rise), -math.sin(rise), math.sin(bearing) * math.cos(rise) }
  return scene, scene:add(ms.light.directional { direction = direction })
end

return worlds

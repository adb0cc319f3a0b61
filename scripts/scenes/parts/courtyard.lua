-- The demo's place: a courtyard above the sea, between an arcade and a red house. Units are metres.
local ms = require "moonshadow"
local Mason = require "parts.mason"
local plants = require "parts.plants"

local courtyard = {}

local WHITE, STONE, RED = ms.vec3(0.8, 0.77, 0.7), ms.vec3(0.62, 0.53, 0.41), ms.vec3(0.44, 0.135, 0.085)
local OCHRE, CLAY, WOOD = ms.vec3(0.9, 0.58, 0.25), ms.vec3(0.46, 0.2, 0.11), ms.vec3(0.2, 0.1, 0.05)
local BLUE, GLASS = ms.vec3(0.04, 0.14, 0.22), ms.vec3(0.015, 0.02, 0.03)
local GREENS = { { 0.09, 0.22, 0.03 }, { 0.18, 0.32, 0.04 }, { 0.06, 0.17, 0.04 } }
local BLOSSOMS = { { 0.75, 0.04, 0.3 }, { 0.85, 0.1, 0.42 }, { 0.6, 0.02, 0.22 }, GREENS[1] }

local WEST, EAST, NORTH, SOUTH, BAY = -4.4, 5, -8, 10, 3
local FOUNTAIN = ms.vec3(0.6, 0, -0.5)
local SPRING, EAVES = 2.35, 4.1 -- the heights at which arches start, and of the walls that they carry

---Flagstones in a running bond, each with a shade of its own.
---@return ms.Image
local function paving()
  local shades = {}
  for i = 0, 63 do shades[i] = { 0.74 + 0.3 * math.random(), 0.035 * math.random() } end
  local function pixel(x, y)
    x = (x + y // 32 % 2 * 32) % 256
    local shade, warmth = table.unpack(shades[x // 64 + y // 32 * 4])
    shade = (x % 64 == 0 or y % 32 == 0) and 0.45 or shade * (0.95 + 0.1 * math.random())
    return 0.66 * shade, (0.57 - warmth) * shade, (0.48 - 1.8 * warmth) * shade
  end
  return ms.image.new { pixel = pixel }
end

---Value noise that repeats after 256 texels.
---@param cells integer along each side
---@return fun(x: integer, y: integer): number from -0.5 to 0.5
local function noise(cells)
  local values = {}
  for i = 0, cells * cells - 1 do values[i] = math.random() - 0.5 end
  return function(x, y)
    x, y = x * cells / 256, y * cells / 256
    local left, top, s, t = x // 1, y // 1 * cells, x % 1, y % 1
    local right, bottom = (left + 1) % cells, (top + cells) % (cells * cells)
    return (values[top + left] * (1 - s) + values[top + right] * s) * (1 - t)
      + (values[bottom + left] * (1 - s) + values[bottom + right] * s) * t
  end
end

---The mottling of weathered plaster and stone.
---@return ms.Image
local function weathering()
  local broad, middling, fine = noise(5), noise(17), noise(64)
  local function pixel(x, y) return 0.86 + 0.16 * broad(x, y) + 0.12 * middling(x, y) + 0.1 * fine(x, y) end
  return ms.image.new { pixel = pixel }
end

---A row of arches on columns, along the x of the mason's frame.
local function arcade(scene, mason, color, bays, column)
  for i = 0, bays do
    local x = i * BAY
    if i < bays then mason:arch(color, { x, SPRING, -0.2 }, { x + BAY, EAVES, 0.2 }, BAY / 2 - 0.22) end
    mason:box(STONE, { x - 0.27, SPRING - 0.12, -0.27 }, { x + 0.27, SPRING, 0.27 })
    mason:box(STONE, { x - 0.27, 0, -0.27 }, { x + 0.27, 0.2, 0.27 })
    scene:add { mesh = column, position = mason.origin + mason.along * x, material = { color = WHITE } }
  end
  mason:box(STONE, { -0.3, EAVES, -0.3 }, { bays * BAY + 0.3, EAVES + 0.14, 0.3 })
end

local function parapet(mason, length)
  mason:box(WHITE, { 0, 0, -0.12 }, { length, 0.55, 0.12 })
  mason:box(STONE, { 0, 0.55, -0.18 }, { length, 0.63, 0.18 })
end

local function window(mason, x, y)
  mason:box(WHITE, { x - 0.56, y, 0 }, { x + 0.56, y + 1.62, 0.04 })
  mason:box(GLASS, { x - 0.44, y + 0.1, 0.04 }, { x + 0.44, y + 1.5, 0.05 })
  mason:box(WHITE, { x - 0.025, y + 0.1, 0.05 }, { x + 0.025, y + 1.5, 0.07 })
  mason:box(WHITE, { x - 0.44, y + 1, 0.05 }, { x + 0.44, y + 1.05, 0.068 })
  mason:box(STONE, { x - 0.68, y - 0.1, 0 }, { x + 0.68, y, 0.2 })
  for side = -1, 1, 2 do
    mason:box(BLUE, { x + 0.8 * side - 0.23, y + 0.06, 0 }, { x + 0.8 * side + 0.23, y + 1.54, 0.08 })
  end
end

local function door(mason, x)
  for plank = -3, 2 do
    local shade = BLUE * (0.8 + 0.4 * math.random())
    mason:box(shade, { x + 0.25 * plank + 0.008, 0.15, 0 }, { x + 0.25 * plank + 0.242, 2.8, 0.04 })
  end
  mason:arch(WHITE, { x - 0.98, 2, 0 }, { x + 0.98, 3, 0.16 }, 0.74)
  for side = -1, 1, 2 do mason:box(WHITE, { x + 0.86 * side - 0.12, 0, 0 }, { x + 0.86 * side + 0.12, 2, 0.16 }) end
  mason:box(STONE, { x - 1.1, 3, 0 }, { x + 1.1, 3.12, 0.3 })
  mason:box(STONE, { x - 1.2, 0, 0 }, { x + 1.2, 0.15, 0.6 })
end

local function awning(mason, x)
  for stripe = -4, 4 do
    local color, left = stripe % 2 == 0 and BLUE * 1.3 or WHITE, x + 0.24 * stripe - 0.12
    local right = left + 0.24
    mason:face(color, { left, 2.7, 0.85 }, { right, 2.7, 0.85 }, { right, 3.25, 0 }, { left, 3.25, 0 })
    mason:face(color, { left, 2.7, 0.85 }, { left, 2.58, 0.85 }, { left + 0.12, 2.52, 0.85 }, { right, 2.58, 0.85 },
      { right, 2.7, 0.85 })
  end
end

local function bench(mason, x)
  for side = -1, 1, 2 do mason:box(STONE, { x + 0.6 * side - 0.08, 0, 0.2 }, { x + 0.6 * side + 0.08, 0.4, 0.6 }) end
  for z = 0.16, 0.6, 0.16 do mason:box(WOOD * 1.6, { x - 0.85, 0.4, z }, { x + 0.85, 0.46, z + 0.14 }) end
end

local function house(scene, mason, plaster)
  local length, height = SOUTH - NORTH, 6.4
  -- The walls are a closed mesh of their own, since the far side of such a mesh is not drawn.
  local walls = Mason.new(mason.tile):at({ EAST, 0, NORTH }, -90)
  walls:box(RED, { 0, 0, -2 }, { length, height, 0 })
  scene:add { mesh = walls:mesh(), material = plaster }
  mason:at({ EAST, 0, NORTH }, -90)
  mason:box(STONE, { -0.02, 0, 0 }, { length, 0.5, 0.03 })
  mason:box(WHITE, { -0.05, 3.5, 0 }, { length, 3.62, 0.07 })
  mason:box(WHITE, { -0.1, height, -2.1 }, { length, height + 0.16, 0.2 })
  mason:roof(CLAY, { -0.2, height + 0.16, -2.1 }, { length, height + 1, 0.5 })
  bench(mason, 3.5 * BAY)
  for bay = 1, length // BAY do
    local x = (bay - 0.5) * BAY
    window(mason, x, 4.2)
    if bay == 3 then door(mason, x) else window(mason, x, 1.15) end
    if bay == 2 or bay == 4 then awning(mason, x) end
  end
end

local function gallery(scene, mason, column)
  local length = SOUTH - NORTH
  arcade(scene, mason:at({ WEST, 0, SOUTH }, 90), WHITE, length // BAY, column)
  for x = 0, length, 0.75 do mason:box(WOOD, { x - 0.05, EAVES + 0.14, -0.9 }, { x + 0.05, EAVES + 0.3, 1.1 }) end
  parapet(mason:at({ WEST - 2, 0, SOUTH }, 90), length + 3)
  arcade(scene, mason:at({ WEST + 0.4, 0, NORTH }, 0), OCHRE, 3, column)
  mason:roof(CLAY, { -0.2, EAVES + 0.14, -0.4 }, { 3 * BAY, EAVES + 0.5, 0.45 })
  parapet(mason:at({ WEST - 2, 0, NORTH - 3 }, 0), EAST - WEST + 4)
end

---A ring of water, with ripples that spread from its middle.
---@return ms.Mesh
local function water()
  local function position(u, v)
    local turn, radius = 2 * math.pi * (u % 1), 1.32 - 1.02 * v
    local ripple = 0.0035 * v * math.sin(36 * radius + 1.2 * math.sin(3 * turn))
    return { radius * math.sin(turn), 0.33 + ripple, radius * math.cos(turn) }
  end
  return ms.mesh.parametric { position = position, columns = 16, rows = 22 }
end

local function fountain(scene)
  local function turned(profile, segments, color)
    local mesh = ms.mesh.lathe { profile = profile, segments = segments, smooth = 30 }
    scene:add { mesh = mesh, position = FOUNTAIN, material = { color = color } }
  end
  turned({ { 1.7, 0 }, { 1.7, 0.07 }, { 1.5, 0.07 } }, 40, STONE)
  turned({ { 1.5, 0.07 }, { 1.5, 0.34 } }, 40, BLUE * 1.6)
  turned({ { 1.5, 0.34 }, { 1.56, 0.34 }, { 1.56, 0.42 }, { 1.28, 0.42 }, { 1.28, 0.2 } }, 40, WHITE * 0.9)
  turned({
    { 0.36, 0.2 }, { 0.36, 0.42 }, { 0.2, 0.5 }, { 0.16, 0.62 }, { 0.2, 0.8 }, { 0.32, 0.9 }, { 0.5, 0.95 },
    { 0.5, 1.02 }, { 0, 1.02 },
  }, 20, WHITE * 0.9)
  scene:add { mesh = water(), position = FOUNTAIN, material = { color = { 0.01, 0.16, 0.17 }, roughness = 0.08 } }
end

local function garden(scene)
  local leaves = Mason.new()
  local pot = ms.mesh.lathe {
    profile = {
      { 0, 0 }, { 0.2, 0 }, { 0.33, 0.25 }, { 0.37, 0.5 }, { 0.41, 0.52 }, { 0.41, 0.6 }, { 0.34, 0.6 }, { 0, 0.5 },
    },
    segments = 16,
  }
  local crown = { center = { 0, 1.8, 0 }, radii = { 0.62, 0.58, 0.62 }, leaves = 340, size = 0.105, colors = GREENS }
  local orange = ms.mesh.sphere { radius = 0.05, segments = 6 }
  for _, at in ipairs { ms.vec3(4, 0, 1.2), ms.vec3(3.9, 0, -5.6), ms.vec3(-3.3, 0, -3.4) } do
    scene:add { mesh = pot, position = at, material = { color = CLAY } }
    leaves:at(at, 0):box(WOOD, { -0.03, 0.5, -0.03 }, { 0.03, 1.6, 0.03 })
    plants.clump(leaves, crown)
    for i = 1, 12 do
      local y = 0.8 - 0.13 * i
      local out = 0.58 * math.sqrt(1 - y * y)
      local offset = ms.vec3(out * math.cos(2.4 * i), 1.8 + 0.55 * y, out * math.sin(2.4 * i))
      scene:add { mesh = orange, position = at + offset, material = { color = { 0.9, 0.25, 0.01 } }, baked = false }
    end
  end
  leaves:at({ WEST, 0, 0 }, 0)
  for z = -7.5, 2, 1.1 do
    local center = { 0.3 + 0.3 * math.random(), EAVES + 0.35 * math.random(), z }
    local radii = { 0.6, 0.3 + 0.4 * math.random(), 0.8 }
    plants.clump(leaves, { center = center, radii = radii, leaves = 130, size = 0.085, colors = BLOSSOMS })
  end
  plants.cypress(leaves:at({ 5.6, 0, -9.8 }, 0), 7.2)
  plants.cypress(leaves:at({ 3.9, 0, -10.1 }, 0), 6.8)
  scene:add { name = "foliage", mesh = leaves:mesh(), material = { color = 1 }, baked = false }
end

---Adds it all to a scene.
---@param scene ms.Scene
---@return ms.Vec3 the top of the pedestal in its middle
function courtyard.build(scene)
  local floor, mason = Mason.new(2.8), Mason.new(4)
  floor:box({ 1, 1, 1 }, { WEST - 2.2, -1, NORTH - 3.2 }, { EAST + 2, 0, SOUTH })
  scene:add { mesh = floor:mesh(), material = { texture = paving() } }
  local column = ms.mesh.lathe {
    profile = {
      { 0, 0.2 }, { 0.23, 0.2 }, { 0.23, 0.26 }, { 0.17, 0.32 }, { 0.145, 1.98 }, { 0.18, 2.02 }, { 0.15, 2.06 },
      { 0.25, 2.23 }, { 0, 2.23 },
    },
    segments = 14,
    smooth = 30,
  }
  local plaster = { texture = weathering() }
  house(scene, mason, plaster)
  gallery(scene, mason, column)
  fountain(scene)
  garden(scene)
  scene:add { mesh = mason:mesh(), material = plaster }
  return FOUNTAIN + ms.vec3(0, 1.02, 0)
end

return courtyard

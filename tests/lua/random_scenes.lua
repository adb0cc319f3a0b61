-- Seeded random scenes for holding shadows to the ray tracer: a few shapes in or around a room, roof, bowl or tunnel.
local ms = require "moonshadow"

local random_scenes = {}

local function between(low, high) return low + (high - low) * math.random() end
local function chance(share) return math.random() < share end
local function one_of(list) return list[math.random(#list)] end

local function any_direction()
  local y, turn = between(-1, 1), between(0, 2 * math.pi)
  return ms.vec3(math.sqrt(1 - y * y) * math.cos(turn), y, math.sqrt(1 - y * y) * math.sin(turn))
end

-- A mesh of separate quads, each a corner and two sides.
local function quads(list)
  local positions, uvs, indices = {}, {}, {}
  for _, quad in ipairs(list) do
    local at, corner = #positions, ms.vec3(quad[1])
    for i, uv in ipairs { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 } } do
      positions[at + i], uvs[at + i] = corner + ms.vec3(quad[2]) * uv[1] + ms.vec3(quad[3]) * uv[2], uv
    end
    table.move({ at + 1, at + 2, at + 3, at + 1, at + 3, at + 4 }, 1, 6, #indices + 1, indices)
  end
  return ms.mesh.new { positions = positions, uvs = uvs, indices = indices, smooth = 0 }
end

local function surface(columns, rows, position)
  return ms.mesh.parametric { columns = columns, rows = rows, position = position }
end

-- The large shapes. Each reaches about one unit from the origin.
local SHELLS = {
  { "room", function() return ms.mesh.box { size = 2, segments = one_of { 1, 1, 3 } } end },
  { "dome", function() return ms.mesh.sphere { radius = 1.2, segments = one_of { 4, 6, 12, 32 } } end },
  { "drum", function() return ms.mesh.cylinder { radius = 1.1, height = 2, segments = one_of { 3, 6, 20 } } end },
  { "roof", function() return quads { { { -1.5, 0.8, -1.5 }, { 3, 0, 0 }, { 0, 0, 3 } } } end },
  { "stage", function()
    return quads {
      { { -1, -1, 1 }, { 2, 0, 0 }, { 0, 0, -2 } },
      { { -1, -1, -1 }, { 2, 0, 0 }, { 0, 2, 0 } },
      { { -1, -1, -1 }, { 0, 2, 0 }, { 0, 0, 2 } },
      { { -1, 1, -1 }, { 2, 0, 0 }, { 0, 0, 1 } },
    }
  end },
  { "treads", function()
    local list = {}
    for i = 0, 3 do list[i + 1] = { { i / 2 - 1, 0.4 * i - 1, 1 }, { 0.5, 0, 0 }, { 0, 0, -2 } } end
    return quads(list)
  end },
  { "bowl", function()
    local profile = { { 0, -1 }, { 0.6, -0.9 }, { 1.1, -0.4 }, { 1.3, 0.5 } }
    return ms.mesh.lathe { profile = profile, segments = one_of { 6, 24 } }
  end },
  { "tunnel", function()
    return surface(one_of { 5, 16 }, 1, function(u, v)
      return { math.cos(2 * math.pi * u), math.sin(2 * math.pi * u), 4 * v - 2 }
    end)
  end },
  { "terrain", function()
    local height = between(0.05, 0.5)
    return surface(12, 12, function(u, v)
      return { 4 * u - 2, height * math.sin(9 * u) * math.cos(7 * v) - 0.8, 2 - 4 * v }
    end)
  end },
  { "ring", function() return ms.mesh.torus { radius = 1, thickness = 0.8, segments = one_of { 8, 24 } } end },
}

local PROPS = {
  ms.mesh.box(),
  ms.mesh.sphere { radius = 0.6, segments = 8 },
  ms.mesh.sphere { radius = 0.6, segments = 24 },
  ms.mesh.cylinder { segments = 8 },
  ms.mesh.torus { radius = 0.6, thickness = 0.35, segments = 12 },
  ms.mesh.plane { size = 1.4 },
}

local WINDOWS = ms.image.new { width = 16, height = 16, pixel = function(x, y)
  return 0.8, 0.8, 0.8, (x % 8 > 2 and x % 8 < 7 and y > 4 and y < 11) and 0 or 1
end }

random_scenes.TECHNIQUES = { table.unpack(require("stage").TECHNIQUES) }
table.insert(random_scenes.TECHNIQUES, "projective")
random_scenes.FILTERS = ms.choices("shadow.map", "filter")

-- A map that holds still spreads its texels over the whole scene, so it is not asked to serve a very wide floor.
local function any_shadow(floor_size, filter)
  local technique, fields = one_of(random_scenes.TECHNIQUES), {}
  -- One draw, however many filters there are, so that a new one does not change the rest of a seed's scene.
  local drawn = random_scenes.FILTERS[math.random(0) % #random_scenes.FILTERS + 1]
  fields.filter = filter or drawn
  local style = chance(0.2) and floor_size < 10 and ({ map = "unfitted", cascaded = "stable" })[technique] or ""
  if style == "unfitted" then fields.fit = false end
  if style == "stable" then fields.stable = true end
  return ms.shadow[technique](fields), ("%s %s %s"):format(technique, fields.filter, style)
end

-- Gives the scene of a seed, and a line that describes it. A filter, if given, replaces the one drawn.
function random_scenes.make(seed, filter)
  math.randomseed(seed)
  local scene, shell = ms.scene { ambient = 0 }, one_of(SHELLS)
  local scale = chance(0.5) and 4 or 10 ^ between(-3, 3)
  local shift = any_direction() * (chance(0.2) and 1000 * scale or 0)
  local stretch = ms.vec3(between(0.7, 1.6), between(0.5, 1.1), between(0.7, 1.6)) * scale
  local world = scene:add { position = shift, scale = stretch }
  local function place(inside)
    local way = any_direction()
    if not inside then way.y = way.y > -0.3 and math.abs(way.y) or way.y end
    return way * stretch * (inside and between(0.1, 0.8) or between(2, 4)) + shift
  end
  local function add(mesh, position, size, tilt)
    return scene:add {
      mesh = mesh,
      parent = world,
      position = position,
      scale = size * ms.vec3(chance(0.25) and -1 or 1, 1, 1),
      rotation = { between(-tilt, tilt), between(0, 360), between(-tilt, tilt) },
      material = { texture = chance(0.2) and WINDOWS or nil },
      moving = chance(0.15),
    }
  end
  add(shell[2](), { 0, 0, 0 }, ms.vec3(1), chance(0.3) and 40 or 0)
  local floor_size = chance(0.5) and one_of { 2.5, 6, 60 } or 0
  if floor_size > 0 then add(ms.mesh.plane { size = floor_size }, { 0, -1.05, 0 }, ms.vec3(1), 0) end
  for _ = 1, math.random(0, 5) do
    local size = ms.vec3(between(0.15, 0.6), between(0.15, 0.6), between(0.15, 0.6))
    local prop = add(one_of(PROPS), any_direction() * between(0.2, 1.3), size, 90)
    prop.casts_shadow, prop.receives_shadow = chance(0.92), chance(0.92)
  end

  local camera_inside, light_inside = chance(0.55), chance(0.5)
  scene.camera = ms.camera { position = place(camera_inside), target = place(true), fov = between(35, 95) }
  if not camera_inside and chance(0.15) then scene.camera.height = 3 * scale end
  local kind, position = one_of { "directional", "spot", "point" }, place(light_inside)
  local fields = { position = position, intensity = (light_inside and 1 or 20) * scale ^ 2 }
  if kind == "directional" then fields, light_inside = { direction = shift - place(false) }, false end
  if kind == "spot" then fields.target, fields.angle = place(true), between(20, 85) end
  local shadow, setting = any_shadow(floor_size, filter)
  fields.shadow = shadow
  scene:add(ms.light[kind](fields))
  return scene, ("seed %d: %s, camera %s, %s light %s, %s"):format(
    seed, shell[1], camera_inside and "inside" or "outside", kind, light_inside and "inside" or "outside", setting)
end

random_scenes.LEAST_PIXELS, random_scenes.MOST_ERROR = 500, 0.08

local renderer = ms.renderer { width = 96, height = 72 }
local TWOS = ms.image.new { width = 96, height = 72, pixel = function() return 2, 2, 2 end }

-- No shadow has the value 2, so the map of differences from it is 0 only where a pixel is not scored.
local function scored_pixels(truth)
  local map, count = ms.compare(TWOS, truth).map, 0
  for i = 0, 96 * 72 - 1 do count = count + (map:pixel(i % 96, i // 96) > 0 and 1 or 0) end
  return count
end

-- Gives the shadow error of a seed's scene, and its description. The error is nil if too few pixels are scored, or if
-- a projective shadow, which cannot fall on its casters, has warned that this matters here.
function random_scenes.score(seed, filter)
  local scene, description = random_scenes.make(seed, filter)
  local truth = renderer:trace(scene, { output = "shadow" })
  if scored_pixels(truth) < random_scenes.LEAST_PIXELS then return nil, description end
  local image = renderer:render(scene, { output = "shadow" })
  if table.concat(renderer.stats.warnings):find "shadows only the ground" then return nil, description end
  return ms.compare(image, truth).mae, description
end

return random_scenes

-- Each step of the VPL method, in a scene where that step is most of the answer.
local ms = require "moonshadow"
local t = require "support"

local INDIRECT = { output = "indirect" }
local VARIANTS = { "improved", "published" }
local renderer = ms.renderer { width = 24, height = 24 }

-- A spot at a height of 1 lights a disc on a floor of colour 0.5, and nothing else. The camera looks up at 6 by 6 units
-- of a white ceiling at a height of 4. Gives the scene, the floor, the ceiling, and the flux that the floor reflects.
local function lit_disc(fields, angle)
  local scene = ms.scene { indirect = ms.vpl(fields) }
  scene.camera = ms.camera { position = { 0, 3.9, 0 }, target = { 0, 4, 0 }, up = { 0, 0, 1 }, height = 6, near = 0.01 }
  local floor = scene:add { mesh = ms.mesh.plane { size = 4 }, material = { color = 0.5 } }
  local ceiling = scene:add { mesh = ms.mesh.plane { size = 8 }, position = { 0, 4, 0 }, material = { color = 1 } }
  scene:add(ms.light.spot { position = { 0, 1, 0 }, angle = angle, softness = 0, intensity = 100, shadow = false })
  return scene, floor, ceiling, 0.5 * 100 * 2 * math.pi * (1 - math.cos(math.rad(angle)))
end

-- The image of `formula(cosine, distance)`, for the rays from the origin to the ceiling.
local function on_ceiling(formula)
  local function pixel(x, y)
    local distance = ms.vec3((x - 11.5) / 4, 4, (y - 11.5) / 4):length()
    local value = formula(4 / distance, distance)
    return value, value, value
  end
  return ms.image.new { width = 24, height = 24, pixel = pixel }
end

local function error_against(scene, truth) return ms.compare(renderer:render(scene, INDIRECT), truth).relative end

t.test("a small lit patch shines by Lambert's law, whether it is static or moving", function()
  for _, case in ipairs { { "published", false }, { "improved", false }, { "improved", true } } do
    local scene, floor, _, flux = lit_disc({ variant = case[1], count = 4, moving_count = 4 }, 5)
    floor.moving, floor.scale = case[2], 0.05
    local lambert = on_ceiling(function(cosine, distance) return flux * (cosine / distance / math.pi) ^ 2 end)
    t.below(error_against(scene, lambert), 0.02, case[1] .. (case[2] and ", moving" or ", static"))
  end
end)

t.test("as published, a moving VPL sends its flux equally in all directions", function()
  local scene, floor, ceiling, flux = lit_disc({ variant = "published", moving_count = 4 }, 5)
  floor.moving = true
  local even = on_ceiling(function(cosine, distance) return flux / (4 * math.pi) * cosine / distance ^ 2 / math.pi end)
  t.below(error_against(scene, even), 0.02, "above the floor")
  ceiling.position.y, scene.camera.position.y, scene.camera.target.y = -4, -3.9, -4
  t.below(error_against(scene, even), 0.02, "under the floor")
end)

t.test("as published, a static VPL lights a point near its axis as a disc of its area does", function()
  local scene, _, ceiling, flux = lit_disc({ variant = "published", count = 1, size = 64 }, 45)
  ceiling.position.y, scene.camera.position.y, scene.camera.height = 1.25, 1.2, 0.01
  t.near(t.mean(renderer:render(scene, INDIRECT)) / (flux / math.pi ^ 2 / (1.25 ^ 2 + 1)), 1, 0.02)
end)

t.test("an object that no light reaches blocks the bounce, and its shadow follows it", function()
  for _, variant in ipairs(VARIANTS) do
    for _, case in ipairs { { plate = false }, { plate = true }, { plate = true, floor = true } } do
      local fields = { variant = variant, count = 4, moving_count = 4, size = 32, map_size = 256 }
      fields.moving_visibility = case.floor
      local scene, floor = lit_disc(fields, 2)
      floor.moving = case.floor
      local open = renderer:render(scene, INDIRECT)
      local plate = scene:add { mesh = ms.mesh.plane { size = 2 }, moving = case.plate }
      for _, x in ipairs(case.plate and { -0.25, 0.5 } or { 0.5 }) do
        -- It is halfway to the ceiling, so its shadow is twice its size. The camera's right is +x.
        plate.position = { x, 2, 0 }
        local function pixel(column, row)
          local hidden = math.abs((column - 11.5) / 4 - 2 * x) < 2 and math.abs(row - 11.5) / 4 < 2
          local value = hidden and 0 or open:pixel(column, row)
          return value, value, value
        end
        t.below(error_against(scene, ms.image.new { width = 24, height = 24, pixel = pixel }), 0.03, variant)
      end
    end
  end
end)

t.test("a lid that hides half of the light takes half of the bounce, whichever of it and the floor moves", function()
  for _, case in ipairs { { "improved", 1 }, { "published", 4 } } do
    for _, lid_moves in ipairs { true, false } do
      local scene, floor = lit_disc({ variant = case[1], count = case[2], size = 64, visibility = false }, 10)
      floor.moving = not lid_moves
      local open = t.mean(renderer:render(scene, INDIRECT))
      local lid = { mesh = ms.mesh.plane { size = 0.2 }, material = { color = 0 }, moving = lid_moves }
      scene:add(lid).position = { 0.1, 0.5, 0 }
      t.near(t.mean(renderer:render(scene, INDIRECT)) / open, 0.5, 0.03)
    end
  end
end)

t.test("a small moving object on top of a VPL does not put out its whole patch", function()
  local scene = lit_disc({ count = 1, size = 64 }, 30)
  local open = t.mean(renderer:render(scene, INDIRECT))
  local pebble = { mesh = ms.mesh.box { size = { 0.15, 0.01, 0.15 } }, material = { color = 0 }, moving = true }
  scene:add(pebble).position = renderer:vpls()[1].position + ms.vec3(0, 0.08, 0)
  -- It covers 2% of the disc.
  t.above(t.mean(renderer:render(scene, INDIRECT)) / open, 0.8)
end)

-- The VPLs of a floor of 8 by 8 tiles under a sun. `shape(x, z)` gives a tile's height, and its normal's lean along x.
local function vpls_on_tiles(fields, shape)
  local positions, normals, indices = {}, {}, {}
  for tile = 0, 63 do
    local x, z = tile % 8 - 4, tile // 8 - 4
    local height, lean = shape(x, z)
    for _, corner in ipairs { { 0, 0 }, { 0, 1 }, { 1, 1 }, { 0, 0 }, { 1, 1 }, { 1, 0 } } do
      positions[#positions + 1] = { x + corner[1], height, z + corner[2] }
      normals[#positions], indices[#positions] = { lean, 1, 0 }, #positions
    end
  end
  fields.size, fields.visibility = 32, false
  local scene = ms.scene { indirect = ms.vpl(fields) }
  scene:add { mesh = ms.mesh.new { positions = positions, normals = normals, indices = indices } }
  scene:add(ms.light.directional { direction = { 0, -1, 0 }, shadow = false })
  renderer:render(scene, INDIRECT)
  return renderer:vpls()
end

t.test("the quadtree spends its VPLs where depth varies, and where normals do", function()
  for _, varied in ipairs { "depth", "normal" } do
    -- In the quarter where x and z are positive, every other tile differs.
    local vpls = vpls_on_tiles({ variant = "published", count = 19 }, function(x, z)
      local odd = x >= 0 and z >= 0 and (x + z) % 2 or 0
      return varied == "depth" and odd or 0, varied == "normal" and odd or 0
    end)
    local in_quarter = 0
    for _, vpl in ipairs(vpls) do
      if vpl.position.x > 0 and vpl.position.z > 0 then in_quarter = in_quarter + 1 end
    end
    t.equal({ varied, #vpls, in_quarter }, { varied, 19, 16 })
  end
end)

t.test("the quadtree splits by one threshold of variance, however large a node is", function()
  -- One quarter of the floor varies a little, and one sixteenth much more.
  local function shape(x, z)
    local odd = (x + z) % 2
    return 0, x < 0 and z < 0 and 0.6 * odd or x >= 2 and z >= 2 and odd or 0
  end
  local function counts(fields)
    fields.variant = "published"
    local in_large, in_small = 0, 0
    for _, vpl in ipairs(vpls_on_tiles(fields, shape)) do
      if vpl.position.x < 0 and vpl.position.z < 0 then in_large = in_large + 1 end
      if vpl.position.x > 2 and vpl.position.z > 2 then in_small = in_small + 1 end
    end
    return { in_large, in_small }
  end
  -- Half of a node's normals turned by an angle give a variance of sin(angle / 2)^2: 0.071 and 0.146 here.
  -- The quarter around the sixteenth has an eighth of its normals turned, and 0.064; the whole floor has 0.044.
  t.equal(counts { threshold = 0.02, count = 1000 }, { 16, 4 })
  t.equal(renderer.stats.warnings, {})
  t.equal(counts({ threshold = 0.09, count = 1000 })[1] <= 1, true)
  t.equal(counts { threshold = 0.02, count = 20 }, { 4, 1 })
  t.contains(table.concat(renderer.stats.warnings), "more than 'count'")
end)

t.test("the two lit sides of a sheet get a VPL each, though they lie in one place", function()
  local scene = ms.scene { indirect = ms.vpl { count = 2, size = 16, visibility = false } }
  scene:add { mesh = ms.mesh.plane { size = 2 }, material = { color = 1 } }
  scene:add(ms.light.directional { direction = { 0, -1, 0 }, intensity = 1, shadow = false })
  scene:add(ms.light.directional { direction = { 0, 1, 0 }, intensity = 2, shadow = false })
  renderer:render(scene, INDIRECT)
  local a, b = table.unpack(renderer:vpls())
  if a.normal.y < b.normal.y then a, b = b, a end
  t.near({ a.normal.y, a.flux.x, b.normal.y, b.flux.x }, { 1, 4, -1, 8 }, 0.01)
end)

t.test("a moving VPL stands at its patch's mean, which on a sunlit ball is 2 / 3 of the radius up", function()
  local scene = ms.scene { indirect = ms.vpl { moving_count = 1, size = 64 } }
  scene:add { mesh = ms.mesh.sphere { radius = 1 }, moving = true }
  scene:add(ms.light.directional { direction = { 0, -1, 0 }, shadow = false })
  renderer:render(scene, INDIRECT)
  t.below((renderer:vpls()[1].position - ms.vec3(0, 2 / 3, 0)):length(), 0.02)
end)

t.test("an object that moves below every VPL's horizon has their maps redrawn only as published", function()
  for variant, maps in pairs { improved = 0, published = 4 } do
    local scene = lit_disc({ variant = variant, count = 4, size = 16 }, 10)
    local box = scene:add { mesh = ms.mesh.box(), position = { 0, -2, 0 }, moving = true }
    renderer:render(scene, INDIRECT)
    box.position.x = 1
    renderer:render(scene, INDIRECT)
    t.equal(renderer.stats.shadow_maps_drawn, maps)
  end
end)

t.test("a simplified mesh blocks the bounce as the whole one does", function()
  local scene = lit_disc({ count = 1, size = 16, map_size = 128, stand_ins = false }, 2)
  scene:add { mesh = ms.mesh.sphere { radius = 1, segments = 64 }, position = { 0, 2.5, 0 }, moving = true }
  local whole, triangles = renderer:render(scene, INDIRECT), renderer.stats.light_triangles
  scene.indirect.stand_ins = true
  t.below(error_against(scene, whole), 0.025)
  t.below(renderer.stats.light_triangles, 0.9 * triangles)
end)

t.test("light gathered at every fourth pixel does not cross a step in depth or in normal", function()
  local corners = { { -1, 0, -1 }, { 1, 0, -1 }, { 1, 0, 1 }, { -1, 0, 1 } }
  local leaning = { { 2, -1, 0 }, { 2, -1, 0 }, { 2, -1, 0 }, { 2, -1, 0 } }
  for name, fields in pairs {
    ["a nearer square"] = { mesh = ms.mesh.plane { size = 0.3 }, position = { 0, 2, 0 } },
    ["a nearer strip, narrower than the spacing"] = {
      mesh = ms.mesh.plane { size = 1 },
      position = { 0, 2, 0 },
      scale = { 0.03, 1, 1 },
    },
    ["a square with other normals"] = {
      mesh = ms.mesh.new { positions = corners, normals = leaning, indices = { 1, 2, 3, 1, 3, 4 } },
      position = { 0, 3.999, 0 },
      scale = 0.15,
    },
  } do
    local scene = lit_disc({ count = 1, size = 16, visibility = false, spacing = 1 }, 2)
    scene.camera.position.y, scene.camera.height = 1.5, 0.5
    fields.rotation, fields.material = { 0, 20, 0 }, { color = 1 }
    scene:add(fields)
    local exact = renderer:render(scene, INDIRECT)
    scene.indirect.spacing = 4
    t.below(error_against(scene, exact), 0.02, name)
  end
end)

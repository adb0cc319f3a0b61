-- Each step of the shadow techniques, in a scene where that step is most of the answer.
local ms = require "moonshadow"
local t = require "support"

local SHADOW = { output = "shadow" }

local function from_above(y, height)
  return ms.camera { position = { 0, y, 0 }, target = { 0, -1, 0 }, up = { 0, 0, -1 }, height = height, near = y / 2 }
end

local function clamp(value) return math.max(0, math.min(value, 1)) end

-- A floor that casts nothing, 10 units under a spot whose cone is 20 units wide there.
local function under_spot(shadow)
  local scene = ms.scene()
  scene:add { mesh = ms.mesh.plane { size = 30 }, casts_shadow = false }
  scene:add(ms.light.spot { position = { 0, 10, 0 }, target = { 0, 0, 0 }, angle = 45, shadow = shadow })
  return scene
end

t.test("the lesson's filter is the mean of 5 x 5 whole texels, in a frustum as wide as the cone", function()
  local renderer = ms.renderer { width = 16, height = 16 }
  for _, kernel in ipairs { false, 3 } do
    -- A texel is one unit of floor, and two pixels. The shadow covers the quarter where x and z are positive.
    local scene = under_spot(ms.shadow.map { variant = "published", size = 20, kernel = kernel or nil })
    scene.camera = from_above(1, 8)
    scene:add { mesh = ms.mesh.plane { size = 4 }, position = { 2, 5, 2 } }
    local image, side = renderer:render(scene, SHADOW), kernel or 5
    local function hidden(pixel) return clamp((pixel // 2 - 4 + (side + 1) / 2) / side) end
    for i = 0, 255 do t.near(image:pixel(i % 16, i // 16), 1 - hidden(i % 16) * hidden(i // 16), 1e-3) end
  end
end)

t.test("the lesson's bias is 0.0003, and its back faces are 0.001 nearer, in a depth that spans 1 to 100", function()
  local renderer, scene = ms.renderer { width = 4, height = 4 }, under_spot(ms.shadow.map { variant = "published" })
  scene.camera = from_above(0.002, 1)
  local caster = scene:add { mesh = ms.mesh.plane { size = 4 }, moving = true }
  -- The floor's visibility when the caster's depth, which is a constant less 200 / 99 / distance, is this much less.
  local function visibility(nearer_by)
    caster.position.y = 10 - 1 / (1 / 10 + nearer_by * 99 / 200)
    return t.mean(renderer:render(scene, SHADOW))
  end
  t.near({ visibility(0.00028), visibility(0.00032) }, { 1, 0 }, 1e-3)
  caster.rotation.x = 180
  t.near({ visibility(-0.00072), visibility(-0.00068) }, { 1, 0 }, 1e-3)
  -- A closed slab within the bias of the floor would leak light, but for its back faces.
  caster.mesh = ms.mesh.box { size = { 4, 0.002, 4 } }
  t.near(visibility(0.00015), 0, 1e-3)
end)

t.test("pcf turns a straight edge into an even ramp, one texel narrower than its kernel", function()
  local renderer, scene = ms.renderer { width = 32, height = 32 }, ms.scene { camera = from_above(1, 8) }
  scene:add { mesh = ms.mesh.plane { size = 30 } }
  scene:add { mesh = ms.mesh.plane { size = 12 }, position = { 6, 2, 6 } }
  local sun = scene:add(ms.light.directional { direction = { 0, -1, 0 } })
  -- A texel is one unit of floor, and four pixels.
  local function overhead() return { { 1 / 16, 0, 0, 0 }, { 0, 0, -1 / 16, 0 }, { 0, -0.2, 0, 0 }, { 0, 0, 0, 1 } } end
  for _, kernel in ipairs { 3, 5, 6 } do
    sun.shadow = ms.shadow.custom { projection = overhead, size = 32, kernel = kernel }
    local image = renderer:render(scene, SHADOW)
    local function hidden(pixel) return clamp(0.5 + (pixel - 15.5) / 4 / (kernel - 1)) end
    for i = 0, 1023 do t.near(image:pixel(i % 32, i // 32), 1 - hidden(i % 32) * hidden(i // 32), 0.01) end
  end
end)

-- A floor under slanting slats, 10 units up, which throw stripes all over it. Gives the scene and its sun.
local function striped(camera)
  local scene, slat = ms.scene { camera = camera }, ms.mesh.plane { size = 1 }
  scene:add { mesh = ms.mesh.plane { size = 80 } }
  for i = -40, 40 do
    scene:add { mesh = slat, position = { 1.5 * i, 10, 0 }, rotation = { 0, 35, 0 }, scale = { 0.6, 1, 120 } }
  end
  return scene, scene:add(ms.light.directional { direction = { 0, -1, 0 } })
end

t.test("over the last part of a slice, one cascade fades evenly into the next", function()
  -- Depth grows evenly from the bottom row to the top, so the first slice ends halfway up.
  local scene, sun = striped { position = { 0, 5, 5 }, target = { 0, 0, 0 }, height = 6 }
  local renderer = ms.renderer { width = 64, height = 64 }
  for _, blend in ipairs { 0.5, 0.25 } do
    sun.shadow = ms.shadow.cascaded { count = 2, blend = blend, size = 48, filter = "hard" }
    local image, mixed = renderer:render(scene, SHADOW), 0
    for i = 0, 64 * 64 - 1 do
      local value, share = image:pixel(i % 64, i // 64), clamp(1 + (1 - (i // 64 + 0.5) / 32) / blend)
      -- Each cascade gives 0 or 1, so any other value is the share of the one that gives 1.
      if value > 0.001 and value < 0.999 then
        t.near(math.abs(value - 0.5), math.abs(share - 0.5), 0.05)
        mixed = mixed + 1
      end
    end
    t.above(mixed, 0.05 * 64 * 32 * blend, "the count of blended pixels")
  end
end)

local STREET = { position = { 0, 1.5, 35 }, target = { 0, 0, 30 }, fov = 50 }

local function scorer(scene, light)
  local renderer = ms.renderer { width = 96, height = 64 }
  local truth = renderer:trace(scene, SHADOW)
  return function(technique, fields)
    fields.size, fields.filter = 128, "hard"
    light.shadow = ms.shadow[technique](fields)
    return ms.compare(renderer:render(scene, SHADOW), truth).mae
  end
end

t.test("down a long street, cascades and every kind of warp at least halve the plain map's error", function()
  local error_of = scorer(striped(STREET))
  local plain = error_of("map", {})
  t.below(error_of("cascaded", {}), plain / 2, "cascades")
  t.below(error_of("view_dependent", {}), plain / 2, "the searched warp")
  t.below(error_of("view_dependent", { plane = ms.shadow.plane() }), plain / 2, "a given plane")
  t.below(error_of("view_dependent", { plane = ms.shadow.plane(), variant = "published" }), plain / 2, "the thesis")
end)

t.test("a given plane sharpens a spot light's map too", function()
  local scene, sun = striped(STREET)
  scene:remove(sun)
  local spot = scene:add(ms.light.spot { position = { 20, 60, 40 }, target = { 0, 0, 10 }, angle = 45 })
  local error_of = scorer(scene, spot)
  t.below(error_of("view_dependent", { plane = ms.shadow.plane(), variant = "published" }), error_of("map", {}) / 2)
end)

t.test("with a plane just under the eye, the shadow camera moves back, where the thesis's cannot", function()
  local error_of = scorer(striped { position = { 0, 6, 35 }, target = { 0, 0, 28 } })
  local plane = ms.shadow.plane { height = 5 }
  local published = error_of("view_dependent", { plane = plane, variant = "published" })
  t.below(error_of("view_dependent", { plane = plane }), 0.85 * published)
end)

t.test("where receivers project behind the eye, the thesis's map is eased, with a warning", function()
  local scene, sun = striped(STREET)
  sun.direction, sun.shadow = { 0, -1, 0.8 }, ms.shadow.view_dependent { variant = "published", filter = "hard" }
  scene.camera.position.z, scene.camera.target.z = 15, 10
  sun.shadow.plane = ms.shadow.plane { height = -8 }
  local errors, renderer = t.score(scene, "shadow", 48, 32)
  t.below(errors.mae, 0.03)
  t.contains(table.concat(renderer.stats.warnings), "eased toward a plain map")
end)

t.test("a shelf by a second plane gets that plane's finer tile, though the floor's holds it too", function()
  -- The shelf is nearer to the plane x = 16 than to the floor, and the floor under it is not.
  local scene, sun = striped(from_above(8, 40))
  scene:add { mesh = ms.mesh.plane { size = 1 }, position = { 14.5, 3.5, 0 }, scale = { 3, 1, 30 } }
  local renderer = ms.renderer { width = 120, height = 120 }
  local floor, wall = ms.shadow.plane(), ms.shadow.plane { normal = { -1, 0, 0 }, point = { 16, 0, 0 } }
  local function on_shelf(image) return image:crop(100, 20, 7, 80) end
  local truth = on_shelf(renderer:trace(scene, SHADOW))
  local function error_of(planes)
    sun.shadow = ms.shadow.view_dependent { plane = planes, size = 96, filter = "hard" }
    return ms.compare(on_shelf(renderer:render(scene, SHADOW)), truth).mae
  end
  local shared = error_of { floor }
  t.above(shared, 0.05)
  t.below(error_of { floor, wall }, 0.85 * shared)
  t.below(error_of { wall, floor }, 0.85 * shared)
end)

t.test("as published, the shadow plane lies at the objects' mean height unless it is given", function()
  local scene, renderer = ms.scene { camera = { position = { 0, 9, 9 } } }, ms.renderer { width = 8, height = 8 }
  scene:add { mesh = ms.mesh.plane { size = 10 } }
  for _, y in ipairs { 1, 5 } do scene:add { mesh = ms.mesh.box(), position = { 0, y, 0 } } end
  local sun = scene:add(ms.light.directional { shadow = ms.shadow.view_dependent { variant = "published" } })
  local function height()
    renderer:render(scene, SHADOW)
    return renderer:shadow_tiles()[1].plane.point.y
  end
  t.near(height(), (0 + 1 + 5) / 3, 1e-4)
  sun.shadow.plane = ms.shadow.plane { height = 0.5 }
  t.near(height(), 0.5, 1e-4)
end)

t.test("reuse keeps a map until its texels are that much coarser than a new one's, or the view leaves it", function()
  -- Zooming in never leaves the old map, and makes its texels coarser by the factor of the zoom.
  for _, case in ipairs {
    { reuse = 0.25, zoom = 1.15, drawn = 0 },
    { reuse = 0.25, zoom = 1.35, drawn = 1 },
    { reuse = 2, zoom = 2.7, drawn = 0 },
    { reuse = 2, zoom = 3.3, drawn = 1 },
    { reuse = 2, zoom = 1 / 1.05, drawn = 0 },
    { reuse = 2, zoom = 1 / 1.5, drawn = 1 },
  } do
    local scene, sun = striped(from_above(1, 12))
    local renderer = ms.renderer { width = 16, height = 16 }
    sun.shadow = ms.shadow.view_dependent { reuse = case.reuse, size = 64, filter = "hard" }
    renderer:render(scene, SHADOW)
    scene.camera.height = 12 / case.zoom
    renderer:render(scene, SHADOW)
    t.equal(renderer.stats.shadow_maps_drawn, case.drawn, "at a zoom of " .. case.zoom)
  end
end)

t.test("the lesson's light shadows the ambient light too, and leaves all black outside its cone", function()
  local renderer = ms.renderer { width = 28, height = 28 }
  local function greys(variant)
    local scene = under_spot(ms.shadow.map { variant = variant })
    scene.ambient, scene.camera = 0.25, from_above(1, 28)
    scene:add { mesh = ms.mesh.plane { size = 2 }, position = { 0, 5, 0 } }
    local image, direct = renderer:render(scene), renderer:render(scene, { output = "direct" })
    return { (image:pixel(14, 14)), image:pixel(14, 20) - direct:pixel(14, 20), (image:pixel(1, 1)) }
  end
  t.near(greys "published", { 0, 0.25 * 0.8, 0 }, 1e-4)
  t.near(greys "improved", { 0.25 * 0.8, 0.25 * 0.8, 0.25 * 0.8 }, 1e-4)
end)

t.test("the lesson's interpolated depth is the mean of the vertices' z / w, which is too near", function()
  local renderer, scene = ms.renderer { width = 1, height = 1 }, under_spot(ms.shadow.map { variant = "published" })
  scene.camera = from_above(1, 0.01)
  -- The diagonal of this square runs from 8 to 12 units under the light, and its middle is 10 under it.
  local positions = { { -2, 2, -2 }, { -2, 0, 2 }, { 2, -2, 2 }, { 2, 0, -2 } }
  scene:remove(scene.objects[1])
  scene:add { mesh = ms.mesh.new { positions = positions, indices = { 1, 2, 3, 1, 3, 4 } } }
  local shadow, too_near = scene.lights[1].shadow, 200 / 99 * ((1 / 8 + 1 / 12) / 2 - 1 / 10)
  local function visibility(interpolates, bias)
    shadow.filter, shadow.interpolates_depth, shadow.depth_bias = "hard", interpolates, bias
    return (renderer:render(scene, SHADOW):pixel(0, 0))
  end
  t.equal({ visibility(true, 0.9 * too_near), visibility(true, 1.1 * too_near) }, { 0, 1 })
  t.equal(visibility(false, 0.1 * too_near), 1)
end)

t.test("the thesis crops to the bounding boxes in view, and draws every triangle", function()
  local scene, renderer = ms.scene { camera = from_above(20, 8) }, ms.renderer { width = 8, height = 8 }
  -- Seen from above, this triangle covers half of its box, which is turned by 45 degrees.
  local positions = { { -1, 0, -1 }, { -1, 0, 1 }, { 1, 0, -1 } }
  scene:add { mesh = ms.mesh.new { positions = positions, indices = { 1, 2, 3 } }, rotation = { 0, 45, 0 } }
  scene:add { mesh = ms.mesh.box(), position = { 50, 0, 0 } }
  local shadow = ms.shadow.view_dependent { variant = "published", filter = "hard", plane = ms.shadow.plane() }
  scene:add(ms.light.directional { direction = { 0, -1, 0 }, shadow = shadow })
  renderer:render(scene, SHADOW)
  for _, corner in ipairs(renderer:shadow_tiles()[1].corners) do
    t.near({ math.abs(corner.x), math.abs(corner.z) }, { math.sqrt(2), math.sqrt(2) }, 0.01)
  end
  t.equal(renderer.stats.light_triangles, 1 + 12)
  shadow.fit = false -- the map is then the eye's picture, which is 8 units wide
  renderer:render(scene, SHADOW)
  for _, corner in ipairs(renderer:shadow_tiles()[1].corners) do t.near(math.abs(corner.x), 4, 0.02) end
end)

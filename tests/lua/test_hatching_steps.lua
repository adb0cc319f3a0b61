-- Each step of hatching, in a scene where that step is most of the answer.
local ms = require "moonshadow"
local t = require "support"

local SIDE = 96
local VARIANTS = { "improved", "published" }
local renderer = ms.renderer { width = SIDE, height = SIDE }

-- Black ink on a white floor of two triangles, 4 units wide, of which the camera sees the middle unit from above.
local function sheet(fields, ambient)
  fields.ink, fields.paper, fields.outlines = 0, 1, false
  local scene = ms.scene { shading = ms.shading.hatching(fields), ambient = ambient }
  scene.camera = ms.camera { position = { 0, 0.5, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 1 }
  return scene, scene:add { mesh = ms.mesh.plane { size = 4 }, material = { color = 1 } }
end

-- The same, wholly in the shadow of a roof, under a sun straight above.
local function roofed(fields, ambient)
  local scene, floor = sheet(fields, ambient)
  scene:add { mesh = ms.mesh.plane { size = 3 }, position = { 0, 5, 0 } }
  return scene, scene:add(ms.light.directional { direction = { 0, -1, 0 } }), floor
end

local function tone(scene) return t.mean(renderer:render(scene)) end

-- The mean change from each pixel to the one this far from it.
local function change(image, dx, dy)
  return ms.compare(image:crop(0, 0, SIDE - dx, SIDE - dy), image:crop(dx, dy, SIDE - dx, SIDE - dy)).mae
end

t.test("the published tone is chosen at the vertices, on either side, and the improved one at each pixel", function()
  -- The corners are 3 from the light, at a cosine of 1 / 3, so they get 0.4. The middle gets 27 times that.
  for variant, expected in pairs { published = 0.4, improved = 1 } do
    local scene, floor = sheet({ variant = variant }, 0)
    scene:add(ms.light.point { position = { 0, 1, 0 }, intensity = 0.4 * 27 * math.pi, shadow = false })
    for _, turn in ipairs { 0, 180 } do
      floor.rotation.x = turn
      t.near(tone(scene), expected, 0.06)
    end
  end
end)

t.test("a highlight lightens the tone", function()
  local scene, floor = sheet({}, 0)
  floor.material = { color = 0, specular = 0.5 }
  scene:add(ms.light.directional { direction = { 0, -1, 0 }, shadow = false })
  t.near(tone(scene), 0.5, 0.06)
end)

t.test("published strokes keep their width in pixels on a surface far beyond the camera's target", function()
  local scene, floor = sheet({ variant = "published" }, 0.7)
  scene.camera = ms.camera { position = { 0, 1, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, fov = 20 }
  -- At an equal tone, the change along the strokes and across them is the greater the finer they are.
  local function fineness()
    local image = renderer:render(scene)
    return change(image, 1, 0) + change(image, 0, 1)
  end
  local near = fineness()
  floor.position.y = -7
  t.below(fineness() / near, 1.2)
end)

t.test("each side of a box has strokes that run aslant, at its tone", function()
  local scene, box = sheet({}, 0.6)
  box.mesh = ms.mesh.box { size = 4 }
  for _, eye in ipairs { { 5, 0, 0 }, { 0, 0, 5 }, { -5, 0, 0 } } do
    scene.camera = ms.camera { position = eye, target = { 0, 0, 0 }, height = 1 }
    local image = renderer:render(scene)
    t.near(t.mean(image), 0.6, 0.06)
    t.above(math.min(change(image, 3, 0), change(image, 0, 3)), 0.1)
  end
end)

t.test("a map's angle turns the strokes that are drawn", function()
  local function level_over_upright(angle)
    local image = renderer:render((sheet({ tam = ms.tam { size = 64, angle = angle }, stroke_scale = 1.4 }, 0.8)))
    return change(image, 0, 2) / change(image, 2, 0)
  end
  t.above(level_over_upright(0), 2)
  t.below(level_over_upright(90), 1 / 2)
end)

t.test("the published shadow is 1 - strokes * darkness", function()
  local scene = roofed({ variant = "published", darkness = 1 }, 0)
  local strokes = 1 - tone(scene)
  t.above(strokes, 0.3)
  scene.shading.darkness = 0.4
  t.near(tone(scene), 1 - strokes * 0.4, 0.002)
end)

t.test("no shadow is drawn on a side that faces away from the light", function()
  for _, variant in ipairs(VARIANTS) do
    local scene = roofed({ variant = variant, shadow = "flat" }, 1)
    t.near(tone(scene), 0.3, 0.002)
    scene.camera.position.y = -0.5
    t.near(tone(scene), 1, 0.002)
  end
end)

t.test("a shadow is as dark as its light's share of all the lights", function()
  local scene = roofed({ shadow = "flat" }, 0)
  scene:add(ms.light.directional { direction = { 0, -1, 0 }, intensity = 3 * math.pi, shadow = false })
  t.near(tone(scene), 1 - 0.7 / 4, 0.002)
end)

t.test("a bulb's shadow strokes spread with the distance from it", function()
  local function stripe(x) return table.unpack(x < 4 and { 0, 0, 0 } or { 1, 1, 1 }) end
  local scene, sun, floor = roofed({ shadow_texture = ms.image.new { width = 8, height = 8, pixel = stripe } }, 0)
  scene:remove(sun)
  scene:add(ms.light.point { position = { 0, 10, 0 }, intensity = 1e4 })
  floor.casts_shadow, scene.objects[2].scale, floor.scale = false, 0.5, 10
  local function edges()
    local image, count = renderer:render(scene), 0
    for x = 1, SIDE - 1 do
      if (image:pixel(x, 48) < 0.65) ~= (image:pixel(x - 1, 48) < 0.65) then count = count + 1 end
    end
    return count
  end
  local near = edges()
  t.above(near, 6)
  floor.position.y = -10
  t.near(edges(), near / 2, 1)
end)

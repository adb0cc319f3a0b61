-- Shadows made of strokes.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 200, height = 140 }
local INSIDE, OUTSIDE = { 115, 40, 50, 60 }, { 0, 0, 200, 20 }

-- A white floor from above, at 20 pixels a unit. A slab out of sight shadows x from 0 to 4 and z from -2 to 2.
local function floor_and_slab(fields, shadow)
  fields.ink, fields.paper, fields.outlines = 0, 1, false
  local scene = ms.scene { shading = ms.shading.hatching(fields), ambient = 0 }
  scene.camera = ms.camera { position = { 0, 3, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 7, near = 0.1 }
  scene:add { mesh = ms.mesh.plane { size = 40 }, material = { color = 1 } }
  local slab = scene:add { mesh = ms.mesh.plane { size = 4 }, position = { 2, 10, 0 }, moving = true }
  return scene, scene:add(ms.light.directional { direction = { 0, -1, 0 }, shadow = shadow }), slab
end

-- The standard deviation over a rectangle.
local function contrast(image, rectangle)
  local part = image:crop(table.unpack(rectangle))
  return ms.compare(part, ms.image.new { width = part.width, height = part.height, color = t.mean(part) }).rmse
end

t.test("a stroke shadow has contrast where a flat one has none", function()
  for _, variant in ipairs { "improved", "published" } do
    local scene = floor_and_slab({ variant = variant, shadow = "flat" }, ms.shadow.projective { variant = variant })
    local flat = renderer:render(scene)
    t.near(t.mean(flat, INSIDE), 0.3, 0.001)
    t.below(contrast(flat, INSIDE), 0.001)
    scene.shading.shadow = "strokes"
    local strokes = renderer:render(scene)
    t.above(contrast(strokes, INSIDE), 0.15)
    t.above(t.mean(strokes, OUTSIDE), 0.999)
  end
end)

t.test("a split picture has the stroke shadow on its left and the flat one on its right", function()
  for _, layout in ipairs { "surface", "light" } do
    local scene, _, slab = floor_and_slab { shadow_layout = layout }
    local images = {}
    slab.position.x = 0
    for _, style in ipairs { "strokes", "flat", "split" } do
      scene.shading.shadow = style
      images[style] = renderer:render(scene)
    end
    t.below(ms.compare(images.split:crop(0, 0, 100, 140), images.strokes:crop(0, 0, 100, 140)).mae, 1e-4)
    t.below(ms.compare(images.split:crop(100, 0, 100, 140), images.flat:crop(100, 0, 100, 140)).mae, 1e-4)
  end
end)

t.test("darkness is the share of the light that a shadow takes, and ambient light stays", function()
  for _, layout in ipairs { "surface", "light" } do
    local scene = floor_and_slab { shadow_layout = layout }
    for _, darkness in ipairs { 0, 0.3, 0.7, 1 } do
      scene.shading.darkness = darkness
      t.near(t.mean(renderer:render(scene), INSIDE), 1 - darkness, 0.05)
    end
    scene.ambient = 0.4
    t.near(t.mean(renderer:render(scene), INSIDE), 0.4, 0.05)
  end
end)

t.test("published shadow strokes move with the light and the caster; those on the surface stay", function()
  for _, variant in ipairs { "published", "improved" } do
    local scene, sun, slab = floor_and_slab({ variant = variant }, ms.shadow.projective { variant = variant })
    sun.direction = { 0.0175, -1, -0.3 }
    slab.position, scene.camera.position.z, scene.camera.target.z = { 1.825, 10, 0 }, -3, -3
    sun.intensity = 4
    local first = renderer:render(scene):crop(table.unpack(INSIDE))
    local function check(pixels)
      local image = renderer:render(scene)
      local followed = ms.compare(image:crop(INSIDE[1] + pixels, table.unpack(INSIDE, 2)), first).mae
      local stayed = ms.compare(image:crop(table.unpack(INSIDE)), first).mae
      t.below(variant == "published" and followed or stayed, 0.03, variant .. ": the change")
      t.above(variant == "published" and stayed or followed, 0.1, variant .. ": the change")
    end
    sun.direction.x = -0.0175 -- which moves the shadow by 0.35 units
    check(-7)
    slab.position.x = 2.825
    check(13)
  end
end)

t.test("the user's texture draws the shadow, by the paper's formula", function()
  local function stripe(x) return table.unpack(x < 16 and { 0, 0, 0 } or { 1, 1, 1 }) end
  local texture = ms.image.new { width = 32, height = 32, pixel = stripe }
  for _, variant in ipairs { "improved", "published" } do
    local image = renderer:render((floor_and_slab { variant = variant, shadow_texture = texture }))
    local darkest, lightest = 1, 0
    for i = 0, 50 do
      local value = image:pixel(115 + i, 45 + i)
      darkest, lightest = math.min(darkest, value), math.max(lightest, value)
    end
    t.near(darkest, 1 - 0.7, 0.01)
    t.near(lightest, 1, 0.01)
  end
end)

t.test("stroke shadows work with every depth-map technique and filter", function()
  local function from_above() return { { 0.1, 0, 0, 0 }, { 0, 0, -0.1, 0 }, { 0, -0.05, 0, 0 }, { 0, 0, 0, 1 } } end
  local scene, sun = floor_and_slab {}
  for _, technique in ipairs { "map", "cascaded", "view_dependent", "custom" } do
    for _, filter in ipairs(ms.choices("shadow.map", "filter")) do
      sun.shadow = ms.shadow[technique] { size = 256, filter = filter }
      if technique == "custom" then sun.shadow.projection = from_above end
      local image, what = renderer:render(scene), technique .. " with " .. filter
      t.below(math.abs(t.mean(image, INSIDE) - 0.3), 0.05, what .. ": the error of the tone")
      t.above(contrast(image, INSIDE), 0.3, what .. ": the contrast")
      t.above(t.mean(image, OUTSIDE), 0.999, what .. ": the lit floor")
    end
  end
end)

t.test("spot and point lights throw stroke shadows, in both layouts", function()
  for _, kind in ipairs { "spot", "point" } do
    for _, layout in ipairs { "surface", "light" } do
      local scene, sun = floor_and_slab { shadow_layout = layout }
      scene:remove(sun)
      scene:add(ms.light[kind] { position = { 0, 100, 0 }, intensity = 3.3e4 })
      local image = renderer:render(scene)
      t.near(t.mean(image, INSIDE), 0.3, 0.05)
      t.above(contrast(image, INSIDE), 0.3)
    end
  end
end)

t.test("with a depth map an object shadows itself, which a projective shadow cannot do", function()
  local scene, sun, slab = floor_and_slab {}
  local positions, indices = {}, { { 1, 3, 2 }, { 2, 3, 4 }, { 5, 7, 6 }, { 6, 7, 8 } }
  for i = 0, 7 do positions[i + 1] = { i % 2 * 4, i < 4 and 1 or 10, i // 2 % 2 * 4 - 2 } end
  scene:remove(slab)
  scene:add { mesh = ms.mesh.new { positions = positions, indices = indices }, material = { color = 1 } }
  t.near(t.mean(renderer:render(scene), INSIDE), 0.3, 0.05)
  sun.shadow = ms.shadow.projective()
  t.above(t.mean(renderer:render(scene), INSIDE), 0.999)
end)

t.test("a penumbra thins out through lighter tones, as the traced one does", function()
  for _, layout in ipairs { "surface", "light" } do
    local scene, sun, slab = floor_and_slab({ shadow_layout = layout }, ms.shadow.map { filter = "pcss" })
    sun.angular_radius, slab.scale, slab.position.x = 12, 3, 6
    local image, truth = renderer:render(scene), renderer:trace(scene, { output = "shadow", samples = 4 })
    for x = 50, 130, 20 do
      local strip = { x, 0, 20, 140 }
      t.near(t.mean(image, strip), 1 - 0.7 * (1 - t.mean(truth, strip)), 0.08)
    end
    t.above(contrast(image, { 95, 0, 10, 140 }), 0.3, "the contrast of its middle")
  end
end)

t.test("the published edge steps with the texels of a coarse texture, and the improved edge is straight", function()
  local function raggedness(variant)
    local shadow = ms.shadow.projective { variant = variant, size = 32, fit = false }
    local scene, _, slab = floor_and_slab({ variant = variant, shadow = "flat", darkness = 1 }, shadow)
    slab.scale, slab.rotation.y, slab.position.x = 3, 20, 6
    local image, starts, worst = renderer:render(scene), {}, 0
    for y = 50, 90 do starts[y] = 200 * t.mean(image, { 0, y, 200, 1 }) end
    for y = 51, 90 do
      worst = math.max(worst, math.abs(math.abs(starts[y] - starts[y - 1]) - math.tan(math.rad(20))))
    end
    return worst
  end
  t.above(raggedness "published", 3, "the largest step, in pixels")
  t.below(raggedness "improved", 0.5, "the largest step, in pixels")
end)

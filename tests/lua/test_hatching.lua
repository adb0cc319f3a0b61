-- Hatched surfaces: their tone, how their strokes stay put, and outlines.
local ms = require "moonshadow"
local t = require "support"
local worlds = require "worlds"

local renderer = ms.renderer { width = 200, height = 140 }

local function pen(fields)
  fields = fields or {}
  fields.ink, fields.paper, fields.outlines = 0, 1, fields.outlines or false
  return ms.shading.hatching(fields)
end

-- A white sheet seen from above, at 20 pixels a unit, lit only by `ambient`.
local function sheet(shading, ambient)
  local scene = ms.scene { shading = shading, ambient = ambient }
  scene.camera = ms.camera { position = { 0, 9, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 7 }
  scene:add(ms.light.directional { intensity = 0, shadow = false })
  return scene, scene:add { mesh = ms.mesh.plane { size = 60 }, material = { color = 1 } }
end

-- The share of pixels that are neither ink nor paper.
local function greyness(image)
  local grey = 0
  for y = 0, image.height - 1, 2 do
    for x = 0, image.width - 1, 2 do grey = grey + (math.abs(image:pixel(x, y) - 0.5) < 0.25 and 4 or 0) end
  end
  return grey / (image.width * image.height)
end

t.test("a hatched ramp follows its input tone within 0.05", function()
  local wide = ms.renderer { width = 400, height = 240 }
  local function grey(x) return x / 255, x / 255, x / 255 end
  for _, fields in ipairs { {}, { preset = "pencil" }, { tones = 3, angle = 30 }, { tones = 12, size = 128 } } do
    local scene, plane = sheet(pen { tam = ms.tam(fields) }, 1)
    plane.material.texture, plane.scale = ms.image.new { width = 256, height = 1, pixel = grey }, 7 / 36
    local hatched = wide:render(scene)
    scene.shading = ms.shading.phong()
    local smooth = wide:render(scene)
    t.above(t.mean(smooth, { 380, 0, 18, 1 }) - t.mean(smooth, { 2, 0, 18, 1 }), 0.9, "the span of the ramp")
    for x = 0, 375, 25 do t.near(t.mean(hatched, { x, 0, 25, 240 }), t.mean(smooth, { x, 0, 25, 1 }), 0.05) end
  end
end)

t.test("tone holds at every zoom, in both variants, and improved strokes stay ink on paper", function()
  for _, variant in ipairs { "improved", "published" } do
    local scene = sheet(pen { variant = variant }, 0)
    for step = 0, 4 do
      for _, tone in ipairs { 0.1, 0.3, 0.55, 0.8, 0.92 } do
        scene.ambient, scene.camera.height = tone, 7 * 2 ^ (step / 5)
        local image = renderer:render(scene)
        t.near(t.mean(image), tone, 0.05)
        if variant == "improved" then t.below(greyness(image), 0.3, "the share of grey") end
      end
    end
  end
end)

t.test("a ball without UVs has an even tone, whichever way it is turned or squashed", function()
  local scene, plane = sheet(pen(), 0.5)
  scene:remove(plane)
  local ball = scene:add { mesh = ms.mesh.sphere { radius = 4.5 }, material = { color = 1 }, moving = true }
  for _, pose in ipairs { { { 0, 0, 0 }, 1 }, { { 45, 0, 35 }, 1 }, { { 0, 30, 0 }, { 4, 0.25, -1 } } } do
    ball.rotation, ball.scale = pose[1], pose[2]
    local image = renderer:render(scene)
    for i = 0, 8 do t.near(t.mean(image, { 40 + i % 3 * 40, 10 + i // 3 * 40, 40, 40 }), 0.5, 0.06) end
  end
end)

t.test("strokes stay on the surface as the object or the camera moves", function()
  for _, variant in ipairs { "improved", "published" } do
    local scene, plane = sheet(pen { variant = variant }, 0.5)
    local first = renderer:render(scene):crop(0, 0, 180, 130)
    local function moved_by(x, y) return ms.compare(renderer:render(scene):crop(x, y, 180, 130), first).mae end
    plane.moving, plane.position = true, { 0.65, 0, 0.35 }
    t.below(moved_by(13, 7), 0.005)
    t.above(moved_by(0, 0), 0.1)
    scene.camera.position.x, scene.camera.target.x = 0.4, 0.4
    t.below(moved_by(5, 7), 0.005)
  end
end)

t.test("strokes do not jump as the camera draws near", function()
  local scene = sheet(pen(), 0.4)
  local small, last = ms.renderer { width = 32, height = 32 }, nil
  for step = 0, 100 do
    scene.camera.height = 1.6 * 2 ^ (-step / 100)
    local image = small:render(scene)
    if last then t.below(ms.compare(image, last).mae, 0.06, "the change in a hundredth of an octave") end
    last = image
  end
end)

t.test("a drawing is the same when its scene is scaled by 0.001 or 1000, or moved 10,000 units", function()
  local function draw(scale, shift)
    local scene = worlds.yard("spot", ms.shadow.map(), scale, shift)
    scene.shading = pen { outlines = true }
    return renderer:render(scene)
  end
  local usual = draw(1, 0)
  for _, change in ipairs { { 0.001, 0 }, { 1000, 0 }, { 1, 10000 } } do
    t.below(ms.compare(draw(change[1], change[2]), usual).mae, 0.01)
  end
end)

t.test("ink and paper have their colours, and paper is the background", function()
  local scene, plane = sheet(ms.shading.hatching { ink = { 0.25, 0, 0.5 }, paper = { 1, 0.75, 0.5 } }, 0)
  plane.scale = 0.05
  local image = renderer:render(scene)
  t.equal({ image:pixel(100, 70) }, { 0.25, 0, 0.5, 1 })
  t.equal({ image:pixel(2, 2) }, { 1, 0.75, 0.5, 1 })
end)

t.test("outlines lie on silhouettes and on creases past their angle, and nowhere else", function()
  local scene, plane = sheet(pen { outlines = true }, 1)
  -- A roof from x = -2 to 2 whose ridge bends by 60 degrees.
  local rise = 2 * math.tan(math.rad(30))
  local positions = { { -2, 1, -2 }, { -2, 1, 2 }, { 0, 1 + rise, -2 }, { 0, 1 + rise, 2 }, { 2, 1, -2 }, { 2, 1, 2 } }
  local indices = { { 1, 2, 3 }, { 3, 2, 4 }, { 3, 4, 5 }, { 5, 4, 6 } }
  scene:add { mesh = ms.mesh.new { positions = positions, indices = indices, smooth = 0 }, material = { color = 1 } }
  local function ink(x, width) return width * (1 - t.mean(renderer:render(scene), { x, 50, width, 40 })) end
  for _, floor in ipairs { true, false } do
    plane.visible = floor
    t.near(ink(52, 16), 1.8, 0.9)
    t.near(ink(92, 16), 1.8, 0.9)
    t.below(ink(0, 52) + ink(68, 24), 1e-4)
  end
  scene.shading.crease_angle, scene.shading.outline_width = 70, 6
  t.below(ink(88, 24), 1e-4)
  t.near(ink(48, 24), 6, 2.5)
  scene.shading.outlines = false
  t.below(ink(0, 200), 1e-4)
end)

t.test("environment light feeds the tone", function()
  for _, variant in ipairs { "improved", "published" } do
    local scene = sheet(pen { variant = variant }, 0.1)
    scene.environment = ms.environment { color = 0.5 }
    t.near(t.mean(renderer:render(scene)), 0.6, 0.05)
  end
end)

t.test("bounce light feeds the tone, as much as it brightens the smooth picture", function()
  local scene = sheet(ms.shading.phong(), 0)
  -- A spot lights a ceiling above the camera, and nothing else.
  scene.camera.position.y = 1
  scene:add { mesh = ms.mesh.plane { size = 60 }, position = { 0, 8, 0 }, material = { color = 1 } }
  scene:add(ms.light.spot { position = { 0, 2, 0 }, target = { 0, 8, 0 }, intensity = 500 })
  scene.indirect = ms.vpl { count = 16, visibility = false }
  local smooth = t.mean(renderer:render(scene))
  t.near(smooth, 0.5, 0.3)
  for _, variant in ipairs { "improved", "published" } do
    scene.shading = pen { variant = variant }
    t.near(t.mean(renderer:render(scene)), smooth, 0.05)
  end
end)

t.test("no lights and no objects give plain paper, and settings that clash say why", function()
  for _, variant in ipairs { "improved", "published" } do
    t.equal(t.mean(renderer:render(ms.scene { shading = pen { variant = variant, outlines = true } })), 1)
  end
  t.raises(function() pen { variant = "published", tam = ms.tam { tones = 7 } } end, "at most 6 tones")
  t.raises(function() pen { variant = "published", shadow_layout = "surface" } end, "shadow_layout", "vertices")
  t.raises(function() pen { darkness = 2 } end, "darkness", "0 to 1")
end)

t.test("the shipped scenes draw, in both variants, without a warning", function()
  for _, name in ipairs { "craft", "still_life" } do
    for _, variant in ipairs { "improved", "published" } do
      local image = renderer:render(ms.load_scene("scenes/" .. name .. ".lua", { variant = variant }), { time = 1 })
      t.near(t.mean(image), 0.75, 0.2)
      t.equal(renderer.stats.warnings, {})
    end
  end
end)

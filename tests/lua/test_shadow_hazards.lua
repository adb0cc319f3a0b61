-- Ordinary cases that break shadow maps, for every technique, against the ray tracer.
local ms = require "moonshadow"
local t = require "support"
local worlds = require "worlds"

local renderer = ms.renderer { width = 200, height = 140 }
local SHADOW = { output = "shadow" }

local TECHNIQUES = {
  { "map", ms.shadow.map },
  { "view_dependent", ms.shadow.view_dependent },
  { "cascaded", ms.shadow.cascaded },
  { "published view_dependent", function(fields)
    fields.variant, fields.plane = "published", ms.shadow.plane()
    return ms.shadow.view_dependent(fields)
  end },
}

-- Asserts that each technique is within `limit` of the traced shadow, and gives the traced image.
local function all_right(scene, light, limit, what, filter)
  local truth = renderer:trace(scene, SHADOW)
  for _, technique in ipairs(TECHNIQUES) do
    light.shadow = technique[2] { size = 512, filter = filter or "hard" }
    local image = renderer:render(scene, SHADOW)
    t.finite(image)
    local errors = ms.compare(image, truth)
    if what == "empty" or what == "against" then
      t.contains(errors.warnings[1], "no pixel is scored")
    else
      -- The thesis's map covers all the floor in view, so a far horizon costs it sharpness.
      local allowed = what == "far 4000" and technique[1]:find "published" and 2 * limit or limit
      t.below(errors.mae, allowed, ("%s, %s: the error"):format(what, technique[1]))
    end
  end
  return truth
end

local function sun_at(degrees)
  return { math.cos(math.rad(degrees)), -math.sin(math.rad(degrees)), 0 }
end

t.test("a box's shadow touches it, and the lit floor has no speckle, at any sun and filter", function()
  local scene = ms.scene { camera = { position = { 0, 9, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 2.8 } }
  scene:add { mesh = ms.mesh.plane { size = 20 } }
  scene:add { mesh = ms.mesh.box(), position = { 0, 0.5, 0 } }
  local sun = scene:add(ms.light.directional())
  for _, height in ipairs { 5, 45, 85 } do
    sun.direction = sun_at(height)
    for _, technique in ipairs(TECHNIQUES) do
      for _, fields in ipairs { { filter = "hard" }, { kernel = 15 }, { filter = "geometric" } } do
        sun.shadow = technique[2](fields)
        local image, what = renderer:render(scene, SHADOW), ("%s at %d"):format(technique[1], height)
        t.above(t.mean(image, { 0, 0, 74, 140 }), 0.9999, what .. ": the floor before the box")
        t.above(t.mean(image, { 0, 0, 200, 40 }), 0.9999, what .. ": the floor beside the box")
        t.below(t.mean(image, { 126, 55, 1, 30 }), 0.01, what .. ": the floor just behind the box")
      end
    end
  end
end)

t.test("the sun may point straight down, along the view, against it, or level", function()
  local scene, sun = worlds.yard "directional"
  local view = scene.camera.target - scene.camera.position
  for name, direction in pairs { down = { 0, -1, 0 }, along = view, against = -view, level = { 1, 0, 0.2 } } do
    sun.direction = direction
    all_right(scene, sun, name == "level" and 0.02 or 0.004, name)
  end
end)

t.test("a caster far above or behind the camera keeps its shadow as the camera turns", function()
  local scene, sun = worlds.yard "directional"
  sun.direction = { 0, -1, -1 }
  scene:add { mesh = ms.mesh.box { size = 2 }, position = { 2, 300, 303 } }
  for _, x in ipairs { -2, 0, 4 } do
    scene.camera.target = { x, 0, 1 }
    t.below(t.mean(all_right(scene, sun, 0.006, "turned")), 0.92, "the lit share")
  end
end)

t.test("mirrored, squashed and flattened objects look as if their scale were in the vertices", function()
  local corners = { { 0, 0, 0 }, { 2, 0, 0 }, { 0, 2, 0 }, { 0, 0, 2 } }
  local indices = { { 1, 3, 2 }, { 1, 2, 4 }, { 1, 4, 3 }, { 2, 3, 4 } }
  for _, scale in ipairs { { -1, 1, 1 }, { 4, 0.25, 1 }, { 1, 1, 0 } } do
    local baked, scaled, sun = worlds.yard "directional", worlds.yard "directional"
    local positions = {}
    for i, corner in ipairs(corners) do positions[i] = ms.vec3(corner) * scale end
    baked:add { mesh = ms.mesh.new { positions = positions, indices = indices, smooth = 0 }, position = { 0, 0.2, 2 } }
    local parent = scaled:add { scale = scale, position = { 0, 0.2, 2 } }
    scaled:add { mesh = ms.mesh.new { positions = corners, indices = indices }, parent = parent }
    t.below(ms.compare(renderer:render(scaled), renderer:render(baked)).mae, 0.001)
    t.below(ms.compare(renderer:trace(scaled), renderer:trace(baked)).mae, 0.0005)
    all_right(scaled, sun, 0.006, "scaled")
  end
end)

t.test("a single quad casts, facing either way", function()
  for _, turn in ipairs { 0, 180 } do
    local scene, sun = worlds.yard "directional"
    local before = t.mean(renderer:trace(scene, SHADOW))
    scene:add { mesh = ms.mesh.plane { size = 2 }, position = { -1, 2, 3 }, rotation = { turn, 0, 0 } }
    t.below(t.mean(all_right(scene, sun, 0.005, "quad")), before - 0.02)
  end
end)

t.test("cut-out alpha makes holes in the shadow, with every filter, and in the traced image", function()
  local scene, sun = worlds.yard "directional"
  local function check(x, y) return 1, 1, 1, (x // 16 + y // 16) % 2 end
  local material = { texture = ms.image.new { width = 64, height = 64, pixel = check } }
  local screen = scene:add { mesh = ms.mesh.plane { size = 4 }, position = { -3, 4, 3 }, material = material }
  local holed = t.mean(all_right(scene, sun, 0.008, "holes"))
  all_right(scene, sun, 0.008, "holes", "geometric")
  screen.material.alpha_cutoff = 0
  t.below(t.mean(all_right(scene, sun, 0.008, "solid")), holed - 0.03)
end)

t.test("a scene gives the same picture when scaled by 0.001 or 1000, or moved 10,000 units", function()
  for _, kind in ipairs { "directional", "spot", "point" } do
    for _, technique in ipairs { ms.shadow.map, ms.shadow.view_dependent, ms.shadow.cascaded } do
      local usual = renderer:render((worlds.yard(kind, technique())))
      for _, change in ipairs { { 0.001, 0 }, { 1000, 0 }, { 1, 10000 } } do
        local image = renderer:render((worlds.yard(kind, technique(), change[1], change[2])))
        t.below(ms.compare(image, usual).mae, 0.0005, ("%s, %g, %g"):format(kind, change[1], change[2]))
      end
    end
  end
end)

t.test("shadows are as sharp with an orthographic camera, and with a far plane of 50 or 4000", function()
  local scene, sun = worlds.yard "directional"
  scene.objects[1].scale = 400
  for _, height in ipairs { false, 7 } do
    for _, far in ipairs { 50, 4000 } do
      scene.camera.height, scene.camera.far = height or nil, far
      all_right(scene, sun, 0.002, ("far %d"):format(far))
    end
  end
end)

t.test("stable cascades keep their texels in place as the camera creeps and turns", function()
  local scene = worlds.yard("directional", ms.shadow.cascaded { size = 128, filter = "hard", stable = true, count = 1 })
  scene.camera = ms.camera { position = { 0, 9, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 7, far = 12 }
  local first = renderer:render(scene, SHADOW)
  for pixels = 1, 9 do -- a pixel is 0.05 units, less than a texel
    scene.camera.position.x, scene.camera.target.x = 0.05 * pixels, 0.05 * pixels
    local moved = renderer:render(scene, SHADOW):crop(0, 0, 180, 140)
    t.below(ms.compare(moved, first:crop(pixels, 0, 180, 140)).mae, 0.0003)
  end
  scene.camera = ms.camera { position = { 0, 9, 0 }, target = { 0, 0, 0 }, up = { 0, 0, 1 }, height = 7, far = 12 }
  local turned = renderer:render(scene, SHADOW)
  local function back(x, y) return turned:pixel(199 - x, 139 - y) end
  t.below(ms.compare(ms.image.new { width = 200, height = 140, pixel = back }, first).mae, 0.0003)
end)

t.test("spot half-angles of 1, 85 and 89 are right, and 0 and 120 are errors that give the range", function()
  local scene, spot = worlds.yard "spot"
  for _, angle in ipairs { 1, 85, 89 } do
    spot.angle, spot.target = angle, angle == 1 and { 1.9, 1.6, 0.5 } or { 3, 4, 0 }
    all_right(scene, spot, 0.005, angle .. " degrees")
  end
  for _, angle in ipairs { 0, 120 } do t.raises(function() spot.angle = angle end, "angle", "0.5 to 89") end
end)

t.test("a point light shadows every way, from inside a closed room", function()
  local scene = ms.scene { camera = { position = { 3.5, 1, 3.5 }, target = { 0, 0, 0 }, fov = 90 } }
  scene:add { mesh = ms.mesh.box { size = 8 } }
  for i = 0, 5 do
    local position = ms.vec3(0.2)
    position[i // 2 + 1] = i % 2 * 3 - 1.5
    scene:add { mesh = ms.mesh.sphere { radius = 0.5, segments = 16 }, position = position }
  end
  local bulb = scene:add(ms.light.point { position = { 0, 0, 0 } })
  t.below(t.mean(all_right(scene, bulb, 0.008, "room")), 0.95)
  all_right(scene, bulb, 0.003, "room", "geometric")
end)

t.test("no lights, no objects and no camera each give a sensible picture", function()
  local scene = ms.scene { background = { 0.25, 0.5, 0.75 } }
  t.equal({ renderer:render(scene):pixel(5, 5) }, { 0.25, 0.5, 0.75, 1 })
  local sun = scene:add(ms.light.directional())
  t.equal(t.mean(all_right(scene, sun, 0, "empty")), 1)
  scene:remove(sun)
  scene:add { mesh = ms.mesh.sphere { radius = 300 }, position = { 5000, 0, 0 }, material = { color = { 1, 0, 0 } } }
  local image = renderer:render(scene)
  t.above(image:pixel(100, 70), 0.6, "the middle of the framed, lit ball")
  t.equal(image:pixel(5, 70), 0.25)
  t.contains(renderer.stats.warnings[1], "no light")
end)

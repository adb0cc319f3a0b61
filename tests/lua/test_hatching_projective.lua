-- The projective shadow. Where casters do not shadow one another, the ray tracer gives its right answer.
local ms = require "moonshadow"
local t = require "support"
local worlds = require "worlds"

local renderer = ms.renderer { width = 200, height = 140 }
local SHADOW, VARIANTS = { output = "shadow" }, { "improved", "published" }

-- Asserts that both variants are within `limit` of the traced shadow, and gives the traced image.
local function both_right(scene, light, limit, what)
  local truth = renderer:trace(scene, SHADOW)
  for _, variant in ipairs(VARIANTS) do
    light.shadow = ms.shadow.projective { variant = variant, filter = "hard" }
    local image = renderer:render(scene, SHADOW)
    t.finite(image)
    local errors = ms.compare(image, truth)
    if what == "empty" or what == "against" then
      t.contains(errors.warnings[1], "no pixel is scored")
    else
      t.below(errors.mae, limit, ("%s, %s: the error"):format(what, variant))
    end
  end
  return truth
end

t.test("it matches the traced shadow under every light and filter", function()
  for _, kind in ipairs { "directional", "spot", "point" } do
    local scene, light = worlds.yard(kind)
    local truth = both_right(scene, light, 0.002, kind)
    for _, filter in ipairs { "pcf", "pcss", "geometric" } do
      light.shadow = ms.shadow.projective { filter = filter }
      t.below(ms.compare(renderer:render(scene, SHADOW), truth).mae, 0.002, kind .. " with " .. filter)
    end
  end
end)

t.test("its penumbra is as wide as the traced one", function()
  for _, kind in ipairs { "directional", "point" } do
    local scene, light = worlds.yard(kind)
    scene.objects[2].visible, scene.objects[3].position = false, { -1.5, 2.5, 1 }
    light[kind == "point" and "radius" or "angular_radius"] = kind == "point" and 0.4 or 7
    local truth = renderer:trace(scene, { output = "shadow", samples = 16 })
    local function error_with(fields)
      light.shadow = ms.shadow.projective(fields)
      return ms.compare(renderer:render(scene, SHADOW), truth).mae
    end
    local hard = error_with { filter = "hard" }
    for _, fit in ipairs { true, false } do t.below(error_with { filter = "pcss", fit = fit }, 0.45 * hard, kind) end
  end
end)

t.test("it darkens the floor under every shading", function()
  local fragment = t.folder {
    ["lit.frag"] = '#include "lighting.glsl"\nout vec4 result;\n'
      .. "void main() { result = vec4(direct_light(surface_point()), 1); }",
  } .. "/lit.frag"
  for _, name in ipairs { "phong", "gouraud", "hybrid", "hatching", "custom" } do
    local scene, sun = worlds.yard("directional", false)
    scene.objects[1].mesh = ms.mesh.plane { size = 20, segments = 80 }
    scene.shading = ms.shading[name] { fragment = name == "custom" and fragment or nil }
    local open = renderer:render(scene)
    sun.shadow = ms.shadow.map()
    local mapped = renderer:render(scene)
    sun.shadow = ms.shadow.projective()
    t.below(ms.compare(renderer:render(scene), mapped).mae, 0.25 * ms.compare(open, mapped).mae, name)
  end
end)

-- Squares of side 2 at heights 1, 2 and 3, with the middle one listed as the caster, under a slanting sun.
local function shelves(variant)
  local scene, squares = ms.scene(), {}
  scene.camera = ms.camera { position = { 0, 9, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 7 }
  scene:add { mesh = ms.mesh.plane { size = 20 } }
  for i = 1, 3 do squares[i] = scene:add { mesh = ms.mesh.plane { size = 2 }, position = { 4 - 2 * i, i, 0 } } end
  local shadow = ms.shadow.projective { variant = variant, casters = { squares[2] } }
  scene:add(ms.light.directional { direction = { 2, -1, 0 }, shadow = shadow })
  return scene, squares, shadow
end

t.test("listed casters alone cast and receive nothing; as published, the shadow falls before them too", function()
  for _, variant in ipairs(VARIANTS) do
    local scene, squares, shadow = shelves(variant)
    local function lit(square) return (renderer:render(scene, SHADOW):pixel(180 - 40 * square, 70)) end
    t.equal({ lit(1), lit(2), lit(3) }, { 0, 1, variant == "published" and 0 or 1 })
    shadow.casters = { squares[1] }
    t.equal(lit(1), 1)
    squares[3].parent, squares[3].position = squares[1], { -4, 2, 0 }
    t.equal({ lit(1), lit(2), lit(3) }, { 1, 0, 1 })
  end
end)

t.test("its texture is white on the casters and black elsewhere", function()
  local scene = worlds.yard("directional", ms.shadow.projective { size = 64, variant = "published" })
  scene.objects[2].visible = false
  renderer:render(scene)
  local texture = renderer:shadow_map()
  t.equal({ texture:pixel(0, 0), (texture:pixel(32, 32)) }, { 0, 1 })
  t.near(t.mean(texture), math.pi / 4 * (61.5 / 64) ^ 2, 0.03)
end)

t.test("what needs depths is refused as published, and a lack of casters gives a warning", function()
  for _, fields in ipairs { { filter = "pcss" }, { filter = "geometric" }, { bias = 0.1 } } do
    fields.variant = "published"
    t.raises(function() ms.shadow.projective(fields) end, "holds no depths")
  end
  renderer:render((worlds.yard("directional", ms.shadow.projective { casters = {} })))
  t.contains(renderer.stats.warnings[1], "no caster")
  local empty = ms.scene()
  both_right(empty, empty:add(ms.light.point()), 0, "empty")
end)

t.test("a box's shadow touches it, and the lit floor has no speckle, at any sun and filter", function()
  local scene = ms.scene { camera = { position = { 0, 9, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 2.8 } }
  scene:add { mesh = ms.mesh.plane { size = 20 } }
  scene:add { mesh = ms.mesh.box(), position = { 0, 0.5, 0 } }
  local sun = scene:add(ms.light.directional())
  for _, height in ipairs { 5, 45, 85 } do
    sun.direction = { math.cos(math.rad(height)), -math.sin(math.rad(height)), 0 }
    for _, fields in ipairs { { filter = "hard" }, { kernel = 15 }, { filter = "geometric" } } do
      sun.shadow = ms.shadow.projective(fields)
      local image = renderer:render(scene, SHADOW)
      t.above(t.mean(image, { 0, 0, 74, 140 }), 0.9999, "the floor before the box")
      t.above(t.mean(image, { 0, 0, 200, 40 }), 0.9999, "the floor beside the box")
      t.below(t.mean(image, { 126, 55, 1, 30 }), 0.01, "the floor just behind the box")
    end
  end
end)

t.test("the sun may point straight down, along the view, against it, or level", function()
  local scene, sun = worlds.yard "directional"
  local view = scene.camera.target - scene.camera.position
  for name, direction in pairs { down = { 0, -1, 0 }, along = view, against = -view, level = { 0.2, 0, 1 } } do
    sun.direction = direction
    both_right(scene, sun, 0.004, name)
  end
end)

t.test("a caster far above or behind the camera keeps its shadow as the camera turns", function()
  local scene, sun = worlds.yard "directional"
  sun.direction = { 0, -1, -1 }
  scene:add { mesh = ms.mesh.box { size = 2 }, position = { 4, 300, 302 } }
  for _, x in ipairs { 0, 2, 4 } do
    scene.camera.target = { x, 0, 1 }
    t.below(t.mean(both_right(scene, sun, 0.006, "turned")), 0.92, "the lit share")
  end
end)

t.test("mirrored, squashed and flattened casters, single quads and cut-out alpha all cast rightly", function()
  local scene, sun = worlds.yard "directional"
  local box, ball = scene.objects[2], scene.objects[3]
  ball.visible, box.moving, box.parent = false, true, scene:add { moving = true }
  for _, scale in ipairs { { -1, 1, 1 }, { 4, 0.25, 1 }, { 1, 1, 0 } } do
    box.parent.scale = scale
    both_right(scene, sun, 0.003, "scaled")
  end
  box.parent, box.mesh, box.position.y = nil, ms.mesh.plane { size = 3 }, 2
  local solid
  for _, turn in ipairs { 0, 180 } do
    box.rotation.x = turn
    solid = t.mean(both_right(scene, sun, 0.003, "quad"))
    t.below(solid, 0.96, "the lit share")
  end
  local function checks(x, y) return 1, 1, 1, (x // 16 + y // 16) % 2 end
  box.material = { texture = ms.image.new { width = 64, height = 64, pixel = checks } }
  t.above(t.mean(both_right(scene, sun, 0.004, "holes")), solid + 0.01, "the lit share")
end)

t.test("a scene gives the same picture when scaled by 0.001 or 1000, or moved 10,000 units", function()
  for _, kind in ipairs { "directional", "spot", "point" } do
    for _, variant in ipairs(VARIANTS) do
      local shadow = ms.shadow.projective { variant = variant }
      local function draw(...) return renderer:render((worlds.yard(kind, shadow, ...))) end
      local usual = draw()
      for _, change in ipairs { { 0.001, 0 }, { 1000, 0 }, { 1, 10000 } } do
        t.below(ms.compare(draw(change[1], change[2]), usual).mae, 0.0005, kind)
      end
    end
  end
end)

t.test("it is as sharp with an orthographic camera, and with a far plane of 50 or 4000", function()
  local scene, sun = worlds.yard "directional"
  scene.objects[1].scale = 400
  for _, height in ipairs { false, 7 } do
    for _, far in ipairs { 50, 4000 } do
      scene.camera.height, scene.camera.far = height or nil, far
      both_right(scene, sun, 0.002, ("far %d"):format(far))
    end
  end
end)

t.test("without `fit` its texels stay in place as the camera creeps", function()
  local scene = worlds.yard("directional", ms.shadow.projective { size = 32, filter = "hard", fit = false })
  scene.camera = ms.camera { position = { 3, 9, 0 }, target = { 3, 0, 0 }, up = { 0, 0, -1 }, height = 7 }
  local first = renderer:render(scene, SHADOW)
  scene.camera.position.x, scene.camera.target.x = 3.05, 3.05
  t.below(ms.compare(renderer:render(scene, SHADOW):crop(0, 0, 180, 140), first:crop(1, 0, 180, 140)).mae, 0.0003)
end)

t.test("spot half-angles of 1, 85 and 89 are right", function()
  local scene, spot = worlds.yard "spot"
  for _, angle in ipairs { 1, 85, 89 } do
    spot.angle, spot.target = angle, angle == 1 and { 1.9, 1.6, 0.5 } or { 3, 4, 0 }
    both_right(scene, spot, 0.003, angle .. " degrees")
  end
end)

t.test("a point light shadows every way, from inside a closed room", function()
  local scene = ms.scene { camera = { position = { 3.5, 1, 3.5 }, target = { 0, 0, 0 }, fov = 90 } }
  scene:add { mesh = ms.mesh.box { size = 8 } }
  for i = 0, 5 do
    local position = ms.vec3(0.2)
    position[i // 2 + 1] = i % 2 * 3 - 1.5
    scene:add { mesh = ms.mesh.sphere { radius = 0.5, segments = 16 }, position = position }
  end
  for _, position in ipairs { { 0, 0, 0 }, { -3, 3, -3.5 } } do
    local bulb = scene:add(ms.light.point { position = position })
    t.below(t.mean(both_right(scene, bulb, 0.008, "room")), 0.97)
    scene:remove(bulb)
  end
end)

t.test("published shadow strokes fall wherever the texture is set, also on a surface that faces away", function()
  local function paper_left(casts, shadow)
    local scene = ms.scene { ambient = 1, camera = { position = { 0, -3, 0 }, up = { 0, 0, 1 }, height = 1 } }
    scene.shading = ms.shading.hatching { variant = "published", shadow = shadow, ink = 0, paper = 1 }
    scene:add { mesh = ms.mesh.plane { size = 4 }, material = { color = 1 } }
    local caster = scene:add { mesh = ms.mesh.plane { size = 3 }, position = { casts and 0 or 9, 2, 0 } }
    local projected = ms.shadow.projective { variant = "published", casters = { caster } }
    scene:add(ms.light.directional { direction = { 0, -1, 0 }, shadow = projected })
    return t.mean(ms.renderer { width = 32, height = 32 }:render(scene))
  end
  t.near({ paper_left(false, "flat"), paper_left(true, "flat") }, { 1, 1 - 0.7 }, 0.02)
  t.below(paper_left(true, "strokes"), 0.8)
end)

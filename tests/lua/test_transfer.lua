-- The baked transfer against closed forms and the ray tracer.
local ms = require "moonshadow"
local sky = require "sky_support"
local t = require "support"

local UP = { 0, 1, 0 }

for _, method in ipairs { "rays", "hemicube" } do
  t.test(method .. ": a floor of two triangles under a sphere gets 1 - r^2 h / d^3 of the sky, within 2%", function()
    local scene, renderer = sky.scene { method = method, samples = 4000, extra_vertices = 1000 }, sky.probe()
    scene:add { mesh = ms.mesh.plane { size = 10 }, material = { color = 1 } }
    scene:add { mesh = ms.mesh.sphere { radius = 1, segments = 40 }, position = { 0, 1.5, 0 }, baked = false }
    for _, x in ipairs { 0, 0.37, 0.9, 1.6, 3.1 } do
      local expected = 1 - 1.5 / (1.25 * x * x + 1.5 ^ 2) ^ 1.5
      t.near(sky.at(renderer, scene, { x, 0, x / 2 }, UP) / expected, 1, 0.02)
    end
    t.near(sky.at(renderer, scene, { 0, 0, 0 }, { 0, -1, 0 }), 1, 0.001)
  end)

  t.test(method .. ": a still life under a smooth sky is within 3% of the traced one", function()
    t.below(sky.error(sky.still_life { method = method }), 0.03)
  end)

  t.test(method .. ": the sky shines through cut-outs and through objects that cast no shadow", function()
    local scene = sky.scene { method = method, samples = 2000, extra_vertices = 0 }
    scene:add { mesh = ms.mesh.plane { size = 0.01 }, material = { color = 1 } }
    local half = ms.image.new { width = 64, height = 1, pixel = function(x) return 1, 1, 1, x < 32 and 0 or 1 end }
    local roof = scene:add { mesh = ms.mesh.plane { size = 2 }, position = UP, material = { texture = half } }
    local form_factor = 4 / math.pi / math.sqrt(2) * math.atan(1 / math.sqrt(2))
    t.near(sky.at(sky.probe(), scene, { 0, 0, 0 }, UP), 1 - form_factor / 2, 0.015)
    roof.casts_shadow = false
    t.near(sky.at(sky.probe(), scene, { 0, 0, 0 }, UP), 1, 0.001)
  end)

  t.test(method .. ": a sealed room stays dark, and its outside shows its colour", function()
    local scene, renderer = sky.scene { method = method, bounces = 2 }, sky.probe()
    scene:add { mesh = ms.mesh.box { size = 2 }, material = { color = 0.5 } }
    t.below(sky.at(renderer, scene, { 0.9, -1, 0.9 }, UP), 1e-4)
    t.near(sky.at(renderer, scene, { 0.9, 1, 0.9 }, UP), 0.5, 0.001)
  end)
end

t.test("a cavity gets its opening's share f, and 1 - (1 - f)^(bounces + 1) if it is white", function()
  local scene, renderer = sky.scene { samples = 2000, extra_vertices = 0 }, sky.probe()
  scene:add { mesh = sky.cavity(0.4), material = { color = { 1, 0.5, 0 } } }
  for _, bounces in ipairs { 0, 1, 3, 30 } do
    scene.transfer.bounces = bounces
    local r, g, b = sky.at(renderer, scene, { 0, -1, 0 }, UP)
    t.near(r, 1 - 0.7 ^ (bounces + 1), bounces == 30 and 0.003 or 0.025)
    t.near(g, 0.5 * 0.3 * (1 - 0.35 ^ (bounces + 1)) / (1 - 0.35), 0.012)
    t.equal(b, 0)
  end
end)

t.test("coloured bounces match the tracer's, and a new colour is baked only if there are bounces", function()
  local scene, _, _, box = sky.still_life { bounces = 2, samples = 2000 }
  local errors, renderer = t.score(scene, "environment", 72, 48, 128)
  t.below(errors.relative, 0.025)
  for _, bounces in ipairs { 1, 0 } do
    scene.transfer = ms.prt { samples = 50, bounces = bounces, extra_vertices = 0, cache = false }
    sky.light(renderer, scene)
    box.material.color = { 0, 0.5, bounces }
    sky.light(renderer, scene)
    t.equal(sky.ran(renderer, "bake"), bounces > 0)
  end
end)

t.test("unshadowed transfer, and objects with baked = false, get the light that there is without a bake", function()
  local open = sky.light(sky.renderer(), sky.still_life())
  t.below(ms.compare(sky.light(sky.renderer(), sky.still_life { shadowed = false }), open).relative, 0.003)
  local scene, renderer = sky.still_life {}, sky.renderer()
  for _, object in ipairs(scene.objects) do object.baked = false end
  t.below(ms.compare(sky.light(renderer, scene), open).relative, 1e-5)
  t.equal(sky.ran(renderer, "bake"), false)
end)

t.test("the published variant leaves meshes as they are, and agrees with the improved one on them", function()
  local scene, renderer = sky.still_life(), sky.renderer()
  sky.light(renderer, scene)
  local triangles = renderer.stats.triangles
  scene.transfer = ms.prt { variant = "published", samples = 2500, cache = false }
  local published = sky.light(renderer, scene)
  t.equal(renderer.stats.triangles, triangles)
  scene.transfer = ms.prt { extra_vertices = 0, samples = 2500, cache = false }
  t.below(ms.compare(published, sky.light(renderer, scene)).relative, 0.01)
end)

t.test("a moving object is baked once, and is lit rightly when turned, mirrored, stretched or flattened", function()
  local scene, renderer = sky.still_life {}, sky.renderer()
  for _, object in ipairs(scene.objects) do object.visible = false end
  local bowl = scene:add { mesh = sky.cavity(0.2), moving = true }
  for _, scale in ipairs { { 1, 1, 1 }, { -1, 1, 1 }, { 1.5, 0.5, 1 }, { 1, 1, 0 } } do
    for step = 0, 1 do
      bowl.rotation, bowl.position.x = { 40 * step, 25, -30 * step }, step / 3
      bowl.scale = ms.vec3(table.unpack(scale)) * (1 + step / 4)
      local image = sky.light(renderer, scene)
      assert(step == 0 or not sky.ran(renderer, "bake"), "it was baked again")
      t.finite(image)
      if scale[3] ~= 0 then
        t.below(ms.compare(image, renderer:trace(scene, { output = "environment", samples = 64 })).relative, 0.05)
      end
    end
  end
end)

t.test("static objects may be mirrored, and the scene scaled or moved far away", function()
  for _, case in ipairs { { mirror = -1 }, { size = 1e-3 }, { size = 1e3 }, { x = 1e4 } } do
    local scene, size, shift = sky.still_life {}, case.size or 1, ms.vec3(case.x or 0, 0, 0)
    local objects = { table.unpack(scene.objects) }
    local root = scene:add { scale = { size * (case.mirror or 1), size, size }, position = shift }
    for _, object in ipairs(objects) do object.parent = root end
    local camera = scene.camera
    camera.position, camera.target = camera.position * size + shift, camera.target * size + shift
    t.below(sky.error(scene), 0.03)
  end
end)

t.test("an unmarked object that moves is drawn rightly, with a warning", function()
  local scene, _, ball = sky.still_life { samples = 200, extra_vertices = 100 }
  local renderer = sky.renderer()
  sky.light(renderer, scene)
  ball.position.z = 1
  t.equal(ms.compare(sky.light(renderer, scene), sky.light(sky.renderer(), scene)).mae, 0)
  t.contains(sky.warnings(renderer), "moving = true")
end)

t.test("a vast floor gets its share of the vertices among many boxes", function()
  local scene, box = sky.scene { samples = 200, extra_vertices = 2500 }, ms.mesh.box {}
  scene.camera = ms.camera { position = { 5, 8, 12 }, target = { 5, 0, 5 }, fov = 35 }
  scene:add { mesh = ms.mesh.plane { size = 2000 } }
  for i = 0, 35 do scene:add { mesh = box, position = { i % 6 * 2, 0.5, i // 6 * 2 }, rotation = { 0, 7 * i, 0 } } end
  t.below(sky.error(scene), 0.04)
end)

t.test("a seam in the UVs leaves no crack in the light", function()
  local scene, renderer = sky.scene {}, sky.probe()
  local corners = { { -4, 0, -4 }, { -4, 0, 4 }, { 4, 0, 4 }, { -4, 0, -4 }, { 4, 0, 4 }, { 4, 0, -4 } }
  local uvs = { { 0, 0 }, { 0, 1 }, { 1, 1 }, { 2, 0 }, { 3, 1 }, { 3, 0 } }
  scene:add { mesh = ms.mesh.new { positions = corners, uvs = uvs, indices = { 1, 2, 3, 4, 5, 6 } } }
  scene:add { mesh = ms.mesh.box {}, position = { 0.6, 0.7, -0.6 }, baked = false }
  for x = -1.5, 1.5, 0.23 do
    t.near(sky.at(renderer, scene, { x + 1e-3, 0, x }, UP), sky.at(renderer, scene, { x - 1e-3, 0, x }, UP), 0.002)
  end
end)

t.test("the bunny under a smooth sky is within 5% of the traced one", function()
  local scene = sky.still_life { samples = 200 }
  for _, object in ipairs(scene.objects) do object.visible = false end
  scene:add { mesh = ms.mesh.load(t.data "models/bunny/stanford-bunny.obj"):fit(2), position = { 0, -0.7, 0 } }
  t.below(sky.error(scene), 0.05)
end)

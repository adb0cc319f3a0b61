-- Irradiance probes: against closed forms and the ray tracer, behind walls, at any scale, and over frames.
local ms = require "moonshadow"
local t = require "support"

local INDIRECT, ENVIRONMENT = { output = "indirect" }, { output = "environment" }
local renderer = ms.renderer { width = 48, height = 32 }
local cube = ms.mesh.box { size = 1 }

local function fresh() return ms.renderer { width = 48, height = 32 } end
local function probes(fields)
  fields = fields or {}
  fields.count, fields.rays = fields.count or 300, fields.rays or 64
  return ms.probes(fields)
end

local function error_of(scene, output, bounces)
  local truth = renderer:trace(scene, { output = output, bounces = bounces, samples = 64 })
  return ms.compare(renderer:render(scene, { output = output }), truth).relative
end

-- A closed room of one box, seen from inside.
local function room(material, unit, centre)
  unit, centre = unit or 1, ms.vec3(centre or { 0, 0, 0 })
  local scene = ms.scene { ambient = 0 }
  scene.camera = ms.camera { position = centre + ms.vec3(1.5, 0.3, 1.6) * unit, target = centre, fov = 70 }
  scene:add { mesh = cube, scale = ms.vec3(4, 3, 4) * unit, position = centre, material = material }
  return scene
end

local function lit_room(unit, centre)
  local scene = room({ color = { 0.7, 0.6, 0.4 } }, unit, centre)
  local position = ms.vec3(centre or { 0, 0, 0 }) + ms.vec3(-0.5, 0.2, 0) * (unit or 1)
  return scene, scene:add(ms.light.point { position = position, intensity = 5 * (unit or 1) ^ 2 })
end

t.test("in a glowing room each bounce adds the next term of the geometric series", function()
  local scene = room { color = 0.5, emission = 1 }
  for bounces, expected in pairs { [0] = 0, 0.5, 0.75, 0.875, all = 1 } do
    scene.indirect = probes { count = 64, rays = 128, bounces = bounces }
    t.near(t.mean(renderer:render(scene, INDIRECT)), expected, 0.02)
  end
end)

t.test("a lamp's bounces match the ray tracer's, at any scale and far from the origin", function()
  for _, case in ipairs { { 1 }, { 1e-3 }, { 1e3, { 1e6, 0, -1e6 } } } do
    local scene = lit_room(case[1], case[2])
    scene.indirect = probes { rays = 256 }
    t.below(error_of(scene, "indirect", "all"), 0.12)
  end
end)

t.test("a trace without 'bounces' follows as many as the probes do", function()
  local scene = lit_room()
  for bounces = 1, 2 do
    scene.indirect = probes { bounces = bounces }
    t.below(error_of(scene, "indirect", bounces), 0.13)
    t.near(error_of(scene, "indirect"), error_of(scene, "indirect", bounces), 1e-6)
  end
end)

t.test("a small emitter lights a room", function()
  local scene = room { color = 0.6 }
  scene:add { mesh = cube, scale = 0.05, position = { 0.8, 0.5, 1.2 }, material = { color = 0, emission = 500 } }
  scene.indirect = probes { count = 1000 }
  t.below(error_of(scene, "indirect", "all"), 0.2)
end)

t.test("a ball in the open shows a sky with a bright spot, and a sun that is part of the sky", function()
  local spot = ms.environment { radiance = function(d) return d.x + d.y > 1.38 and 60 or 0.2 end }
  local sun = ms.light.directional { direction = { -1, -1, -1 }, angular_radius = 3 }
  for _, sky in ipairs { spot, ms.environment { color = 0.1, lights = { sun } } } do
    local scene = ms.scene { environment = sky, camera = { position = { 1, 1, 2 }, target = { 0, 0, 0 } } }
    scene:add { mesh = ms.mesh.sphere { radius = 1, segments = 24 } }
    scene.indirect = probes { count = 216, rays = 128 }
    t.below(error_of(scene, "environment", "all"), 0.15)
  end
end)

t.test("other shadings, which look the probes up themselves, get the light that Phong shading does", function()
  local scene = lit_room()
  scene.indirect = probes { count = 100, rays = 16 }
  for _, antialias in ipairs { 1, 2 } do
    local own = ms.renderer { width = 48, height = 32, antialias = antialias }
    scene.shading, scene.camera.position.y = nil, 0.1 * antialias
    own:render(scene, INDIRECT)
    scene.camera.position.y = 0.5
    local phong = own:render(scene, INDIRECT)
    scene.shading = ms.shading.gouraud {}
    t.below(ms.compare(own:render(scene, INDIRECT), phong).relative, 0.001)
  end
end)

t.test("a room that holds no probe is reported", function()
  local scene = lit_room()
  for count, warned in pairs { [8] = true, [100] = false } do
    scene.indirect = probes { count = count, rays = 16 }
    renderer:render(scene)
    t.equal(table.concat(renderer.stats.warnings):find "raise 'count'" ~= nil, warned)
  end
end)

t.test("a sealed room stays dark beside a lit one, under sun and sky, however thin its walls", function()
  for _, case in ipairs { { 0.2, 0 }, { 0.002, 0 }, { 0.002, 25 } } do
    local scene = ms.scene { ambient = 0, environment = ms.environment {} }
    local house = scene:add { rotation = { 0, case[2], 0 } }
    scene:add { mesh = ms.mesh.plane { size = 12 }, position = { 0, -1.6, 0 } }
    scene:add { mesh = cube, scale = { 8, 3, 4 }, parent = house }
    scene:add { mesh = cube, scale = { case[1], 3.01, 4.01 }, parent = house }
    scene:add(ms.light.point { position = { -2, 0, 0.5 }, intensity = 10 })
    scene:add(ms.light.directional { direction = { -1, -1, -0.5 } })
    scene.indirect = probes { count = 1000, rays = 16 }
    scene.camera = ms.camera { position = { -1.5, 0, 0.5 }, target = { 0, 0, 0 }, fov = 100 }
    local lit = t.mean(renderer:render(scene, INDIRECT))
    t.above(lit, 0.3)
    for _, target in ipairs { { 0, 0, 0 }, { 4, 0, -2 }, { 2, -1.5, 2 } } do
      scene.camera = ms.camera { position = { 2, 0.2, -0.5 }, target = target, fov = 100 }
      t.below(t.mean(renderer:render(scene, INDIRECT)), 0.002 * lit)
      t.below(t.mean(renderer:render(scene, ENVIRONMENT)), 0.002)
    end
  end
end)

local function shed(ground)
  local scene = ms.scene { environment = ms.environment {} }
  scene.camera = ms.camera { position = { 0.5, 1.2, 3.5 }, target = { 0, 1, 0 }, fov = 60 }
  scene:add(ground)
  scene:add { mesh = cube, scale = { 4, 0.1, 4 }, position = { 0, 2.5, 0 } }
  scene:add { mesh = cube, scale = { 4, 2.5, 0.1 }, position = { 0, 1.25, -2 } }
  for x = -2, 2, 4 do scene:add { mesh = cube, scale = { 0.1, 2.5, 4 }, position = { x, 1.25, 0 } } end
  scene:add(ms.light.directional { direction = { 0.3, -1, -0.7 } })
  scene.indirect = probes { count = 1500, rays = 32 }
  return scene
end

t.test("a shed on a huge plane or slab gets its share of the probes, which shadow and bounce the sky", function()
  local slab = { mesh = cube, scale = { 5000, 1, 5000 }, position = { 0, -0.5, 0 } }
  for _, ground in ipairs { { mesh = ms.mesh.plane { size = 5000 } }, slab } do
    local scene = shed(ground)
    t.below(error_of(scene, "environment", "all"), 0.13)
    t.below(error_of(scene, "indirect", "all"), 0.2)
    t.below(renderer.stats.probes.count, 1500)
  end
end)

t.test("with a transfer, the sky is the transfer's", function()
  local scene = shed { mesh = ms.mesh.plane { size = 8 } }
  scene.transfer = ms.prt { samples = 16, extra_vertices = 0 }
  local with = renderer:render(scene, ENVIRONMENT)
  scene.indirect = nil
  t.equal(ms.compare(with, renderer:render(scene, ENVIRONMENT)).mae, 0)
end)

t.test("the colour is the sum of its terms", function()
  local scene = shed { mesh = ms.mesh.plane { size = 8 } }
  scene.indirect.count, scene.environment.background, scene.background = 64, false, 0
  local sum = 0
  for _, output in ipairs { "direct", "indirect", "environment" } do
    sum = sum + t.mean(renderer:render(scene, { output = output }))
  end
  t.near(t.mean(renderer:render(scene)), sum, 1e-3)
end)

local function is_cached() return table.concat(renderer.stats.cached, " "):find "probes" ~= nil end

t.test("the probes are kept while only the camera moves, and a frame does not depend on earlier ones", function()
  local scene, lamp = lit_room()
  local ball = scene:add { mesh = ms.mesh.sphere { radius = 0.6, segments = 12 }, moving = true }
  scene.indirect, ball.position.y = probes { count = 100, rays = 32 }, -0.8
  renderer:render(scene)
  scene.camera.position.x = 1
  renderer:render(scene)
  assert(is_cached() and renderer.stats.probes.rays == 0)
  for _, moved in ipairs { lamp, ball } do
    moved.position.z = 0.4
    t.equal(ms.compare(renderer:render(scene, INDIRECT), fresh():render(scene, INDIRECT)).mae, 0)
    assert(not is_cached())
  end
  scene.indirect.moving = false
  renderer:render(scene)
  ball.position.x = 0.3
  t.below(error_of(scene, "indirect", "all"), 0.2)
  assert(is_cached())
end)

t.test("looking the probes up again only around a moving object changes no pixel", function()
  local scene = lit_room()
  local ball = scene:add { mesh = ms.mesh.sphere { radius = 0.3, segments = 12 }, moving = true }
  for x = -1.5, 1.5, 0.5 do scene:add { mesh = cube, scale = 0.2, position = { x, -0.6, -1.2 } } end
  scene.indirect = probes { count = 64, rays = 16, moving = false }
  for _, position in ipairs { { -1, -0.5, 0 }, { 0.6, -0.5, -1 }, { 1.3, 0, 1.3 }, { 0, 0, 0 }, false } do
    ball.visible, ball.position = position ~= false, position or ball.position
    t.equal(ms.compare(renderer:render(scene, INDIRECT), fresh():render(scene, INDIRECT)).mae, 0)
  end
end)

t.test("under a budget the probes warn until they have caught up, and end as they would without one", function()
  local scene, lamp = lit_room()
  local slow = fresh()
  scene.indirect = probes { count = 200, rays = 32, budget = 10000 }
  for x = 0, 1 do
    lamp.position.x = x
    local frames = 0
    local image
    repeat
      image, frames = slow:render(scene, INDIRECT), frames + 1
      local stats = slow.stats
      t.below(stats.probes.rays, 15000)
      t.equal(table.concat(stats.warnings):find "not caught up" == nil, stats.probes.caught_up)
      if frames == 6 then t.above(t.mean(image), 0.05, "a draft's light") end
    until stats.probes.caught_up or frames == 100
    t.above(frames, 7)
    scene.indirect.budget = nil
    t.equal(ms.compare(image, fresh():render(scene, INDIRECT)).mae, 0)
    scene.indirect.budget = 10000
  end
end)

t.test("empty and flat scenes work, light that never settles is reported, and too many rays are refused", function()
  local scene = ms.scene { environment = ms.environment {}, indirect = probes { count = 8, rays = 256 } }
  scene.camera = ms.camera { position = { 0, 1, 0.1 }, target = { 0, 0, 0 } }
  t.finite(renderer:render(scene))
  scene:add { mesh = ms.mesh.plane { size = 10 }, material = { color = 0.5 } }
  t.near(t.mean(renderer:render(scene, ENVIRONMENT)), 0.5, 0.02)
  scene = room { color = 1, emission = 1 }
  scene.indirect = probes { count = 64, rays = 16 }
  renderer:render(scene)
  t.contains(table.concat(renderer.stats.warnings), "still bouncing")
  t.raises(function() ms.probes { count = 100000, rays = 10000 } end, "past the limit")
end)

-- Bounce light with moving objects: what is cached, and what a frame costs.
local ms = require "moonshadow"
local t = require "support"

local INDIRECT = { output = "indirect" }
local sphere = ms.mesh.sphere { radius = 0.35, segments = 16 }

local function small() return ms.renderer { width = 64, height = 48 } end

local function corner_with_ball(fields)
  local scene, spot = t.corner()
  scene.indirect = ms.vpl(fields)
  scene.indirect.size, spot.shadow.size = 64, 256
  local material = { color = { 0.9, 0.8, 0.1 } }
  return scene, scene:add { mesh = sphere, position = { 0, 1.5, 1 }, material = material, moving = true }, spot
end

local function same(a, b) t.equal(ms.compare(a, b).mae, 0) end

t.test("after the first frame, light_triangles follows the moving triangles and not the static ones", function()
  local function drawn(variant, segments, balls)
    local scene, renderer = t.corner(), small()
    scene.indirect = ms.vpl { variant = variant, count = 32, size = 64 }
    -- It lies behind the screen, so that its detail cannot move a VPL.
    scene:add { mesh = ms.mesh.sphere { radius = 0.15, segments = segments }, position = { -1.15, 0.15, -0.5 } }
    local movers = {}
    for i = 1, balls do movers[i] = scene:add { mesh = sphere, position = { 0, 1.5, 1 }, moving = true } end
    renderer:render(scene)
    for _, ball in ipairs(movers) do ball.position.x = 0.3 end
    scene.camera.position.x = 1
    renderer:render(scene)
    return renderer.stats.light_triangles
  end
  for _, variant in ipairs { "improved", "published" } do
    local one = drawn(variant, 8, 1)
    t.above(one, 1)
    t.equal(drawn(variant, 64, 1), one)
    t.below(drawn(variant, 8, 4), 4 * one)
    t.equal(drawn(variant, 64, 0), 0)
  end
end)

t.test("as published, the cached frame equals the redrawn one", function()
  local scene, ball = corner_with_ball { variant = "published", count = 64 }
  local cached, redrawn = small(), small()
  for _, x in ipairs { 0, -0.5, 1 } do
    ball.position.x = x
    scene.indirect.cache = true
    local picture = cached:render(scene)
    scene.indirect.cache = false
    same(redrawn:render(scene), picture)
  end
  t.above(redrawn.stats.light_triangles, cached.stats.light_triangles + 64 * 12)
end)

t.test("in every mode, an object that moves away and back leaves the first picture", function()
  for _, fields in ipairs {
    {},
    { variant = "published" },
    { visibility = false },
    { moving_visibility = true },
    { cache = false },
  } do
    fields.count = 64
    local scene, ball = corner_with_ball(fields)
    local renderer = small()
    local first = renderer:render(scene)
    for _, place in ipairs { { -1.4, 0.4, 1.2 }, { 0, -50, 0 } } do
      ball.position = place
      local away = renderer:render(scene)
      t.above(ms.compare(away, first).mae, 1e-4)
      same(away, small():render(scene))
    end
    ball.position = { 0, 1.5, 1 }
    same(renderer:render(scene), first)
    scene:remove(ball)
    same(renderer:render(scene), small():render(scene))
  end
end)

t.test("a changed light, static object or setting rebuilds the cache", function()
  local scene, _, spot = corner_with_ball { count = 32 }
  local box, renderer = scene:add { mesh = ms.mesh.box { size = 0.5 }, position = { 0, 0.25, 1.3 } }, small()
  local last = renderer:render(scene, INDIRECT)
  for _, change in ipairs {
    function() spot.position.x = 1 end,
    function() spot.color = { 1, 0.5, 0.5 } end,
    function() scene:add(ms.light.directional()) end,
    function() box.material = { color = { 1, 0, 0 } } end,
    function() scene.indirect.count = 300 end,
    function() scene.indirect.map_size = 16 end,
    function() box.position.x = -0.4 end,
  } do
    change()
    local now = renderer:render(scene, INDIRECT)
    t.above(ms.compare(now, last).mae, 1e-6)
    same(now, small():render(scene, INDIRECT))
    last = now
  end
  t.contains(table.concat(renderer.stats.warnings), "the cache of VPLs had to be rebuilt")
end)

t.test("moving objects shade, block and bounce light as the ray tracer says", function()
  local scene, ball = corner_with_ball()
  ball.scale, scene.indirect.size = 1.6, 256
  local renderer = ms.renderer { width = 40, height = 30 }
  local truth = renderer:trace(scene, { output = "indirect", samples = 256 })
  t.below(ms.compare(renderer:render(scene, INDIRECT), truth).relative, 0.11)
  local counts, states = renderer.stats.vpls, { static = 0, occluded = 0, moving = 0 }
  for _, vpl in ipairs(renderer:vpls()) do states[vpl.state] = states[vpl.state] + 1 end
  t.equal({ counts.static, counts.moving, counts.map_bytes }, { 256, 32, 2 * 256 * 64 * 64 * 4 })
  t.above(counts.occluded, 5)
  t.equal(states, { static = 256 - counts.occluded, occluded = counts.occluded, moving = 32 })
end)

t.test("a VPL fades as a shadow crosses it, where the paper's goes out at once", function()
  local function largest_step(variant)
    local scene, renderer = ms.scene(), ms.renderer { width = 8, height = 8 }
    scene:add { mesh = ms.mesh.plane { size = 2 }, material = { color = 1 } }
    scene:add(ms.light.directional { direction = { 0, -1, 0 }, intensity = 1 })
    local lid = scene:add { mesh = ms.mesh.plane { size = 2 }, moving = true }
    scene.indirect = ms.vpl { variant = variant, count = 4, size = 64 }
    local worst = 0
    for step = 0, 16 do
      lid.position = { step / 8, 1, 0 }
      renderer:render(scene, INDIRECT)
      local flux = 0
      for _, vpl in ipairs(renderer:vpls()) do flux = flux + (vpl.state ~= "moving" and vpl.flux.x or 0) end
      worst = math.max(worst, math.abs(flux - 2 * step / 8))
    end
    return worst
  end
  t.below(largest_step "improved", 0.07)
  t.above(largest_step "published", 0.7)
end)

t.test("only the maps that can see a moving object are redrawn, with fewer triangles than it has", function()
  local scene, ball = corner_with_ball()
  local renderer = small()
  ball.mesh = ms.mesh.sphere { radius = 0.1, segments = 64 }
  renderer:render(scene, INDIRECT)
  ball.position = { -1.5, 0.2, -1.5 }
  renderer:render(scene, INDIRECT)
  ball.position.y = 0.25
  renderer:render(scene, INDIRECT)
  local maps = renderer.stats.shadow_maps_drawn
  t.above(maps, 100)
  t.below(maps, 240)
  t.below(renderer.stats.light_triangles, maps * ball.mesh.triangles / 10)
  renderer:render(scene, INDIRECT)
  t.equal(renderer.stats.light_triangles, 0)
end)

t.test("moving_visibility keeps a moving object's light in its room", function()
  local scene = ms.scene { camera = { position = { 3.5, 0.3, 1 }, target = { 0, 0, 0 }, fov = 80 } }
  scene:add { mesh = ms.mesh.box { size = { 8, 3, 4 } } }
  scene:add { mesh = ms.mesh.box { size = { 0.2, 3, 4 } } }
  scene:add { mesh = sphere, position = { -2, 0, 0 }, moving = true }
  scene:add(ms.light.point { position = { -1, 0.5, 0 }, intensity = 10 })
  scene.indirect = ms.vpl { count = 64, size = 128 }
  local renderer = small()
  local leak = t.mean(renderer:render(scene, INDIRECT))
  t.above(leak, 1e-4)
  scene.indirect.moving_visibility = true
  t.below(t.mean(renderer:render(scene, INDIRECT)), 0.02 * leak)
end)

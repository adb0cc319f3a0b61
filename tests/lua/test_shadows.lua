-- The shadow techniques and filters.
local ms = require "moonshadow"
local t = require "support"
local worlds = require "worlds"

local renderer = ms.renderer { width = 240, height = 160 }
local SHADOW = { output = "shadow" }

local function error_of(scene, light, shadow, truth)
  light.shadow = shadow
  return ms.compare(renderer:render(scene, SHADOW), truth or renderer:trace(scene, SHADOW)).mae
end

t.test("on random scenes the automatic map is never more than 10% worse than the plain one", function()
  local large, plain_sum, warped_sum = ms.renderer { width = 400, height = 250 }, 0, 0
  for seed = 1, tonumber(os.getenv "MOONSHADOW_SEEDS" or 30) do
    local scene, sun = worlds.random(seed)
    local truth, errors = large:trace(scene, SHADOW), {}
    for i, technique in ipairs { ms.shadow.map, ms.shadow.view_dependent } do
      sun.shadow = technique { size = 256, filter = "hard" }
      errors[i] = ms.compare(large:render(scene, SHADOW), truth).mae
    end
    t.below(errors[2], 1.1 * errors[1], "the error for seed " .. seed)
    plain_sum, warped_sum = plain_sum + errors[1], warped_sum + errors[2]
  end
  t.below(warped_sum, 0.75 * plain_sum)
end)

t.test("as published, a texel is where the eye sees the point's shadow on the plane", function()
  local scene = ms.scene { camera = { position = { 0, 3, 4 }, target = { 0, 0, 0 }, fov = 40 } }
  scene:add { mesh = ms.mesh.plane { size = 100 } }
  scene:add { mesh = ms.mesh.plane { size = 100 }, position = { 0, 50, 0 }, scale = 3 }
  local shadow = ms.shadow.view_dependent { variant = "published", size = 240, filter = "hard" }
  shadow.plane = ms.shadow.plane()
  scene:add(ms.light.directional { direction = { 0.3, -1, 0.2 }, shadow = shadow })
  local square = ms.renderer { width = 240, height = 240 }
  local texels = square:render(scene, { output = "texels" })
  t.equal(square.stats.warnings, {})
  for _, at in ipairs { { 10, 10 }, { 230, 10 }, { 120, 120 }, { 10, 230 } } do
    -- One texel a pixel is green, here in shadow.
    t.near(select(2, texels:pixel(at[1], at[2])), 0.3 * 0.7, 0.01)
    t.near(texels:pixel(at[1], at[2]), 0.3 * 0.1, 0.01)
  end
end)

t.test("region adjustment lowers the error of the published and the standard map", function()
  local scene, sun = worlds.yard "directional"
  for _, technique in ipairs { ms.shadow.map, ms.shadow.view_dependent } do
    local function at(fit)
      local shadow = technique { variant = "published", size = 128, fit = fit, filter = "hard", bias = 0.25 }
      return error_of(scene, sun, shadow)
    end
    t.below(at(true), 0.9 * at(false))
  end
end)

t.test("a view-dependent map stays right where the thesis is undefined", function()
  local cases = {
    ["the eye in the plane"] = { plane = { height = 4 } },
    ["the eye under the plane"] = { plane = { height = 9 } },
    ["the sun in the plane"] = { plane = { normal = { 1.2, 1, 0 } } },
    ["receivers behind the eye"] = { plane = { height = -30 }, direction = { 0.5, -1, 2 } },
    ["the horizon in view"] = { plane = {}, position = { 0, 0.6, 6 } },
  }
  for name, case in pairs(cases) do
    for _, variant in ipairs { "published", "improved" } do
      local scene, sun = worlds.yard "directional"
      sun.direction = case.direction or sun.direction
      scene.camera.position = case.position or scene.camera.position
      local fields = { variant = variant, plane = ms.shadow.plane(case.plane), filter = "hard" }
      local limit = variant == "published" and 0.01 or 0.002
      t.below(error_of(scene, sun, ms.shadow.view_dependent(fields)), limit, name .. ", " .. variant)
    end
  end
end)

t.test("the error does not jump as the camera sinks through the plane", function()
  local scene, sun = worlds.random(4)
  local height = scene.camera.position.y
  for _, plane in ipairs { "auto", ms.shadow.plane { height = height } } do
    local last
    for step = -6, 6 do
      scene.camera.position.y = height * (1 - step / 40)
      local now = error_of(scene, sun, ms.shadow.view_dependent { plane = plane, size = 64 })
      t.below(math.abs(now / (last or now) - 1), 0.15, "the change at step " .. step)
      last = now
    end
  end
end)

t.test("a list of planes serves a floor and a wall with a tile each", function()
  local scene, sun = worlds.yard "directional"
  scene:add { mesh = ms.mesh.plane { size = 20 }, position = { 0, 0, -0.9 }, rotation = { 90, 0, 0 } }
  sun.direction = { 0.6, -0.7, -1 }
  local planes = { ms.shadow.plane(), ms.shadow.plane { normal = { 0, 0, 1 }, point = { 0, 0, -0.9 } } }
  t.below(error_of(scene, sun, ms.shadow.view_dependent { plane = planes, filter = "hard" }), 0.002)
  local tiles = renderer:shadow_tiles()
  t.equal({ #tiles, tiles[1].plane.normal.y, tiles[2].plane.normal.z }, { 2, 1, 1 })
end)

t.test("reuse redraws only when casters or the light move, or the map no longer serves", function()
  local scene, sun = worlds.random(4)
  sun.shadow = ms.shadow.view_dependent { reuse = 0.3, filter = "hard" }
  local function drawn()
    t.below(error_of(scene, sun, sun.shadow), 0.01)
    return renderer.stats.shadow_maps_drawn
  end
  t.equal(drawn(), 1)
  scene.camera.position.x = scene.camera.position.x + 0.02
  t.equal(drawn(), 0)
  sun.direction.x = sun.direction.x + 0.01
  t.equal(drawn(), 1)
  scene.objects[2].position.y = 3
  t.equal(drawn(), 1)
  scene.camera.position = scene.camera.position * { -0.5, 0.5, -0.5 }
  t.equal(drawn(), 1)
  sun.shadow.reuse = false
  drawn()
  scene.camera.position.x = scene.camera.position.x + 0.02
  t.equal(drawn(), 1)
end)

t.test("an unchanged map is not redrawn, and one with a fixed fit redraws only its moving casters", function()
  local scene, sun = worlds.yard("directional", ms.shadow.map { fit = false })
  local cube = scene:add { mesh = ms.mesh.box(), position = { 0, 1, 2 }, moving = true }
  local first = renderer:render(scene)
  renderer:render(scene)
  t.equal({ renderer.stats.shadow_maps_drawn, renderer.stats.light_triangles }, { 0, 0 })
  cube.position.x = 2
  local moved = renderer:render(scene)
  t.equal({ renderer.stats.shadow_maps_drawn, renderer.stats.light_triangles }, { 1, 12 })
  t.equal(ms.compare(moved, ms.renderer { width = 240, height = 160 }:render(scene)).mae, 0)
  cube.position.x = 0
  t.equal(ms.compare(renderer:render(scene), first).mae, 0)
  scene.objects[2].position.x = -2
  t.below(error_of(scene, sun, sun.shadow), 0.01)
  t.contains(renderer.stats.warnings[1], "moving = true")
end)

t.test("the geometric filter beats one tap under every light, and is no worse on a mesh finer than a texel", function()
  for _, kind in ipairs { "directional", "spot", "point" } do
    local scene, light = worlds.yard(kind)
    scene.objects[3].mesh = ms.mesh.sphere { radius = 0.6, segments = 12 }
    local function at(filter)
      light.shadow = ms.shadow.map { size = 96, filter = filter }
      return t.score(scene, "shadow", 400, 270).mae
    end
    t.below(at "geometric", 0.6 * at "hard", kind)
    for _, segments in ipairs { 60, 300 } do
      scene.objects[2].mesh = ms.mesh.torus { segments = segments }
      scene.objects[3].mesh = ms.mesh.sphere { segments = segments }
      t.below(at "geometric", at "hard", kind .. ", " .. segments)
    end
  end
end)

t.test("pcss is at least twice as close to the traced soft shadow as any fixed kernel", function()
  local map, warped = ms.shadow.map, ms.shadow.view_dependent
  for _, case in ipairs { { "directional", map }, { "directional", warped }, { "spot", map } } do
    local scene, light = worlds.yard(case[1])
    scene.objects[3].position = { -1.5, 3.2, 2 }
    scene:add { mesh = ms.mesh.box { size = { 2, 0.1, 0.6 } }, position = { 1.5, 0.35, 2.5 } }
    light[case[1] == "spot" and "radius" or "angular_radius"] = case[1] == "spot" and 0.3 or 5
    local truth, best = renderer:trace(scene, { output = "shadow", samples = 64 }), 1
    for _, kernel in ipairs { 1, 5, 9, 15 } do
      best = math.min(best, error_of(scene, light, case[2] { size = 256, kernel = kernel }, truth))
    end
    t.below(error_of(scene, light, case[2] { size = 256, filter = "pcss" }, truth), best / 2, case[1])
  end
end)

t.test("eight lights at once each have their own shadow", function()
  local scene = worlds.yard("directional", ms.shadow.view_dependent { size = 512, filter = "hard" })
  for i = 1, 7 do
    local light = ms.light[i % 4 == 0 and "point" or "spot"] { position = { 4 * math.cos(i), 4, 4 * math.sin(i) } }
    scene:add(light).shadow = ms.shadow.map { size = 512, filter = "hard" }
  end
  local errors, used = t.score(scene, "direct")
  t.below(errors.relative, 0.005)
  t.equal(used.stats.shadow_maps_drawn, 8)
end)

t.test("objects can be told to cast or to receive no shadow", function()
  local scene, sun = worlds.yard "directional"
  local shadowed = t.mean(renderer:render(scene, SHADOW))
  for _, change in ipairs { { 2, "casts_shadow" }, { 1, "receives_shadow" } } do
    scene.objects[change[1]][change[2]] = false
    t.below(error_of(scene, sun, sun.shadow), 0.002)
    t.above(t.mean(renderer:render(scene, SHADOW)), shadowed + 0.005)
    scene.objects[change[1]][change[2]] = true
  end
end)

t.test("a given bias lights exactly what lies nearer than that behind its caster", function()
  local scene = ms.scene { camera = { position = { 0, 0.1, 0 }, target = { 0, 0, 0 }, height = 0.5 } }
  scene:add { mesh = ms.mesh.plane() }
  scene:add { mesh = ms.mesh.plane { size = 4 }, position = { 0, 0.5, 0 } }
  local sun = scene:add(ms.light.directional { direction = { 0, -1, 0 } })
  for bias, expected in pairs { [0.49] = 0, [0.51] = 1 } do
    sun.shadow.bias = bias
    t.near(t.mean(renderer:render(scene, SHADOW)), expected, 1e-5)
  end
end)

t.test("the lesson's bias keeps the floor clean, and its map shows the teapot nearer than the floor", function()
  local function lesson(values) return t.score(ms.load_scene("scenes/lesson.lua", values), "shadow") end
  local whole, used = lesson {}
  t.above(lesson { depth_bias = false }.mae, 10 * whole.mae)
  t.below(lesson { variant = "improved" }.mae, whole.mae / 2)
  local map = used:shadow_map()
  t.equal({ map.width, map.height }, { 1024, 1024 })
  t.below(map:pixel(512, 470), map:pixel(20, 470) - 0.05)
end)

t.test("the lesson's variant keeps the floor clean under a sun and a point light, which the lesson lacks", function()
  for _, kind in ipairs { "directional", "point" } do
    local scene, light = worlds.yard(kind)
    t.below(error_of(scene, light, ms.shadow.map { variant = "published" }), 0.01, kind)
  end
end)

t.test("a terrain is left out of the map only while it shadows nothing that the camera can see", function()
  local function rolling(u, v) return { 20 * u - 10, 0.4 * math.sin(12 * u), 10 - 20 * v } end
  local scene, sun = worlds.yard("directional", ms.shadow.map { filter = "hard" })
  scene.objects[1].mesh = ms.mesh.parametric { position = rolling }
  local function terrain_is_drawn()
    t.below(error_of(scene, sun, sun.shadow), 0.004)
    return renderer.stats.light_triangles > 12 + scene.objects[3].mesh.triangles
  end
  assert(not terrain_is_drawn())
  sun.direction = { 1, -0.2, 0 } -- lower than its slopes
  assert(terrain_is_drawn())
  sun.direction = { 0.2, -1, -1 }
  local ledge = scene:add { mesh = ms.mesh.plane { size = 30 }, position = { 0, -3, -20 }, casts_shadow = false }
  ledge.scale = 0.5
  assert(terrain_is_drawn())
  scene.camera.position, ledge.position = { 0, -1.5, 8 }, { 0, -3, 0 } -- under it
  assert(terrain_is_drawn())
end)

t.test("a custom projection gets the stock filters and bias, wherever the scene is", function()
  for _, shift in ipairs { 0, 10000 } do
    local scene, sun = worlds.yard("directional", nil, 1, shift)
    sun.direction = { 0, -1, 0 }
    local function from_above(view)
      t.equal({ view.light, view.bounds.size.x }, { sun, 20 })
      t.near(view.camera.fov, 50, 1e-4)
      local c = view.bounds.center
      return { { 0.2, 0, 0, -0.2 * c.x }, { 0, 0, 0.2, -0.2 * c.z }, { 0, -0.2, 0, 0.2 * c.y }, { 0, 0, 0, 1 } }
    end
    t.below(error_of(scene, sun, ms.shadow.custom { projection = from_above, filter = "geometric" }), 0.0005)
    sun.shadow.projection = function() return { 1, 2, 3 } end
    t.raises(function() renderer:render(scene) end, "test_shadows.lua:", "four rows of four")
  end
end)

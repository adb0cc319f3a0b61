-- What `renderer.stats` and a benchmark say of caches and of choices.
local ms = require "moonshadow"
local t = require "support"

local function yard(shadow)
  local scene = ms.scene()
  scene:add { mesh = ms.mesh.box {}, scale = { 40, 0.1, 40 }, position = { 0, -0.55, 0 } }
  for z = -16, 16, 8 do scene:add { mesh = ms.mesh.box {}, position = { z % 3, 0, z } } end
  scene:add(ms.light.directional { direction = { 0.1, -1, 0 }, shadow = shadow })
  return scene, ms.renderer { width = 48, height = 36 }
end

t.test("a benchmark counts the timed frames in which each pass came from a cache", function()
  local scene, renderer = yard(ms.shadow.map { size = 64 })
  renderer:render(scene)
  t.equal(renderer.stats.cached, {})
  t.equal(renderer:benchmark(scene, { frames = 3 }).cached, { shadow = 3 })
  t.equal(renderer.stats.cached, { "shadow" })
  local box = scene:add { mesh = ms.mesh.box {}, moving = true }
  function scene.update(_, time) box.position.y = math.min(time, 2.5 / 60) end
  t.equal(renderer:benchmark(scene, { frames = 3, time = 0 }).cached, {})
  t.equal(renderer:benchmark(scene, { frames = 5, time = 0 }).cached, { shadow = 2 })
end)

t.test("a benchmark names cached VPLs and bakes, and nothing once caching is off", function()
  local scene, renderer = yard(ms.shadow.map { size = 64 })
  scene.indirect = ms.vpl { count = 4, size = 16, map_size = 8 }
  t.equal(renderer:benchmark(scene, { frames = 2 }).cached, { shadow = 2, ["static VPLs"] = 2, ["VPL maps"] = 2 })
  scene.indirect.cache = false
  t.equal(renderer:benchmark(scene, { frames = 2 }).cached, {})
  local sky = ms.scene { environment = ms.environment { color = 1 }, transfer = ms.prt { samples = 64, cache = false } }
  sky:add { mesh = ms.mesh.box {} }
  t.equal(renderer:benchmark(sky, { frames = 2 }).cached, { bake = 2, environment = 2 })
end)

t.test("the stats say whether a view-dependent map is plain or warped", function()
  local street = { view = "avenue-street", technique = "view_dependent", size = 64 }
  local scene = ms.load_scene("scenes/measuring.lua", street)
  local renderer = ms.renderer { width = 96, height = 54 }
  renderer:render(scene)
  t.equal(renderer.stats.choices, { "light 1: view_dependent chose a warped map" })
  -- An orthographic view along the light needs the same density everywhere.
  scene = yard(ms.shadow.view_dependent { size = 64 })
  scene.camera = ms.camera { position = { -3, 30, 0 }, target = { 0, 0, 0 }, up = { 0, 0, 1 }, height = 20 }
  renderer:render(scene)
  t.equal(renderer.stats.choices, { "light 1: view_dependent chose the plain map" })
  t.equal(renderer.stats.warnings, {})
  scene.lights[1].shadow = ms.shadow.map { size = 64 }
  renderer:render(scene)
  t.equal(renderer.stats.choices, {})
end)

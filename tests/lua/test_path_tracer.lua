-- The path tracer with `bounces`, against closed forms and against truths that were traced elsewhere.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 12, height = 8 }

local function traced(scene, output, bounces, samples)
  return t.mean(renderer:trace(scene, { output = output, bounces = bounces, samples = samples or 128 }))
end

local function inside(mesh, material)
  local scene = ms.scene { camera = { position = { 0.1, 0.2, 0.3 }, target = { 1, 0, -1 }, fov = 90 } }
  return scene, scene:add { mesh = mesh, material = material }
end

-- A floor of colour 0.5, seen from just above the origin.
local function floor()
  local scene = ms.scene { camera = { position = { 0, 0.01, 0 }, target = { 0, 0, 0 }, height = 0.001 } }
  scene:add { mesh = ms.mesh.plane { size = 100 }, material = { color = 0.5 } }
  return scene
end

t.test("a closed box of colour 0.8 and emission 0.2 shows the sum of a geometric series, at any scale", function()
  for _, size in ipairs { 2, 2000 } do
    local scene = inside(ms.mesh.box { size = size }, { color = 0.8, emission = 0.2 })
    for bounces, wanted in pairs { [0] = 0.2, [1] = 0.36, [2] = 0.488, all = 1 } do
      t.near(traced(scene, "color", bounces) / wanted, 1, 0.015)
    end
    t.near(traced(scene, "indirect", 2), 0.288, 0.004)
  end
end)

t.test("in a sphere, each bounce of a lamp is the last times the colour, for any lamp", function()
  local lamps = {
    { ms.light.point { position = { 0, 0, 0 }, intensity = 4 * math.pi }, 1 },
    { ms.light.point { position = { 0, 1.95, 0 }, intensity = 4 * math.pi }, 1 },
    { ms.light.point { position = { 0, 0.5, 0 }, intensity = 4 * math.pi, radius = 0.3 }, 1 },
    { ms.light.spot { position = { 0, 0, 0 }, target = { 0, 1, 0 }, angle = 60, intensity = 4 * math.pi }, 0.25 },
  }
  local scene = inside(ms.mesh.sphere { radius = 2, segments = 96 }, { color = 0.6 })
  for _, lamp in ipairs(lamps) do
    scene:add(lamp[1])
    t.near(traced(scene, "indirect", 1) / lamp[2], 0.36, 0.006)
    t.near(traced(scene, "indirect", "all") / lamp[2], 0.36 / 0.4, 0.02)
    scene:remove(lamp[1])
  end
  for _, lamp in ipairs(lamps) do scene:add(lamp[1]) end
  t.near(traced(scene, "indirect", 2) / 3.25, 0.36 * 1.6, 0.01)
end)

t.test("an emissive disc lights a floor by its form factor, from either side, cut out or casting no shadow", function()
  local scene = floor()
  local mesh = ms.mesh.lathe { profile = { { 0, 0 }, { 0.1, 0 } }, segments = 128 }
  local disc = scene:add { mesh = mesh, position = { 0, 1, 0 }, material = { color = 0, emission = 100 } }
  local wanted = 0.5 * 100 * 0.01 / 1.01
  for _, turn in ipairs { 0, 180 } do
    disc.rotation.x, disc.casts_shadow = turn, turn == 0
    local image = renderer:trace(scene, { output = "indirect", bounces = 1, samples = 16 })
    t.near(t.mean(image) / wanted, 1, 0.005)
    t.below(image.noise, 0.01, "the noise of a small emitter, which rays would seldom find by chance")
  end
  disc.material.texture = ms.image.new { width = 2, height = 1, pixel = function(x) return 1, 1, 1, x end }
  t.near(traced(scene, "indirect", 1) / wanted, 0.5, 0.01)
  t.equal({ traced(scene, "indirect", 0), traced(scene, "indirect", nil) }, { 0, 0 })
end)

t.test("white surfaces vanish under an even sky with all bounces, and are darker with none", function()
  local scene = ms.scene { camera = { position = { 0, 3, 1 }, target = { 0, 0, 0 } }, environment = ms.environment {} }
  scene:add { mesh = ms.mesh.plane(), material = { color = 1 } }
  for x = -1, 1, 2 do scene:add { mesh = ms.mesh.box(), position = { 0.8 * x, 0.5, 0 }, material = { color = 1 } } end
  t.near(traced(scene, "color", "all"), 1, 0.003)
  t.below(traced(scene, "environment", 0), 0.9)
end)

t.test("a sky with one bright texel is aimed at", function()
  local scene = floor()
  local function texel(x, y) return table.unpack(x == 5 and y == 0 and { 1e4, 1e4, 1e4 } or { 1, 1, 1 }) end
  scene.environment = ms.environment { file = ms.image.new { width = 64, height = 32, pixel = texel } }
  local image = renderer:trace(scene, { output = "environment", bounces = 0 })
  t.near(t.mean(image) / (0.5 * (1 + 9999 * math.sin(math.pi / 32) ^ 2 / 64)), 1, 0.01)
  t.below(image.noise, 0.02)
end)

local function room(gap)
  local scene = ms.scene { camera = { position = { 0, 2.5, 3.8 }, target = { 0, 1, -2 }, fov = 80 } }
  scene:add { mesh = ms.mesh.box { size = { 8, 4, 8 } }, position = { 0, 2, 0 }, material = { color = 0.6 } }
  scene:add { mesh = ms.mesh.box { size = 2 }, position = { -1, 1, -1 } }
  scene:add(ms.light.point { position = { 0, 4 - gap, -1 }, intensity = 10 })
  return scene
end

t.test("with `bounces` no slot and no ambient light matters, and the colour is the sum of its terms", function()
  local scene, request = room(1), { bounces = 2, samples = 8, cache = false }
  local plain = renderer:trace(scene, request)
  scene.ambient, scene.indirect, scene.transfer = 0.5, ms.vpl {}, ms.prt { bounces = 3 }
  scene.lights[1].shadow = false
  t.equal(ms.compare(renderer:trace(scene, request), plain).mae, 0)
  t.near(t.mean(plain), traced(scene, "direct", 2) + traced(scene, "indirect", 2, 8), 1e-5)
  t.near(traced(scene, "indirect", nil) / traced(scene, "indirect", 1), 1, 1e-4)
end)

t.test("an image's noise is within 30% of its error against a converged one", function()
  local skylit = room(1)
  skylit.objects[1].mesh, skylit.environment = ms.mesh.plane(), ms.environment {}
  skylit.objects[1].position = { 0, 0, 0 }
  local soft = room(1)
  soft.lights[1].radius = 0.8
  local cases = {
    { room(1), "indirect", "all" }, { room(0.1), "indirect", 1 }, { skylit, "environment", 1 }, { soft, "shadow" },
  }
  local wide = ms.renderer { width = 24, height = 16 }
  for _, case in ipairs(cases) do
    local converged = wide:trace(case[1], { output = case[2], bounces = case[3], samples = 512, seed = 9 })
    local noise, error = 0, 0
    for seed = 1, 3 do
      local image = wide:trace(case[1], { output = case[2], bounces = case[3], samples = 8 << seed, seed = seed })
      noise, error = noise + image.noise, error + ms.compare(image, converged).relative
    end
    t.near(noise / error, 1, 0.3)
  end
  t.equal({ wide:trace(room(1), { output = "direct" }).noise, wide:render(room(1)).noise }, { 0 })
end)

t.test("`noise` traces until it is reached, and says when `samples` stopped it first", function()
  local scene = room(1)
  local image = renderer:trace(scene, { output = "indirect", bounces = "all", noise = 0.03 })
  t.below(image.noise, 0.03)
  t.above(image.noise, 0.02)
  t.equal(renderer.stats.warnings, {})
  t.above(renderer:trace(scene, { output = "indirect", bounces = "all", noise = 0.01, samples = 8 }).noise, 0.05)
  t.contains(renderer.stats.warnings[1], "raise 'samples'")
end)

t.test("a bulb just under the ceiling is traced with little noise, and a noisy default trace says so", function()
  t.below(renderer:trace(room(0.1), { output = "indirect" }).noise, 0.08)
  local scene = room(1)
  local function pane(x, y) return 1, 1, 1, x == 3 and y == 3 and 0 or 1 end
  scene.objects[1].material.texture = ms.image.new { width = 8, height = 8, pixel = pane }
  scene.environment = ms.environment {}
  t.above(renderer:trace(scene, { output = "environment" }).noise, 0.1)
  t.contains(renderer.stats.warnings[1], "'noise'")
end)

t.test("a room that loses no light has no answer, and says so", function()
  local scene = inside(ms.mesh.box { size = 2 }, { color = 1.1, emission = 0.1 })
  t.finite((ms.renderer { width = 2, height = 2 }):trace(scene, { bounces = "all", samples = 4 }))
  local one = ms.renderer { width = 1, height = 1 }
  one:trace(scene, { bounces = "all", samples = 4 })
  t.contains(one.stats.warnings[1], "no finite answer")
end)

t.test("a seed gives the same image for any number of threads, and another seed gives another", function()
  local folder = t.folder()
  local command = "XDG_CACHE_HOME=$PWD/%s MOONSHADOW_THREADS=%d %s render scenes/corner.lua --bounces all --noise 0.1 "
    .. "--size 40x30 --seed %d -o %s.pfm"
  for name, run in pairs { a = { 1, 7 }, b = { 5, 7 }, c = { 5, 8 } } do
    t.equal(t.shell(folder, command:format(name, run[1], t.quote(t.program), run[2], name)).status, 0)
  end
  assert(t.read(folder .. "/a.pfm") == t.read(folder .. "/b.pfm"))
  assert(t.read(folder .. "/a.pfm") ~= t.read(folder .. "/c.pfm"))
  t.raises(function() renderer:trace(room(1), { bounces = "many" }) end, "bounces", '"all"')
end)

t.test("a fine texture has the albedo of its mean, as drawn and as traced", function()
  local scene = ms.scene { camera = { position = { 0, 3, 3 }, target = { 0, 0, 0 }, fov = 30 } }
  local texture = ms.image.new { width = 256, height = 256, pixel = function(x, y) return (x + y) % 2, 0.2, 1 end }
  scene:add { mesh = ms.mesh.plane(), material = { color = 0.8, texture = texture } }
  local half = ms.image.new { width = 12, height = 8, pixel = function() return 0.4, 0.16, 0.8 end }
  t.below(ms.compare(renderer:render(scene, { output = "albedo" }), half).relative, 0.01)
  t.below(ms.compare(renderer:trace(scene, { output = "albedo" }), half).relative, 0.001)
end)

t.test("the renderer and the tracer agree on the albedo of textured Sponza within 2%", function()
  local scene = ms.scene { camera = { position = { -11, 2, 0.6 }, target = { 4, 4.2, -0.6 }, fov = 62 } }
  scene:add { mesh = ms.mesh.load(t.data "models/sponza/sponza.3ds") }
  t.below(t.score(scene, "albedo", 160, 90).relative, 0.02)
end)

t.test("bounced sunlight in Sponza's atrium matches the reference in blocks of 10 x 10 pixels", function()
  local scene = ms.scene { camera = { position = { -11, 2, 0.6 }, target = { 4, 4.2, -0.6 }, fov = 62 } }
  scene:add { mesh = ms.mesh.load(t.data "models/sponza/clay.obj", { smooth = 0 }), material = { color = 0.6 } }
  scene:add(ms.light.directional { direction = { 0.25, -1, 0.22 }, intensity = 14 })
  local function blocks(image)
    local function mean(x, y) return table.unpack { t.mean(image, { 10 * x, 10 * y, 10, 10 }), 0, 0 } end
    return ms.image.new { width = 16, height = 9, pixel = mean }
  end
  local sponza = ms.renderer { width = 160, height = 90 }
  local image = sponza:trace(scene, { output = "indirect", bounces = "all", samples = 24 })
  local reference = ms.image.load(t.data "scenes/truth/sponza-atrium-all-bounces.pfm")
  t.below(ms.compare(blocks(image), blocks(reference)).relative, 0.035)
end)

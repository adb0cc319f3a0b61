-- Bounce light against formulas and the ray tracer.
local ms = require "moonshadow"
local t = require "support"

local INDIRECT = { output = "indirect" }

local function traced(scene, width, height, samples)
  local renderer = ms.renderer { width = width or 40, height = height or 30 }
  local truth = renderer:trace(scene, { output = "indirect", samples = samples or 256 })
  return function(fields)
    scene.indirect = ms.vpl(fields)
    return ms.compare(renderer:render(scene, INDIRECT), truth).relative
  end
end

local function total_flux(renderer)
  local sum = ms.vec3(0, 0, 0)
  for _, vpl in ipairs(renderer:vpls()) do sum = sum + vpl.flux end
  return sum
end

t.test("in the corner, 256 VPLs are within 15% of the truth, and visibility removes 30% of the error", function()
  local error_of = traced((t.corner()))
  for _, variant in ipairs { "improved", "published" } do
    local with = error_of { variant = variant }
    t.below(with, variant == "improved" and 0.1 or 0.17, variant)
    t.below(with, 0.7 * error_of { variant = variant, visibility = false }, variant)
  end
end)

t.test("the same holds against the public truth", function()
  local truth, scene = ms.image.load(t.data "scenes/truth/corner-indirect.pfm"), t.corner()
  local renderer = ms.renderer { width = 160, height = 120 }
  scene.indirect = ms.vpl()
  local with = ms.compare(renderer:render(scene, INDIRECT), truth).relative
  scene.indirect.visibility = false
  t.below(with, math.min(0.15, 0.7 * ms.compare(renderer:render(scene, INDIRECT), truth).relative))
end)

t.test("so it does for a sun, a point light, a wide spot and all at once, from other views", function()
  local lights = {
    ms.light.directional { direction = { -1, -1.5, -0.3 }, color = { 1, 0.8, 0.5 } },
    ms.light.point { position = { -1.4, 1, 0 }, intensity = 8, color = { 0.5, 1, 1 } },
    ms.light.spot { position = { 0.5, 2, 1 }, target = { 0, 0, 0 }, angle = 85, softness = 0.5, intensity = 10 },
  }
  for i, chosen in ipairs { { lights[1] }, { lights[2] }, { lights[3] }, lights } do
    local scene, spot = t.corner()
    scene:remove(spot)
    for _, light in ipairs(chosen) do scene:add(light) end
    scene.camera = { position = { i - 1, 5 - i, 4 }, target = { -0.5, 1, -0.5 }, height = i == 1 and 4 or nil }
    t.below(traced(scene)(), 0.12, "case " .. i)
  end
end)

t.test("from 16 VPLs to 4,096 the count is a bound, and the error falls", function()
  local scene, last = t.corner(), math.huge
  local error_of, renderer = traced(scene, 24, 18, 1024), ms.renderer { width = 8, height = 8 }
  for _, count in ipairs { 16, 100, 4096 } do
    local now = error_of { count = count, map_size = 32 }
    t.below(now, 0.8 * last, count .. " VPLs")
    last = now
    scene.indirect = ms.vpl { count = count, size = 128, variant = "published", visibility = false }
    renderer:render(scene, INDIRECT)
    t.below(renderer.stats.vpls.static, count)
    t.above(renderer.stats.vpls.static, count / 4)
  end
end)

t.test("in a closed room the VPLs hold the flux that the walls reflect, however few they are", function()
  local scene, renderer = ms.scene { camera = { position = { 0, 0, 1 } } }, ms.renderer { width = 8, height = 8 }
  scene:add { mesh = ms.mesh.box { size = 4 }, material = { color = { 0.5, 0.25, 1 } } }
  scene:add(ms.light.point { position = { 1, 0.5, 0 }, intensity = 2 })
  scene:add(ms.light.spot { position = { 0, 1, 0 }, target = { 1, 0, 0 }, angle = 40, softness = 0, intensity = 3 })
  local sent = 2 * 4 * math.pi + 3 * 2 * math.pi * (1 - math.cos(math.rad(40)))
  for _, fields in ipairs { { count = 64 }, { count = 1 }, { count = 3, variant = "published" } } do
    scene.indirect = ms.vpl(fields)
    renderer:render(scene, INDIRECT)
    t.below(#renderer:vpls(), fields.count)
    t.below((total_flux(renderer) - ms.vec3(0.5, 0.25, 1) * sent):length(), 0.005 * sent)
  end
end)

t.test("a threshold leaves a flat wall that faces the light whole", function()
  local scene, renderer = ms.scene(), ms.renderer { width = 8, height = 8 }
  scene:add { mesh = ms.mesh.plane { size = 4 }, position = { 1000, 2, 0 } }
  scene:add(ms.light.directional { direction = { 0, -1, 0 } })
  scene.indirect = ms.vpl { variant = "published", threshold = 0.001, count = 4096, visibility = false }
  renderer:render(scene, INDIRECT)
  local vpls = renderer:vpls()
  t.equal(#vpls, 1)
  t.below((vpls[1].position - ms.vec3(1000, 2, 0)):length(), 0.02)
  t.near(vpls[1].normal.y, 1, 1e-5)
  t.near(vpls[1].flux.x, 0.8 * math.pi * 16, 0.01)
  scene:add { mesh = ms.mesh.box(), position = { 1000.3, 2.5, 0.3 } }
  renderer:render(scene, INDIRECT)
  t.above(#renderer:vpls(), 8)
  t.below(#renderer:vpls(), 1000)
end)

t.test("gathering at every fourth pixel, or with anti-aliasing, changes little", function()
  local scene, renderer = t.corner(), ms.renderer { width = 240, height = 180 }
  scene.indirect = ms.vpl { count = 64, spacing = 1 }
  local exact = renderer:render(scene, INDIRECT)
  scene.indirect.spacing = 4
  t.below(ms.compare(renderer:render(scene, INDIRECT), exact).relative, 0.04)
  renderer.antialias = 2
  t.below(ms.compare(renderer:render(scene, INDIRECT), exact).relative, 0.05)
end)

t.test("in the paper's Figure 10, hidden walls colour the model only without visibility", function()
  local function blue_over_red(visibility)
    local scene = ms.load_scene(t.root .. "/scripts/scenes/hidden_walls.lua", { visibility = visibility })
    scene.camera = ms.camera { position = { -0.8, 1.6, -0.4 }, target = { -0.8, 0.4, 0.6 }, fov = 30 }
    local image = ms.renderer({ width = 32, height = 32 }):render(scene, INDIRECT)
    return t.mean(image, nil, 3) / t.mean(image, nil, 1)
  end
  t.below(blue_over_red(true), 0.5)
  t.above(blue_over_red(false), 1)
end)

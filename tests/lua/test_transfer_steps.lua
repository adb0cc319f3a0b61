-- Each step of the transfer's bake, in a scene where that step is most of the answer.
local ms = require "moonshadow"
local sky = require "sky_support"
local t = require "support"

local UP, DOWN, ORIGIN = { 0, 1, 0 }, { 0, -1, 0 }, { 0, 0, 0 }
local renderer = sky.probe()

local function legendre(degree, x)
  local before, now = 1, x
  for l = 2, degree do before, now = now, ((2 * l - 1) * x * now - (l - 1) * before) / l end
  return now
end

t.test("a point that sees a cone of sky gets each band that the bake has, and none beyond", function()
  -- From the bottom of this cavity the opening is a cone that holds 0.1 of an even sky's light.
  local edge, cavity = math.sqrt(1 - 0.1), sky.cavity(0.8)
  for _, method in ipairs { "rays", "hemicube" } do
    for _, degree in ipairs { 3, 7 } do
      local scene, band = sky.scene { method = method, samples = 4000, extra_vertices = 0 }, 0
      local function radiance(d) return 1 + legendre(degree, d.y) end
      scene.environment = ms.environment { radiance = radiance, resolution = 64 }
      scene:add { mesh = cavity, baked = false }
      scene:add { mesh = ms.mesh.plane { size = 0.01 }, position = { 0, -0.995, 0 }, material = { color = 1 } }
      for i = 0.5, 100 do
        local cosine = edge + (1 - edge) * i / 100
        band = band + 2 * legendre(degree, cosine) * cosine * (1 - edge) / 100
      end
      for bands, expected in pairs { [degree] = 0.1, [degree + 1] = 0.1 + band } do
        scene.transfer.bands = bands
        t.near(sky.at(renderer, scene, { 0, -0.995, 0 }, UP) / expected, 1, 0.06)
      end
    end
  end
end)

t.test("the lattice, the jittered grid and the hemicube each make their own estimate of a form factor", function()
  local form_factor, found = 4 / math.pi / math.sqrt(2) * math.atan(1 / math.sqrt(2)), {}
  for _, fields in ipairs { {}, { variant = "published" }, { method = "hemicube" } } do
    fields.samples, fields.extra_vertices = 2500, 0
    local scene = sky.scene(fields)
    scene:add { mesh = ms.mesh.plane { size = 0.01 }, material = { color = 1 } }
    scene:add { mesh = ms.mesh.plane { size = 2 }, position = UP, baked = false }
    local light = sky.at(renderer, scene, ORIGIN, UP)
    t.near(light, 1 - form_factor, 0.015)
    for _, other in ipairs(found) do t.above(math.abs(light - other), 1e-5, "the difference of two estimates") end
    found[#found + 1] = light
  end
end)

t.test("a vertex under a pebble darkens the floor around it only as published", function()
  for variant, expected in pairs { improved = 1, published = 0.5 } do
    local scene = sky.scene { variant = variant, extra_vertices = 0 }
    scene:add { mesh = ms.mesh.plane { size = 4, segments = 2 }, material = { color = 1 } }
    scene:add { mesh = ms.mesh.box { size = 0.05 }, baked = false }
    t.near(sky.at(renderer, scene, { 1, 0, 0 }, UP), expected, 0.005) -- halfway to the next vertex
  end
end)

t.test("a back that gets little sky keeps it as published and by hemicubes, but a solid's inside is black", function()
  for _, fields in ipairs { { variant = "published" }, { method = "hemicube" } } do
    fields.samples, fields.extra_vertices = 10000, 0
    local scene = sky.scene(fields)
    scene:add { mesh = sky.cavity(0.96), baked = false } -- its opening is 0.02 of the sky's light
    local patch = { mesh = ms.mesh.plane { size = 0.01 }, position = { 0, -0.995, 0 }, material = { color = 1 } }
    scene:add(patch).rotation = { 180, 0, 0 }
    t.near(sky.at(renderer, scene, { 0, -0.995, 0 }, UP), 0.02, 0.003)
    local box = scene:add { mesh = ms.mesh.box {}, position = { 0, 900, 0 }, material = { color = 1 } }
    t.below(sky.at(renderer, scene, { 0, 899.5, 0 }, UP), 1e-3)
    box.scale = { -1, 1, 1 }
    t.near(sky.at(renderer, scene, { 0, 900.5, 0 }, UP), 1, 1e-3)
    box.scale, box.casts_shadow = 1, false
    t.near(sky.at(renderer, scene, { 0, 899.5, 0 }, UP), 1, 1e-3)
  end
end)

t.test("a floor that is not baked still bounces its colour", function()
  local scene = sky.scene { bounces = 1, extra_vertices = 0 }
  scene:add { mesh = ms.mesh.plane { size = 200 }, material = { color = { 0.5, 0.25, 0 } }, baked = false }
  scene:add { mesh = ms.mesh.plane { size = 0.01 }, position = UP, rotation = { 180, 0, 0 }, material = { color = 1 } }
  t.near({ sky.at(renderer, scene, UP, DOWN) }, { 0.5, 0.25, 0 }, 0.005)
end)

t.test("bounces fill a white cavity whose opening is too small for most probes of its back to find", function()
  local scene = sky.scene { samples = 1000, bounces = 20, bands = 1, extra_vertices = 0 }
  scene:add { mesh = sky.cavity(0.98), material = { color = 1 } }
  scene.camera = ms.camera { position = ORIGIN, target = { 1, -1, 0 }, fov = 90 }
  t.near(t.mean(sky.light(renderer, scene)), 1 - 0.99 ^ 21, 0.03)
end)

t.test("a bare sun's harmonics are damped until they do not ring, but not as published", function()
  local function light_on(variant, normal)
    local scene = sky.scene { variant = variant, samples = 2500, extra_vertices = 0 }
    scene.environment = ms.environment { lights = { ms.light.directional { direction = DOWN } } }
    scene:add { mesh = ms.mesh.box { size = 2 }, material = { color = 1 } }
    return (sky.at(renderer, scene, normal, normal))
  end
  -- Undamped, the first three bands give a surface that faces the sun 1 / 4, 1 / 2 and 5 / 16 of its light.
  t.near(light_on("published", UP), 17 / 16, 0.01)
  t.below(light_on("improved", UP), 1)
end)

t.test("a sun inside the sky's image turns with the sky", function()
  local scene = sky.scene { extra_vertices = 0 }
  local function sunny(d) return d.y > math.cos(math.pi / 16) and 100 or 0 end
  scene.environment = ms.environment { radiance = sunny, resolution = 64, smoothing = 0, rotation = { 0, 0, 90 } }
  scene:add { mesh = ms.mesh.box { size = 2 }, material = { color = 1 } }
  local facing = { -1, 0, 0 }
  t.near(sky.at(renderer, scene, facing, facing) / (100 * math.sin(math.pi / 16) ^ 2), 17 / 16, 0.02)
end)

-- Spherical harmonics, and the sky without a bake, drawn and traced.
local ms = require "moonshadow"
local sky = require "sky_support"
local t = require "support"

local UP = { 0, 1, 0 }

t.test("the harmonics of all 8 bands are orthonormal", function()
  -- Simpson's rule from pole to pole, and even steps around, which are exact.
  local rings, steps, products = 120, 16, {}
  for i = 1, 64 * 64 do products[i] = 0 end
  for ring = 1, rings - 1 do
    local down = math.pi * ring / rings
    local weight = (2 + ring % 2 * 2) / 3 * math.sin(down) * math.pi / rings * 2 * math.pi / steps
    for step = 1, steps do
      local around = 2 * math.pi * step / steps
      local y = ms.sh.basis({ math.sin(down) * math.cos(around), math.sin(down) * math.sin(around), math.cos(down) }, 8)
      for i = 1, 64 do
        local row, first = 64 * (i - 1), weight * y[i]
        for j = 1, i do products[row + j] = products[row + j] + first * y[j] end
      end
    end
  end
  for i = 1, 64 do
    for j = 1, i do t.near(products[64 * (i - 1) + j], i == j and 1 or 0, 2e-4) end
  end
end)

t.test("a polynomial is projected and evaluated exactly, in grey or in colour", function()
  local d = ms.vec3(2, -3, 6) / 7
  local grey = ms.sh.project(function(v) return 1 + v.x * v.y * v.z - v.z end)
  t.equal(#grey, 16)
  t.near(grey[1], math.sqrt(4 * math.pi), 1e-4)
  t.near(grey[3], -math.sqrt(4 * math.pi / 3), 1e-4)
  t.near(ms.sh.evaluate(grey, d), 1 + d.x * d.y * d.z - d.z, 1e-4)
  t.near(ms.sh.evaluate(ms.sh.project(sky.smooth, 2), d).z, sky.smooth(d)[3], 1e-4)
end)

t.test("rotating coefficients equals projecting the rotated function", function()
  local function lobe(x, y, z) return function(d) return math.exp(2 * (x * d.x + y * d.y + z * d.z)) end end
  local function turn(a, b, degrees)
    local c, s = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
    return a * c - b * s, a * s + b * c
  end
  local x, y, z = 0.48, 0.6, 0.64
  local rotated = ms.sh.rotate(ms.sh.project(lobe(x, y, z), 8), { 30, -70, 125 })
  y, z = turn(y, z, 30)
  z, x = turn(z, x, -70)
  x, y = turn(x, y, 125)
  for i, expected in ipairs(ms.sh.project(lobe(x, y, z), 8)) do t.near(rotated[i], expected, 2e-4) end
end)

t.test("wrong arguments and settings are errors that say what was expected", function()
  t.raises(function() ms.sh.basis(UP, 9) end, "bands", "8")
  t.raises(function() ms.sh.basis { 0, 0, 0 } end, "with some length")
  t.raises(function() ms.sh.evaluate({ 1, 2, 3 }, UP) end, "1, 4, 9")
  t.raises(function() ms.sh.project(function() return 0 / 0 end) end, "finite")
  t.raises(function() ms.prt { bands = 0 } end, "bands")
  t.raises(function() ms.prt { bounces = 1, shadowed = false } end, "shadowed")
  t.raises(function() ms.prt { bounces = 1, variant = "published" } end, "published")
  t.raises(function() ms.environment { lights = { ms.light.point {} } } end, "directional")
  local scene = ms.scene { environment = ms.environment { radiance = function() return -1 end } }
  t.raises(function() sky.probe():render(scene) end, "not negative", "test_environment.lua")
end)

t.test("an open surface under an even sky shows its colour, drawn and traced", function()
  local scene = sky.scene()
  scene.environment.intensity = 2
  scene:add { mesh = ms.mesh.plane {}, material = { color = { 0.1, 0.3, 0.45 } } }
  for _, how in ipairs { "render", "trace" } do
    for _, side in ipairs { 1, -1 } do
      local r, g, b = sky.at(sky.probe(), scene, { 0, 0, 0 }, { 0, side, 0 }, how)
      t.near(r, 0.2, 1e-4)
      t.near(g, 0.6, 1e-4)
      t.near(b, 0.9, 1e-4)
    end
  end
end)

t.test("an open surface gets the sky's first three bands in the shares 1, 2 / 3 and 1 / 4", function()
  local function linear(d) return 0.5 * d.x - 0.3 * d.y + 0.4 * d.z end
  local function quadratic(d) return d.x * d.y - 2 * d.y * d.z + 3 * d.z * d.x + d.x ^ 2 - 2 * d.y ^ 2 + d.z ^ 2 end
  local environment = ms.environment { radiance = function(d) return 5 + linear(d) + quadratic(d) end, resolution = 64 }
  local renderer = sky.probe()
  for _, scene in ipairs { sky.scene(), sky.scene { extra_vertices = 0 } } do
    scene.environment = environment
    -- A triangle whose normal is (2, 3, 6) / 7, around the origin.
    local corners = { { 3, 0, -1 }, { 0, 2, -1 }, { -3, -2, 2 } }
    scene:add { mesh = ms.mesh.new { positions = corners, indices = { 1, 2, 3 } }, material = { color = 1 } }
    for _, n in ipairs { ms.vec3(2, 3, 6) / 7, ms.vec3(2, 3, 6) / -7 } do
      local light = sky.at(renderer, scene, { 0, 0, 0 }, { n.x, n.y, n.z })
      t.near(light, 5 + 2 / 3 * linear(n) + quadratic(n) / 4, 0.005)
    end
  end
end)

t.test("in the tracer's furnace, a white cavity vanishes as bounces grow", function()
  -- From any point of a sphere an opening fills the same share of the view, its share of the area.
  local scene = sky.scene {}
  scene:add { mesh = sky.cavity(0.4), material = { color = 1 } }
  for _, bounces in ipairs { 0, 1, 3, 40 } do
    scene.transfer.bounces = bounces
    t.near(sky.at(sky.probe(), scene, { 0, -1, 0 }, UP, "trace"), 1 - 0.7 ^ (bounces + 1), 0.02)
  end
end)

t.test("a distant area light gives its irradiance, and follows its light from frame to frame", function()
  local scene, renderer = sky.scene(), sky.probe()
  local sun = ms.light.directional { direction = { 0, -1, 0 }, angular_radius = 45 }
  scene.environment = ms.environment { lights = { sun }, smoothing = 0 }
  scene:add { mesh = ms.mesh.plane {}, material = { color = 1 } }
  t.near(sky.at(renderer, scene, { 0, 0, 0 }, UP), 1, 0.03)
  t.near(sky.at(renderer, scene, { 0, 0, 0 }, UP, "trace"), 1, 0.005)
  sun.direction = { 1, -2, 0 }
  t.near(sky.at(renderer, scene, { 0, 0, 0 }, UP), 2 / math.sqrt(5), 0.03)
end)

local AXES = { { 1, 0, 0 }, { -1, 0, 0 }, { 0, 1, 0 }, { 0, -1, 0 }, { 0, 0, 1 }, { 0, 0, -1 } }

t.test("a dim sky with one texel of 100,000 gives no negative light and keeps its mean", function()
  local width, height, row, values = 64, 32, 10, {}
  for i = 0, width * height - 1 do
    local value = i == (height - 1 - row) * width + 20 and 1e5 or 0.1
    values[i + 1] = string.pack("<fff", value, value, value)
  end
  local file = t.folder { ["sky.pfm"] = ("PF\n%d %d\n-1.0\n"):format(width, height) .. table.concat(values) }
  local share = (math.cos(math.pi * row / height) - math.cos(math.pi * (row + 1) / height)) / 2 / width
  for _, bands in ipairs { false, 2, 4, 8 } do
    local scene, renderer, sum = sky.scene(bands and { bands = bands }), sky.probe(), 0
    scene.environment = ms.environment { file = file .. "/sky.pfm" }
    scene:add { mesh = ms.mesh.box { size = 2 }, material = { color = 1 } }
    for _, axis in ipairs(AXES) do
      local light = sky.at(renderer, scene, axis, axis)
      t.above(light, 0.099)
      sum = sum + light
    end
    t.near(sum / 6 / (0.1 + 1e5 * share), 1, 0.06)
  end
end)

t.test("a sky of six colours lights each face as it looks, however the sky and the object are turned", function()
  local COLORS = { { 1, 0, 0 }, { 0, 1, 1 }, { 0, 1, 0 }, { 1, 0, 1 }, { 0, 0, 1 }, { 1, 1, 0 } }
  local function six(d)
    local x, y, z = math.abs(d.x), math.abs(d.y), math.abs(d.z)
    local axis = x > math.max(y, z) and 1 or y > z and 2 or 3
    return COLORS[2 * axis - (d[axis] > 0 and 1 or 0)]
  end
  local form_factor = 4 / math.pi / math.sqrt(2) * math.atan(1 / math.sqrt(2)) -- of a cube's face from its middle
  local environment = ms.environment { radiance = six, resolution = 128 }
  for _, kind in ipairs { "unbaked", "static", "moving" } do
    local scene, renderer = sky.scene(kind ~= "unbaked" and {} or nil), sky.probe()
    scene.environment = environment
    local box = scene:add { mesh = ms.mesh.box { size = 2 }, material = { color = 1 }, moving = kind == "moving" }
    for _, case in ipairs { { { 0, 0, 0 }, 3 }, { { 90, 0, 0 }, 6 }, { { 0, 90, 0 }, 3 }, { { 0, 0, 90 }, 1 } } do
      environment.rotation, box.rotation = case[1], kind == "moving" and { case[1][3], 180, case[1][2] } or nil
      local light = { sky.at(renderer, scene, UP, UP) }
      scene.camera = ms.camera { position = { 0, 2, 0 }, target = { 0, 3, 0 }, fov = 10 }
      local seen = { renderer:render(scene):pixel(1, 1) }
      for c = 1, 3 do
        t.near(seen[c], COLORS[case[2]][c], 1e-3)
        t.near(light[c], form_factor * seen[c] + (1 - form_factor) / 2, 0.02)
      end
    end
  end
end)

t.test("under Phong shading the environment adds to the lights", function()
  local scene, renderer = sky.still_life {}, sky.renderer()
  scene.background = 0
  scene:add(ms.light.directional { direction = { 1, -2, -1 } })
  local sum = t.mean(renderer:render(scene, { output = "direct" })) + t.mean(sky.light(renderer, scene))
  t.near(t.mean(renderer:render(scene)), sum, 1e-4)
end)

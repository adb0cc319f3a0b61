-- The ray tracer against closed forms.
local ms = require "moonshadow"
local t = require "support"

-- A floor of colour 0.5, seen from just above through a tiny orthographic camera over the point (x, 0, 0).
local function floor_at(x)
  local scene = ms.scene { ambient = 0 }
  scene.camera = ms.camera { position = { x, 0.01, 0 }, target = { x, 0, 0 }, height = 0.001 }
  scene:add { mesh = ms.mesh.plane { size = 100 }, material = { color = 0.5 } }
  return scene
end

local function traced(scene, output, samples)
  return t.mean(ms.renderer { width = 4, height = 4 }:trace(scene, { output = output, samples = samples }))
end

t.test("a matte floor shows colour / pi * intensity * cos / distance^2 under a point light", function()
  local scene = floor_at(4)
  scene:add(ms.light.point { position = { 0, 3, 0 }, intensity = 50 })
  t.near(traced(scene, "direct"), 0.5 / math.pi * 50 * 0.6 / 25, 1e-4)
end)

t.test("the penumbra of a straight edge is the visible segment of the sun's disc", function()
  local radius = 2 * math.tan(math.rad(10))
  for _, across in ipairs { -0.8, -0.3, 0, 0.5 } do
    local scene = floor_at(across * radius)
    scene:add { mesh = ms.mesh.plane { size = 20 }, position = { -10, 2, 0 } }
    scene:add(ms.light.directional { direction = { 0, -1, 0 }, angular_radius = 10 })
    local segment = 0.5 + (math.asin(across) + across * math.sqrt(1 - across ^ 2)) / math.pi
    t.near(traced(scene, "shadow", 1024), segment, 0.004)
  end
end)

t.test("a lit disc overhead sends its radiance times the form factor r^2 / (r^2 + h^2)", function()
  local scene = floor_at(0)
  scene.objects[1].casts_shadow = false
  local disc = ms.mesh.lathe { profile = { { 0, 0 }, { 2, 0 } }, segments = 256 }
  scene:add { mesh = disc, position = { 0, 1, 0 }, material = { color = 0.6 } }
  scene:add(ms.light.directional { direction = { 0, 1, 0 } })
  t.near(traced(scene, "indirect", 2048), 0.5 * 0.6 * 4 / 5, 0.001)
end)

t.test("inside a sphere lit from its centre, one bounce is the direct light times the colour", function()
  local scene = ms.scene { camera = { position = { 0, 0, 0 }, target = { 1, 0, 0 }, fov = 20 } }
  scene:add { mesh = ms.mesh.sphere { radius = 2, segments = 128 }, material = { color = 0.7 } }
  scene:add(ms.light.point { position = { 0, 0, 0 }, intensity = 4 * math.pi })
  t.near(traced(scene, "direct"), 0.7, 0.002)
  t.near(traced(scene, "indirect", 256), 0.49, 0.004)
end)

t.test("the traced image is the same for any number of threads", function()
  local folder = t.folder()
  local command = "MOONSHADOW_THREADS=%d %s render scenes/carousel.lua --trace --samples 4 --size 64x70 -o %d.pfm"
  for _, threads in ipairs { 1, 5 } do
    t.equal(t.shell(folder, command:format(threads, t.quote(t.program), threads)).status, 0)
  end
  assert(t.read(folder .. "/1.pfm") == t.read(folder .. "/5.pfm"))
end)

t.test("the renderer and the tracer agree on normals, depth and direct light with highlights", function()
  local scene = ms.load_scene "scenes/carousel.lua"
  scene.lights[1].angular_radius, scene.lights[2].radius = 0, 0
  t.below(t.score(scene, "normal").mae, 0.001)
  t.below(t.score(scene, "depth").relative, 0.001)
  t.below(t.score(scene, "direct").relative, 0.01)
  t.below(t.score(scene, "color").relative, 0.01)
end)

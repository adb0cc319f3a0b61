-- The transfer with bounces in buildings, whose vertices lie in creases and inside other solids.
local ms = require "moonshadow"
local sky = require "sky_support"
local t = require "support"

local UP, DOWN = { 0, 1, 0 }, { 0, -1, 0 }

-- A hall of overlapping slabs, open on one side behind a row of pillars that are sunk into the floor and the roof.
local function arcade(color, bounces)
  local scene, box = sky.scene { bands = 1, bounces = bounces, extra_vertices = 0 }, ms.mesh.box {}
  local function slab(position, scale)
    scene:add { mesh = box, position = position, scale = scale, material = { color = color } }
  end
  for _, side in ipairs { -1, 1 } do
    slab({ 0, 1 + 1.1 * side, 0 }, { 6.6, 0.3, 3.6 })
    slab({ 3.1 * side, 1, 0 }, { 0.3, 2.3, 3.3 })
  end
  slab({ 0, 1, -1.6 }, { 6.4, 2.2, 0.3 })
  for x = -2, 2 do slab({ x, 1, 1.3 }, { 0.4, 2.1, 0.4 }) end
  scene.camera = ms.camera { position = { 2.6, 1, -0.3 }, target = { -3, 1, -0.6 }, fov = 50 }
  return scene
end

local renderer = ms.renderer { width = 32, height = 24 }

t.test("a white arcade under an even sky is as bright as the sky, after all bounces", function()
  local scene = arcade(1, "all")
  scene.transfer.extra_vertices = 300
  t.equal(scene.transfer.bounces, "all")
  t.near(t.mean(sky.light(renderer, scene)), 1, 0.02)
end)

t.test("a grey arcade keeps the tracer's energy at each number of bounces", function()
  for _, bounces in ipairs { 1, "all" } do
    local scene = arcade(0.7, bounces)
    scene.transfer.extra_vertices = 1500
    local image, truth = sky.light(renderer, scene), renderer:trace(scene, { output = "environment", samples = 256 })
    t.near(t.mean(image) / t.mean(truth), 1, 0.06) -- so coarse a mesh blurs some light inward
  end
end)

t.test("the back of a face that sees no sky gets the light that the floor bounces", function()
  local scene = sky.scene { bounces = 1, extra_vertices = 0 }
  scene:add { mesh = ms.mesh.plane { size = 2000 }, material = { color = 0.5 }, baked = false }
  scene:add { mesh = ms.mesh.plane { size = 0.01 }, position = UP, material = { color = 1 } }
  for _, how in ipairs { "render", "trace" } do t.near(sky.at(sky.probe(), scene, UP, DOWN, how), 0.5, 0.005) end
end)

t.test("a slab that a pillar covers all but the corners of is lit there", function()
  local scene = sky.scene { bands = 1, bounces = 1, extra_vertices = 0, samples = 2000 }
  scene:add { mesh = ms.mesh.plane { size = 1 }, material = { color = 1 } }
  scene:add { mesh = ms.mesh.cylinder { radius = 0.6, height = 0.2 }, material = { color = 0 } }
  local corner = { 0.48, 0, 0.48 }
  t.near(sky.at(sky.probe(), scene, corner, UP), sky.at(sky.probe(), scene, corner, UP, "trace"), 0.1)
end)

t.test("a sealed room on a lit floor is dark a little way from its walls", function()
  local scene = sky.scene { bands = 1, bounces = "all" }
  scene:add { mesh = ms.mesh.plane { size = 6 } }
  scene:add { mesh = ms.mesh.box { size = 2 }, position = { 0.13, 0.9, 0.21 }, rotation = { 0, 20, 0 } }
  t.below(sky.at(sky.probe(), scene, { 0.13, 0, 0.21 }, UP), 0.002)
end)

t.test("a moving object warns when it and the static ones ought to hide the sky from each other", function()
  local scene = sky.scene { samples = 50, extra_vertices = 0 }
  local floor = scene:add { mesh = ms.mesh.plane { size = 4 } }
  local box = scene:add { mesh = ms.mesh.box {}, position = { 0, 0.5, 0 }, moving = true }
  local function warns()
    sky.light(renderer, scene)
    return sky.warnings(renderer):find "do not hide the sky from each other" ~= nil
  end
  t.equal(warns(), true)
  box.position.y = 10
  t.equal(warns(), false)
  box.position.y, box.baked = 0.5, false
  t.equal(warns(), true) -- the floor still lacks the box's shadow
  box.baked, floor.baked = true, false
  t.equal(warns(), false)
  floor.position.y = 1.5
  t.equal(warns(), true)
end)

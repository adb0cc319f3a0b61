-- VPLs that carry several bounces and emission, against formulas and the path tracer.
local ms = require "moonshadow"
local t = require "support"

local INDIRECT = { output = "indirect" }

local function small() return ms.renderer { width = 32, height = 24 } end

local function room(scene, x, color)
  scene:add { mesh = ms.mesh.box { size = { 4, 3, 4 } }, position = { x, 1.5, 0 }, material = { color = color or 0.7 } }
  scene:add { mesh = ms.mesh.box { size = { 0.8, 1.2, 0.8 } }, position = { x - 0.8, 0.6, -0.8 } }
end

local function inside(x)
  return ms.camera { position = { x + 1.7, 1.5, 1.7 }, target = { x - 1, 1, -1 }, fov = 70 }
end

local function lit_room(fields)
  local scene = ms.scene { background = 0, camera = inside(0), indirect = ms.vpl(fields) }
  room(scene, 0)
  return scene, scene:add(ms.light.spot { position = { 0.5, 2.7, 0.5 }, target = { 0, 0, -1 }, intensity = 30 })
end

local function error_of(scene, bounces)
  local renderer = small()
  local truth = renderer:trace(scene, { output = "indirect", bounces = bounces or "all", samples = 256 })
  return ms.compare(renderer:render(scene, INDIRECT), truth).relative
end

t.test("in a sphere with a bulb at its centre, each bounce adds the albedo times the one before", function()
  local albedo, radius, intensity = 0.6, 2, 5
  local scene = ms.scene { camera = { position = { 0, 0, 0.5 }, target = { 0, 0, -1 }, fov = 90 } }
  scene:add { mesh = ms.mesh.sphere { radius = radius }, material = { color = albedo } }
  scene:add(ms.light.point { position = { 0, 0, 0 }, intensity = intensity })
  local direct, renderer = albedo / math.pi * intensity / radius ^ 2, small()
  for bounces, sum in pairs { [1] = albedo, [3] = albedo + albedo ^ 2 + albedo ^ 3, all = albedo / (1 - albedo) } do
    scene.indirect = ms.vpl { count = 256, bounces = bounces, size = 64, map_size = 16 }
    t.below(math.abs(t.mean(renderer:render(scene, INDIRECT)) / (direct * sum) - 1), 0.12, bounces .. " bounces")
  end
  scene.indirect.bounces = 0
  assert(t.mean(renderer:render(scene, INDIRECT)) == 0)
end)

t.test("a room has all its bounces, and without 'bounces' only the first", function()
  local scene = lit_room { count = 128, bounces = "all", size = 64, map_size = 32 }
  t.below(error_of(scene), 0.1)
  scene.indirect = ms.vpl { count = 128, size = 64, map_size = 32 }
  t.above(error_of(scene), 0.4)
end)

t.test("an emitter lights the room, static or moving, and the side that faces the ceiling does not", function()
  for _, moving in ipairs { false, true } do
    local scene = ms.scene { camera = inside(0), indirect = ms.vpl { count = 128, bounces = "all", map_size = 32 } }
    room(scene, 0)
    local glow = { color = 0, emission = 8 }
    if moving then
      scene:add { mesh = ms.mesh.plane(), position = { 0.8, 1.9, -0.8 }, material = glow, moving = true }
    else
      scene:add { mesh = ms.mesh.plane(), position = { 1.2, 2.98, 1.2 }, material = glow }
    end
    t.below(error_of(scene), moving and 0.25 or 0.13, moving and "moving" or "static")
    local renderer = small()
    renderer:render(scene)
    t.equal(renderer.stats.warnings, {}, "the emitter is light enough")
    t.raises(function() renderer:vpl_picture "quadtree" end, "emissive")
  end
end)

local function street(fields)
  local scene = ms.scene { background = 0, camera = inside(0), indirect = ms.vpl(fields) }
  for i = 0, 3 do
    room(scene, 5 * i)
    scene:add(ms.light.point { position = { 5 * i, 2, 0 }, intensity = i == 0 and 1 or 20 })
  end
  return scene
end

t.test("the VPLs go to the room that is seen, though brighter ones stand beside it", function()
  local scene, renderer = street { count = 64, bounces = "all", size = 64, map_size = 32 }, small()
  t.below(error_of(scene), 0.15)
  renderer:render(scene, INDIRECT)
  local here = 0
  for _, vpl in ipairs(renderer:vpls()) do here = here + (vpl.position.x < 2.5 and 1 or 0) end
  t.above(here, 32)
end)

t.test("they stay while the camera walks in a room, and follow it through a wall", function()
  local scene, renderer = street { count = 64, bounces = "all", size = 64, map_size = 32 }, small()
  local function walk_to(x)
    scene.camera = inside(x)
    return renderer:render(scene, INDIRECT)
  end
  walk_to(0)
  for step = 1, 6 do
    walk_to(-0.2 * step)
    assert(renderer.stats.shadow_maps_drawn == 0, "the VPLs were made again")
  end
  local image
  for step = -5, 20 do image = walk_to(0.25 * step) end
  local truth = renderer:trace(scene, { output = "indirect", bounces = "all", samples = 256 })
  t.below(ms.compare(image, truth).relative, 0.25)
  assert(ms.compare(walk_to(15), small():render(scene, INDIRECT)).mae == 0, "a cut shows what came before it")
end)

t.test("a sealed room beside a lit one stays dark", function()
  local scene = ms.scene { camera = inside(0), indirect = ms.vpl { count = 64, bounces = "all", size = 64 } }
  room(scene, 0)
  room(scene, 4.01)
  scene:add(ms.light.point { position = { 4, 2, 0 }, intensity = 20 })
  assert(t.mean(small():render(scene, INDIRECT)) == 0)
end)

t.test("a moving object costs its own triangles, and takes away every bounce of the light that it hides", function()
  local scene, spot = lit_room { count = 64, bounces = "all", size = 64, map_size = 32, moving_count = 0 }
  local lid = scene:add { mesh = ms.mesh.plane(), position = { -1.5, 0.01, 1.5 }, moving = true }
  local renderer = small()
  local open = t.mean(renderer:render(scene, INDIRECT))
  lid.position = spot.position - ms.vec3(0, 0.05, 0)
  t.below(t.mean(renderer:render(scene, INDIRECT)), 0.02 * open)
  t.below(renderer.stats.light_triangles, 2 * 4 * 64 + 100)
end)

t.test("the published method refuses 'bounces', and a white room warns", function()
  t.raises(function() ms.vpl { variant = "published", bounces = 2 } end, "one bounce")
  local scene = ms.scene { camera = inside(0), indirect = ms.vpl { count = 4, bounces = "all", size = 16 } }
  scene:add { mesh = ms.mesh.box { size = 6 }, material = { color = 1 } }
  scene:add(ms.light.point { position = { 0, 0, 0 } })
  local renderer = small()
  renderer:render(scene, INDIRECT)
  assert(table.concat(renderer.stats.warnings):find "cut off")
end)

t.test("256 VPLs are within 20% of Sponza's public truths", function()
  local mesh, sum = ms.mesh.load(t.data "models/sponza/clay.obj", { smooth = 0 }), 0
  for name, view in pairs {
    atrium = { { position = { -11, 2, 0.6 }, target = { 4, 4.2, -0.6 }, fov = 62 }, { 0.25, -1, 0.22 }, 14, 0.6 },
    gallery = { { position = { 9, 7.2, 4.4 }, target = { -6, 6.2, -1.5 }, fov = 58 }, { -0.35, -1, 0.4 }, 12, 0.5 },
  } do
    local scene = ms.scene { camera = view[1], indirect = ms.vpl { bounces = "all" } }
    scene:add { mesh = mesh, material = { color = view[4] } }
    scene:add(ms.light.directional { direction = view[2], intensity = view[3] })
    local truth = ms.image.load(t.data("scenes/truth/sponza-" .. name .. "-all-bounces.pfm"))
    sum = sum + ms.compare(ms.renderer { width = 160, height = 90 }:render(scene, INDIRECT), truth).relative
  end
  t.below(sum / 2, 0.2)
end)

-- Bounce light beside the other techniques, in odd scenes, and as scripts see it.
local ms = require "moonshadow"
local t = require "support"

local INDIRECT = { output = "indirect" }

local function small() return ms.renderer { width = 64, height = 48 } end

local function lit_corner()
  local scene, spot = t.corner()
  scene.indirect = ms.vpl { count = 32 }
  return scene, spot
end

t.test("with every shadow, the colour is the direct light and the bounce", function()
  local scene, spot = lit_corner()
  scene:add { mesh = ms.mesh.sphere { radius = 0.3 }, position = { 0, 1.5, 1 }, moving = true }
  local renderer = small()
  local bounce = t.mean(renderer:render(scene, INDIRECT))
  t.above(bounce, 0.005)
  for _, name in ipairs { "map", "cascaded", "view_dependent", "projective", false } do
    spot.shadow = name and ms.shadow[name] { size = 128 }
    t.near(t.mean(renderer:render(scene)) - t.mean(renderer:render(scene, { output = "direct" })), bounce, 1e-5)
  end
end)

t.test("every shading that shows light shows the bounce", function()
  local scene, renderer = lit_corner(), small()
  local bounce = renderer:render(scene, INDIRECT)
  for _, name in ipairs { "gouraud", "hybrid", "hatching" } do
    scene.shading, scene.indirect = ms.shading[name](), nil
    local without = t.mean(renderer:render(scene))
    scene.indirect = ms.vpl { count = 32 }
    t.above(t.mean(renderer:render(scene)) - without, 0.1 * t.mean(bounce), name)
  end
  local source = '#include "lighting.glsl"\nout vec4 result;\n'
    .. "void main() { Point p = surface_point(); result = vec4(p.color * bounce_light(p), 1); }\n"
  scene.shading = ms.shading.custom { fragment = t.folder { ["own.frag"] = source } .. "/own.frag" }
  t.below(ms.compare(renderer:render(scene), bounce).relative, 1e-5)
end)

t.test("scenes with nothing to bounce from are black, and odd ones are finite", function()
  local renderer, scene = small(), ms.scene { indirect = ms.vpl { count = 16 } }
  local function check(vpls)
    local image = renderer:render(scene, INDIRECT)
    t.finite(image)
    t.equal(#renderer:vpls() > 0, vpls)
    if not vpls then t.equal(t.mean(image), 0) end
  end
  check(false)
  local floor = scene:add { mesh = ms.mesh.plane() }
  check(false)
  local sun = scene:add(ms.light.directional { direction = { 1, 0, 0 } })
  check(false)
  sun.direction, floor.moving = { 0, -1, 0 }, true
  check(true)
  scene.indirect.moving_count = 0
  check(false)
  scene:add { mesh = ms.mesh.sphere(), position = { 0, 1, 0 }, scale = { 1, 0, 1 } }
  scene:add { mesh = ms.mesh.sphere(), scale = 0, moving = true }
  scene:add(ms.light.point { position = { 0, 1, 0 } })
  scene:add(ms.light.spot { position = { 0, 3, 0 }, target = { 0, 0, 0 }, angle = 1 })
  check(true)
  scene.indirect = nil
  check(false)
end)

t.test("the pictures show the patches, a map for each VPL, and the frame with its VPLs", function()
  local scene, renderer = lit_corner(), small()
  t.raises(function() renderer:vpl_picture "maps" end, "had no VPL")
  scene.indirect = ms.vpl { count = 16, map_size = 32 }
  local frame = renderer:render(scene)
  local maps, patches = renderer:vpl_picture "maps", renderer:vpl_picture "quadtree"
  t.equal({ maps.width, maps.height }, { 4 * 33, 4 * 33 })
  for i = 0, 15 do t.above(t.mean(maps, { i % 4 * 33, i // 4 * 33, 32, 32 }), 0.05) end
  t.below(t.mean(maps), 0.9)
  local white = 0
  for i = 0, patches.width * patches.height - 1 do
    white = white + (patches:pixel(i % patches.width, i // patches.width) == 1 and 1 or 0)
  end
  t.equal(white, 16 * 5)
  t.above(ms.compare(renderer:vpl_picture "scene", frame).mae, 0.005)
  t.raises(function() renderer:vpl_picture "tree" end, '"quadtree", "maps" or "scene"')
  scene.indirect.visibility = false
  renderer:render(scene)
  t.raises(function() renderer:vpl_picture "maps" end, "have no maps")
end)

t.test("wrong settings are errors", function()
  t.raises(function() ms.vpl { count = 0 } end, "count", "16384")
  t.raises(function() ms.vpl { count = 4096, map_size = 256 } end, "past the limit", "map_size")
  t.raises(function() ms.vpl { visability = true } end, "visibility")
end)

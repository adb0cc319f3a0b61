-- What a newcomer sees first: a model as `run` and `render` show it, and the demo.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 48, height = 27 }

-- A hall of 12 x 4 x 6 with two rows of pillars, as an OBJ file. Its roof has a slit of this width down the middle.
local function hall(slit)
  local lines, count = {}, 0
  local function box(x, y, z, X, Y, Z)
    for i = 0, 7 do
      lines[#lines + 1] = ("v %g %g %g"):format(i & 1 > 0 and X or x, i & 2 > 0 and Y or y, i & 4 > 0 and Z or z)
    end
    for face in ("1342 5687 1265 3784 1573 2486"):gmatch "%d+" do
      lines[#lines + 1] = "f" .. face:gsub("%d", function(corner) return (" %d"):format(count + corner) end)
    end
    count = count + 8
  end
  box(-6.2, -0.2, -3.2, 6.2, 0, 3.2)
  box(-6.2, 4, -3.2, 6.2, 4.2, -slit / 2)
  box(-6.2, 4, slit / 2, 6.2, 4.2, 3.2)
  for side = -1, 1, 2 do
    box(6.1 * side - 0.1, 0, -3.2, 6.1 * side + 0.1, 4, 3.2)
    box(-6, 0, 3.1 * side - 0.1, 6, 4, 3.1 * side + 0.1)
    for x = -4, 4, 4 do box(x - 0.2, 0, 1.8 * side - 0.2, x + 0.2, 4, 1.8 * side + 0.2) end
  end
  return t.folder { ["hall.obj"] = table.concat(lines, "\n") } .. "/hall.obj"
end

local function is_inside(scene)
  local box = scene.objects[2].bounds
  local offset = scene.camera.position - box.center
  return math.abs(offset.x) < box.size.x / 2 and math.abs(offset.y) < box.size.y / 2
    and math.abs(offset.z) < box.size.z / 2
end

local function share_lit(scene)
  local direct, lit = renderer:trace(scene, { output = "direct", samples = 4 }), 0
  for i = 0, 48 * 27 - 1 do lit = lit + (direct:pixel(i % 48, i // 48) > 0.01 and 1 or 0) end
  return lit / (48 * 27)
end

t.test("a building opens from inside, under a sun that lights more of the view than the usual one", function()
  local path = hall(2)
  local scene = ms.load_scene(path)
  assert(is_inside(scene) and not is_inside(ms.load_scene(path, { camera = "outside" })))
  t.contains(tostring(scene.lights[1]), "directional")
  local share = share_lit(scene)
  t.above(share, 1.3 * share_lit(ms.load_scene(path, { elevation = 38, azimuth = -50 })))
  t.below(share, 0.6)
end)

t.test("a sealed room gets a lamp inside it", function()
  local scene = ms.load_scene(hall(0))
  assert(is_inside(scene))
  t.above(share_lit(scene), 0.2)
end)

t.test("render shows a model in daylight, and a script gets it plain unless it asks", function()
  local folder = t.folder { ["a.obj"] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n" }
  local plain, day = ms.load_scene(folder .. "/a.obj"), ms.load_scene(folder .. "/a.obj", { look = "daylight" })
  assert(not plain.indirect and not plain.environment and not plain.tone_map)
  assert(day.indirect and day.environment and day.tone_map.exposure == "auto")
  t.equal(t.run(folder, "render a.obj --size 48x27 --set indirect=none -o a.pfm").status, 0)
  day = ms.load_scene(folder .. "/a.obj", { look = "daylight", indirect = "none" })
  t.below(ms.compare(ms.image.load(folder .. "/a.pfm"), renderer:render(day)).mae, 0.003)
end)

t.test("the exposure parameter multiplies the picture, in either look", function()
  for _, look in ipairs { "plain", "daylight" } do
    local function mean(exposure)
      local scene = ms.load_scene("scenes/model.lua", { look = look, indirect = "none", exposure = exposure })
      scene.tone_map.curve = "none"
      return t.mean(renderer:trace(scene, { samples = 4 }))
    end
    t.near(mean(0.5) / mean(0.25), 2, 1e-3)
  end
end)

t.test("Sponza opens from inside, in the sun", function()
  local scene = ms.load_scene(t.data "models/sponza/sponza.3ds")
  assert(is_inside(scene))
  t.above(share_lit(scene), 0.1)
end)

t.test("the contact shadows leave a flat floor alone, and darken it beside a wall", function()
  local scene = ms.scene { ambient = 1, camera = { position = { 0, 2, 3 }, target = { 0, 0, 0 }, fov = 40 } }
  scene:add { mesh = ms.mesh.plane { size = 50 } }
  scene:add { mesh = ms.mesh.box { size = { 50, 4, 1 } }, position = { 0, 2, -0.5 } }
  local fragment, uniforms = t.root .. "/scripts/scenes/parts/creases.frag", { radius = 0.5, strength = 2, turns = 2 }
  scene.passes = ms.pass { fragment = fragment, reads = "depth", writes = "occlusion", uniforms = uniforms }
  local open = ms.renderer { width = 96, height = 96 }:render(scene, { output = "occlusion" })
  t.near(t.mean(open, { 16, 64, 64, 16 }), 1, 0.01)
  t.below(t.mean(open, { 16, 47, 64, 2 }), 0.7)
end)

t.test("the demo draws without a warning, and its figure walks", function()
  local scene = ms.load_scene "scenes/demo.lua"
  scene.indirect.count, scene.indirect.rays = 500, 16
  local first = renderer:render(scene)
  t.equal(renderer.stats.warnings, {})
  t.above(ms.compare(first, renderer:render(scene, { time = 3 })).mae, 0.002)
  t.contains(table.concat(renderer.stats.cached, " "), "probes")
end)

t.test("each stop of the demo's tour shows its method", function()
  for stop, shown in pairs {
    ["shadow map"] = function(scene) return scene.lights[1], "light.spot" end,
    ["view-dependent"] = function(scene) return scene.lights[1].shadow, "view_dependent" end,
    ["bounce light"] = function(scene) return scene.indirect, "vpl" end,
    ["sky light"] = function(scene) return scene.transfer, "prt" end,
    hatching = function(scene) return scene.shading, "hatching" end,
  } do
    local technique, name = shown(ms.load_scene("scenes/demo.lua", { tour = stop }))
    t.contains(tostring(technique), name)
  end
end)

-- What other drivers than llvmpipe need. `.ci/run` also runs the whole of `moonshadow check` on three of them.
local ms = require "moonshadow"
local t = require "support"
local worlds = require "worlds"

local renderer = ms.renderer { width = 8, height = 8 }

-- Runs Lua code in another process that has these variables, and gives what it prints.
local function run_with(variables, code)
  local folder = t.folder {
    ["a.lua"] = "local ms, t, worlds = require 'moonshadow', require 'support', require 'worlds'\n" .. code,
    ["support.lua"] = t.read(t.root .. "/tests/lua/support.lua"),
    ["worlds.lua"] = t.read(t.root .. "/tests/lua/worlds.lua"),
  }
  local result = t.shell(folder, ("%s %s batch a.lua"):format(variables, t.quote(t.program)))
  t.equal(result.status, 0, result.err)
  return result
end

t.test("the tests run without the extensions that came after OpenGL 3.3", function()
  local offered = table.concat(debug.getregistry()["moonshadow.modules"]["moonshadow.core"].extensions(), " ")
  t.contains(offered, "GL_ARB_sampler_objects")
  assert(not offered:find "ARB_gpu_shader5" and not offered:find "ARB_texture_gather", offered)
end)

t.test("softpipe draws the filters that number triangles or blend depth tests as llvmpipe does", function()
  local folder = t.folder()
  run_with("GALLIUM_DRIVER=softpipe", ([[
    for _, filter in ipairs { "geometric", "pcf" } do
      local scene = worlds.yard("directional", ms.shadow.map { size = 32, filter = filter, kernel = 2 })
      ms.renderer({ width = 96, height = 64 }):render(scene, { output = "shadow" }):save(%q .. filter .. ".pfm")
    end]]):format(folder .. "/"))
  for _, filter in ipairs { "geometric", "pcf" } do
    local scene = worlds.yard("directional", ms.shadow.map { size = 32, filter = filter, kernel = 2 })
    local here = ms.renderer({ width = 96, height = 64 }):render(scene, { output = "shadow" })
    t.below(ms.compare(ms.image.load(folder .. "/" .. filter .. ".pfm"), here).mae, 0.0005, filter)
  end
end)

local SIXTEEN_LIGHTS = [[
  local scene = ms.scene { ambient = 0, shading = ms.shading.gouraud() }
  scene.camera = ms.camera { position = { 0, 5, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 3 }
  scene:add { mesh = ms.mesh.plane { size = 4 }, material = { color = 1 } }
  for i = 1, 16 do scene:add(ms.light.point { position = { 0, 1, 0 }, intensity = math.pi * i, shadow = false }) end
  print((ms.renderer({ width = 9, height = 9 }):render(scene):pixel(4, 4)))]]

-- Light i gives i at the middle of the floor, and i / 27 at its corners.
t.test("Gouraud shading lights at each pixel, with a warning, what the vertex outputs have no room for", function()
  local roomy, least = run_with("", SIXTEEN_LIGHTS), run_with("MOONSHADOW_GL_MINIMUMS=1", SIXTEEN_LIGHTS)
  t.near(tonumber(roomy.out), 136 / 27, 0.01)
  t.equal(roomy.err, "")
  t.near(tonumber(least.out), 3 / 27 + 133, 0.1)
  t.contains(least.err, "room for 2 lights")
end)

t.test("the geometric filter draws more triangles than the smallest buffer texture holds, with a warning", function()
  local result = run_with("MOONSHADOW_GL_MINIMUMS=1", [[
    local scene = worlds.yard("directional", ms.shadow.map { size = 1024, filter = "geometric" })
    scene:add { mesh = ms.mesh.plane { size = 2, segments = 110 }, position = { 0, 2, 2 } }
    print(t.score(scene, "shadow", 48, 32).mae)]])
  t.contains(result.err, "at most 21845 triangles")
  t.below(tonumber(result.out), 0.003)
end)

-- A floor that fills the picture, shaded by these declarations and this body of main.
local function shaded(declarations, body, uniforms)
  local text = ('#include "lighting.glsl"\n%s\nout vec4 result;\nvoid main() { %s }\n'):format(declarations, body)
  local scene = ms.scene { background = 0.25 }
  scene.camera = ms.camera { position = { 0, 5, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 4 }
  scene:add(ms.light.directional { shadow = false })
  scene.shading = ms.shading.custom { fragment = t.folder { ["a.frag"] = text } .. "/a.frag", uniforms = uniforms }
  return scene, scene:add { mesh = ms.mesh.plane { size = 4 } }
end

local function shown(scene)
  return { table.unpack({ renderer:render(scene):pixel(4, 4) }, 1, 3) }
end

t.test("long arrays of integers, unsigned integers, vectors of booleans and every matrix reach a shader", function()
  local numbers = {}
  for i = 1, 20 do numbers[i] = i end
  local scene = shaded(
    "uniform int n[20], odd; uniform uvec2 u; uniform bvec2 b; uniform mat2 m; uniform mat3x2 wide;",
    "result = vec4(n[19] + 100 * (odd % 2), u.y % 10u + uint(b.y) * 10u + uint(b.x), m[1][0] + 10 * wide[2][0], 1);",
    { n = numbers, odd = (1 << 24) + 1, u = { 0, 4294967295 }, b = { false, true }, m = { 1, 2, 3, 4 },
      wide = { 1, 2, 3, 4, 5, 6 } })
  t.equal(shown(scene), { 120, 15, 53 })
  t.equal(renderer.stats.warnings, {})
  scene.shading.uniforms.n, scene.shading.uniforms.odd = { 1, 2 }, { 1, 2 }
  t.equal(shown(scene)[1], 100)
  t.contains(renderer.stats.warnings[1], "'odd' for 1 of its 2 numbers")
  scene.shading.uniforms.u = { 0, -1 }
  t.raises(function() renderer:render(scene) end, "'u' takes numbers from 0 to 4294967295")
end)

t.test("a shader that returns early still has holes, and has derivatives beside them", function()
  local scene, floor = shaded("", "result = vec4(vec3(dFdx(surface_point().uv.x)), 1); if (result.a > 0.0) return;")
  floor.material = { texture = ms.image.new { width = 8, height = 1, pixel = function(x) return 1, 1, 1, x % 2 end } }
  local image = renderer:render(scene)
  for x = 0, 7 do t.near(image:pixel(x, 4), x % 2 == 0 and 0.25 or 1 / 8, 1e-4) end
end)

t.test("a shader that cannot be linked is named, with the driver's reason", function()
  local scene = shaded("vec4 absent();", "result = absent();")
  t.raises(function() renderer:render(scene) end, "a.frag", "absent")
end)

t.test("info lists the devices, and MOONSHADOW_DEVICE chooses among them", function()
  local function info(device)
    return t.shell(t.root, ("MOONSHADOW_DEVICE=%s %s info"):format(device, t.quote(t.program)))
  end
  local refusal = info(99)
  t.equal(refusal.status, 1)
  local number = assert(refusal.err:match "(%d+)  [^\n]*software" or refusal.err:match "(%d+)  llvmpipe", refusal.err)
  assert(info(number).out:find("device " .. number .. ":[^\n]*%(in use%)"))
end)

t.test("check has a trial for every technique, and fails where a picture is wrong or cannot be drawn", function()
  local tree = t.folder()
  t.equal(t.shell(t.root, "tools/install build/bin/moonshadow " .. t.quote(tree)).status, 0)
  local function edit(name, old, new)
    local path = tree .. "/share/moonshadow/" .. name
    t.write(path, (t.read(path):gsub(old, new)))
  end
  edit("scripts/lib/moonshadow/check/trials.lua", "\nreturn trials", [[

    local kept = { ["shadow.map, sun"] = true, ["filter pcf, kernel 3"] = true, ["filter geometric"] = true }
    for i = #trials, 1, -1 do
      if not kept[trials[i].name] then io.stderr:write(table.remove(trials, i).name, "\n") end
    end
    return trials]])
  edit("shaders/techniques/filter/pcf.glsl", "return 0.25 ", "return 0.2 ")
  edit("shaders/techniques/filter/geometric.glsl", "return visibility", "return nonsense")
  local result = t.shell(tree, "bin/moonshadow check")
  t.equal(result.status, 1)
  t.contains(result.out, "1 of 3")
  for _, row in ipairs { "sun[^\n]* ok\n", "kernel 3[^\n]* WRONG\n", "geometric[^\n]* FAILED: [^\n]*nonsense" } do
    assert(result.out:find(row), result.out)
  end
  for field, owner in pairs { shadow = "light.spot", filter = "shadow.map", shading = "scene", indirect = "scene" } do
    for _, choice in ipairs(ms.choices(owner, field)) do t.contains(result.out .. result.err, choice) end
  end
end)

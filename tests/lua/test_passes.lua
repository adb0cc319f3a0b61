-- A script's own passes.
local ms = require "moonshadow"
local t = require "support"
local worlds = require "worlds"

local renderer = ms.renderer { width = 48, height = 32 }

local function shader(declarations, body)
  local text = ("in vec2 screen_uv;\n%s\nvoid main() {\n%s\n}\n"):format(declarations, body)
  return t.folder { ["own.frag"] = text } .. "/own.frag"
end

local function constant(writes, value, scale)
  local fragment = shader("uniform vec3 value; out vec4 result;", "result = vec4(value, 1);")
  return ms.pass { fragment = fragment, writes = writes, scale = scale, uniforms = { value = ms.vec3(value) } }
end

local function copy(from, to, expression)
  local body = ("vec4 x = texture(%s, screen_uv); result = %s;"):format(from, expression or "x")
  local fragment = shader(("uniform sampler2D %s; out vec4 result;"):format(from), body)
  return ms.pass { fragment = fragment, reads = from, writes = to }
end

local function mean(scene, output) return t.mean(renderer:render(scene, { output = output })) end

t.test("the engine's targets hold the outputs of their names, and `screen_uv` starts at the bottom left", function()
  local scene = worlds.yard "directional"
  for _, name in ipairs { "depth", "normal", "albedo", "color" } do
    scene.passes = { copy(name, "mine") }
    local mine = renderer:render(scene, { output = "mine" })
    t.below(ms.compare(mine, renderer:render(scene, { output = name })).mae, 1e-5, name)
  end
  scene.passes = { ms.pass { fragment = shader("out vec4 color;", "color = vec4(screen_uv, 0, 0);") } }
  t.near({ renderer:render(scene):pixel(0, 31) }, { 0.5 / 48, 0.5 / 32, 0, 1 }, 1e-6)
end)

t.test("`shadow`, `occlusion` and `bounce` change just their own terms, under Phong and Gouraud", function()
  for _, shading in ipairs { "phong", "gouraud" } do
    local scene = worlds.yard("directional", ms.shadow.map { filter = "hard" })
    scene.shading, scene.background, scene.ambient = ms.shading[shading] {}, 0, 0.25
    local albedo, direct, shadow = mean(scene, "albedo"), mean(scene, "direct"), mean(scene, "shadow")
    scene.passes = { constant("shadow", 0.5, 0.25) }
    t.near(mean(scene, "direct"), direct / 2, 1e-5)
    t.near(mean(scene, "color"), direct / 2 + 0.25 * albedo, 1e-5)
    t.below(mean(scene, "shadow"), 0.7 * shadow)
    scene.passes, scene.environment = { constant("occlusion", 0.5), constant("bounce", 0.3) }, ms.environment {}
    t.near(mean(scene, "indirect"), 0.15 * albedo, 1e-5)
    t.equal(renderer.stats.warnings, {})
    t.near(mean(scene, "environment"), 0.5 * albedo, 1e-4)
    t.near(mean(scene, "color"), direct + 0.5 * (0.25 + 1 + 0.3) * albedo, 1e-4)
  end
end)

t.test("passes after the shading work on floats, in order, and change no other output", function()
  local scene, sun = worlds.yard "directional"
  sun.intensity = 20
  local color, direct = mean(scene), mean(scene, "direct")
  scene.passes = { copy("color", "color", "x * 0.25") }
  table.insert(scene.passes, copy("color", "color", "x + 1.0"))
  t.near(mean(scene), color / 4 + 1, 1e-4)
  t.equal(renderer.stats.passes[#renderer.stats.passes].name, "own.frag")
  t.equal(mean(scene, "direct"), direct)
  local smooth = ms.renderer { width = 48, height = 32, antialias = 2 }
  local with = t.mean(smooth:render(scene))
  t.above(smooth:benchmark(scene, { frames = 1 }).median_ms, 0)
  scene.passes = nil
  t.near(with, t.mean(smooth:render(scene)) / 4 + 1, 1e-4)
end)

t.test("outputs are matched to `writes` by name, then by location or order, and a custom shading reads them", function()
  local scene = worlds.yard "directional"
  local forms = {
    { "out vec4 b; /* out vec4 c; */ out vec4 a;", "a", "b" },
    { "out vec4 first, second;", "first", "second" },
    { "layout(location = 1) out vec4 second; layout(location = 0) out vec4 first;", "first", "second" },
  }
  for _, form in ipairs(forms) do
    local fragment = shader(form[1], ("%s = vec4(2); %s = vec4(-3);"):format(form[2], form[3]))
    scene.passes = { ms.pass { fragment = fragment, writes = { "a", "b" } } }
    t.equal({ mean(scene, "a"), mean(scene, "b") }, { 2, -3 })
  end
  local own = "uniform sampler2D a; out vec4 result; void main() { result = texture(a, vec2(0.5)); }"
  scene.shading = ms.shading.custom { fragment = t.folder { ["own.frag"] = own } .. "/own.frag" }
  t.equal(renderer:render(scene):pixel(24, 28), 2)
  t.equal(renderer.stats.warnings, {})
end)

t.test("`previous_NAME` is the last frame's, and zero at first", function()
  local scene = worlds.yard "directional"
  scene.passes = { copy("previous_count", "count", "x + 1.0") }
  t.equal({ mean(scene, "count"), mean(scene, "count"), mean(scene, "count") }, { 1, 2, 3 })
end)

t.test("a pass that draws from a light offers its matrix, which is enough for a shadow map", function()
  local from_light = shader("out vec4 map;", "map = vec4(gl_FragCoord.z);")
  local lookup = shader('#include "pass.glsl"\nuniform sampler2D map, depth, normal; uniform mat4 map_clip_from_world;'
    .. "out vec4 shadow;", [[
    vec3 p = position_at(screen_uv, texture(depth, screen_uv).r) + 0.05 * texture(normal, screen_uv).xyz;
    vec4 clip = map_clip_from_world * vec4(p, 1);
    vec3 at = 0.5 * clip.xyz / clip.w + 0.5;
    float nearest = texelFetch(map, ivec2(at.xy * 1024.0), 0).r;
    shadow = vec4(nearest == 0.0 || at.z < nearest ? 1.0 : 0.0);]])
  for _, kind in ipairs { "directional", "spot" } do
    local scene, light = worlds.yard(kind, false)
    local without = t.score(scene, "shadow", 96, 64).mae
    scene.passes = {
      ms.pass { fragment = from_light, draws = light, size = 1024, writes = "map" },
      ms.pass { fragment = lookup, reads = { "map", "depth", "normal" }, writes = "shadow" },
    }
    t.below(t.score(scene, "shadow", 96, 64).mae, 0.2 * without, kind)
  end
end)

t.test("a pass that draws from a camera sees what that camera would, lights and shadows included", function()
  local scene, other = worlds.yard "spot", ms.camera { position = { -4, 3, 2 }, fov = 70 }
  local fragment = shader('#include "lighting.glsl"\nout vec4 seen;', "seen = vec4(direct_light(surface_point()), 1);")
  scene.lights[1].shadow = ms.shadow.map { fit = false }
  scene.passes = { ms.pass { fragment = fragment, draws = other, writes = "seen" } }
  local seen = renderer:render(scene, { output = "seen" })
  scene.camera = other
  t.below(ms.compare(seen, renderer:render(scene, { output = "direct" })).relative, 1e-3)
end)

t.test("a wrong list is an error that says why, before anything is drawn", function()
  local many = {}
  for i = 1, 40 do many[i] = constant("t" .. i, 0) end
  many[41] = ms.pass { fragment = many[1].fragment, reads = {}, uniforms = { value = { 0, 0, 0 } } }
  local names = {}
  for i = 1, 40 do names[i] = "t" .. i end
  many[41].reads = names
  local cases = {
    { { copy("dpeth", "a") }, "reads 'dpeth'", "did you mean 'depth'" },
    { { copy("b", "a"), copy("a", "b") }, "reads 'b'", "cycle" },
    { { copy("a", "a") }, "previous_a" },
    { { copy("color", "occlusion") }, "cycle" },
    { many, "too many samplers" },
  }
  local scene = worlds.yard "directional"
  for _, case in ipairs(cases) do
    scene.passes = case[1]
    t.raises(function() renderer:render(scene) end, "test_passes.lua:", table.unpack(case, 2))
    t.equal(renderer.stats.triangles, 0)
  end
  t.raises(function() ms.pass { writes = "depth" } end, "engine's own")
  t.raises(function() ms.pass { writes = "a; b" } end, "GLSL variable")
  t.raises(function() ms.pass { draws = ms.light.point() } end, "point light")
  t.raises(function() scene.passes = { 3 } end, "ms.pass")
  scene.passes = {}
  t.raises(function() renderer:render(scene, { output = "mine" }) end, "output")
end)

t.test("a wrong shader is an error at its own file and line", function()
  local scene = worlds.yard "directional"
  local cases = {
    { shader("out vec4 a;", "a = oops;"), "own.frag:4" },
    { shader("out vec4 a, b;", "a = b = vec4(0);"), "declares 2" },
    { shader("uniform sampler2D depth; out vec4 a;", "a = texture(depth, screen_uv);"), "'depth'", "'reads'" },
  }
  for _, case in ipairs(cases) do
    scene.passes = { ms.pass { fragment = case[1], writes = "a" } }
    t.raises(function() renderer:render(scene) end, table.unpack(case, 2))
  end
end)

t.test("each example's passes bring it nearer to the truth", function()
  local cases = {
    ["13_occlusion"] = "environment", ["15_contact_shadows"] = "shadow", ["16_reflective_map"] = "indirect",
  }
  for name, output in pairs(cases) do
    local scene = ms.load_scene("examples/" .. name .. ".lua")
    local with = t.score(scene, output, 160, 90, 32).mae
    scene.passes = nil
    t.below(with, 0.8 * t.score(scene, output, 160, 90, 32).mae, name)
  end
end)

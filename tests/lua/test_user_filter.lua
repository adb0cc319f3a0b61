-- ms.filter, against the ray tracer and closed forms.
local ms = require "moonshadow"
local t = require "support"

local renderer, SHADOW = ms.renderer { width = 96, height = 72 }, { output = "shadow" }
local STORE = "vec4 store(float depth) { return vec4(depth); }\n"
local function visibility(body)
  return "float visibility(sampler2D map, vec2 uv, float depth) { return " .. body .. "; }\n"
end

local folder = t.folder {
  ["step.glsl"] = STORE .. visibility "step(depth - 0.002, texture(map, uv).r)",
  ["depth.glsl"] = STORE .. visibility "depth",
  ["stored.glsl"] = STORE .. visibility "texture(map, uv).r",
  ["level.glsl"] = "uniform float r;\n#define ONE 1.0\nconst float PI = ONE;\nstruct Light { float r; };\n"
    .. "vec4 store(float depth) { return vec4(Light(r).r * PI); }\n" .. visibility "texture(map, uv).r",
  ["other.glsl"] = "#define ONE 0.5\nconst float PI = ONE;\n" .. STORE .. visibility "PI",
  ["no_store.glsl"] = visibility "1.0",
  ["no_visibility.glsl"] = STORE,
  ["wrong.glsl"] = STORE .. "\n" .. visibility "missing",
}

local function filter(name, fields)
  fields = fields or {}
  fields.glsl = folder .. "/" .. name .. ".glsl"
  return ms.filter(fields)
end

local function yard()
  local scene = ms.scene { camera = { position = { 2, 3, 5 }, target = { 0, 0.3, 0 }, fov = 40 }, ambient = 0 }
  scene:add { mesh = ms.mesh.plane { size = 300 } }
  scene:add { mesh = ms.mesh.box(), position = { -0.8, 0.5, 0 } }
  scene:add { mesh = ms.mesh.box { size = 0.6 }, position = { 1, 0.8, 0.5 }, moving = true }
  return scene
end

t.test("a plain depth test gives the traced shadow on a wide floor, with warps, cascades and a cube's faces", function()
  for technique, light in pairs {
    view_dependent = ms.light.directional { direction = { 3, -3, 1 } },
    cascaded = ms.light.directional { direction = { 3, -3, 1 } },
    projective = ms.light.spot { position = { -3, 4, -1 }, target = { 0, 0, 0 }, angle = 40 },
    map = ms.light.point { position = { 0.2, 2, 0 } },
  } do
    local scene = yard()
    scene:add(light).shadow = ms.shadow[technique] { size = 512, filter = filter "step" }
    t.below(ms.compare(renderer:render(scene, SHADOW), renderer:trace(scene, SHADOW)).mae, 0.01, technique)
  end
end)

t.test("under a lamp, the depth that is stored and the one that is tested grow evenly along its axis", function()
  local scene = ms.scene { camera = { position = { 0, 9, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 2 } }
  scene:add { mesh = ms.mesh.plane { size = 6 } }
  local lamp = scene:add(ms.light.spot { position = { -4, 3, 0 }, target = { 0, 0, 0 }, angle = 40 })
  for _, name in ipairs { "depth", "stored" } do
    lamp.shadow = ms.shadow.map { size = 256, fit = false, filter = filter(name) }
    local image = renderer:render(scene, SHADOW)
    local near, middle, far = image:pixel(8, 36), image:pixel(48, 36), image:pixel(88, 36)
    t.above(far - near, 0.2, name)
    t.near(middle, (near + far) / 2, 0.002)
  end
end)

t.test("each light has its own names and uniforms, and a changed uniform reaches a kept map", function()
  local scene = ms.scene { camera = { position = { 0, 3, 0.1 }, target = { 0, 0, 0 }, fov = 20 } }
  scene:add { mesh = ms.mesh.plane { size = 6 } }
  local shared = filter("level", { uniforms = { r = 0.25 }, blur = 3 })
  local filters = { shared, shared, filter("level", { uniforms = { r = 0.125 } }), filter "other" }
  for _ = 1, #filters do scene:add(ms.light.directional { direction = { 0, -1, 0 }, shadow = false }) end
  local function brightness() return t.mean(renderer:render(scene, { output = "direct" })) end
  local one = brightness() / #filters
  for i, light in ipairs(scene.lights) do
    light.shadow = ms.shadow.map { size = 32, fit = false, filter = filters[i] }
  end
  t.near(brightness() / one, 2 * 0.25 + 0.125 + 0.5, 0.002)
  t.equal(renderer.stats.warnings, {})
  shared.uniforms.r = 0.75
  t.near(brightness() / one, 2 * 0.75 + 0.125 + 0.5, 0.002)
  t.equal(renderer.stats.shadow_maps_drawn, 0)
  assert(scene.lights[1].shadow.filter == shared)
end)

t.test("a fault in the file is an error that names it, and a wrong uniform a warning", function()
  local scene = yard()
  local shadow = scene:add(ms.light.directional { shadow = ms.shadow.map { size = 32 } }).shadow
  local function draw(...)
    shadow.filter = filter(...)
    renderer:render(scene, SHADOW)
  end
  t.raises(function() draw "no_store" end, "no_store.glsl must define 'vec4 store(float depth)'")
  t.raises(function() draw "no_visibility" end, "no_visibility.glsl must define 'float visibility(")
  t.raises(function() draw "wrong" end, "wrong.glsl:3:", "missing")
  t.raises(function() draw("level", { uniforms = { r = ms.image.new { width = 1, height = 1 } } }) end, "uniform 'r'")
  draw("level", { uniforms = { typo = 1 } })
  t.contains(table.concat(renderer.stats.warnings), "does not use the uniform 'typo'")
  t.contains(table.concat(renderer.stats.warnings), "a uniform 'r' that")
  t.raises(function() shadow.filter = ms.camera {} end, '"pcf"', "ms.filter {}")
end)

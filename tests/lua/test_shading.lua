-- Phong, Gouraud, wireframe and custom shading, anti-aliasing, and the frame's statistics.
local ms = require "moonshadow"
local t = require "support"
local worlds = require "worlds"

local renderer = ms.renderer { width = 160, height = 100 }

local function floor_from_above(material)
  local scene = ms.scene { ambient = 0, background = 0 }
  scene.camera = ms.camera { position = { 0, 5, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 5 }
  return scene, scene:add { mesh = ms.mesh.plane { size = 4 }, material = material }
end

t.test("Gouraud shading is Phong's at the vertices, and misses what lies between them", function()
  local scene, floor = floor_from_above { color = 1 }
  scene:add(ms.light.point { position = { 0, 1, 0 }, intensity = math.pi })
  t.near(renderer:render(scene):pixel(80, 50), 1, 0.01)
  scene.shading = ms.shading.gouraud()
  t.near(renderer:render(scene):pixel(80, 50), 1 / 27, 0.001) -- each corner is 3 away, at a cosine of 1 / 3
  floor.mesh = ms.mesh.plane { size = 4, segments = 60 }
  t.below(ms.compare(renderer:render(scene), renderer:trace(scene)).relative, 0.01)
end)

t.test("Gouraud's highlight is Phong's lobe at the vertices, on either side of a surface", function()
  local scene, floor = floor_from_above { color = 0, specular = 0.5, shininess = 2 }
  scene:add(ms.light.point { position = { 0, 1, 0 }, intensity = 27 * math.pi })
  scene.shading = ms.shading.gouraud()
  for _, turn in ipairs { 0, 180 } do
    floor.rotation.x = turn
    -- At each corner the irradiance is pi, and the mirrored ray meets the view at a cosine of 1 / 3.
    t.near(renderer:render(scene):pixel(80, 50), 0.5 / 3 ^ 2, 1e-4)
  end
end)

t.test("on fine meshes, Gouraud shading has the traced shadow, cone, ambient light and emission", function()
  local scene, floor = floor_from_above { color = 1, emission = 0.1 }
  scene.shading, scene.ambient, floor.mesh = ms.shading.gouraud(), 0.1, ms.mesh.plane { size = 4, segments = 8 }
  scene:add { mesh = ms.mesh.plane { size = 1 }, position = { 0.5, 6, 0 } }
  local shadow = ms.shadow.map { size = 256, filter = "hard" }
  scene:add(ms.light.spot { position = { 0, 12, 0 }, angle = 8, intensity = 300, shadow = shadow })
  t.below(t.score(scene, "color", 48, 30).relative, 0.02)
end)

t.test("a soft spot fades toward the edge of its cone as the traced one does", function()
  local scene = floor_from_above { color = 1 }
  scene:add(ms.light.spot { position = { 0, 4, 0 }, angle = 25, softness = 1, shadow = false })
  t.below(t.score(scene, "color", 48, 30).relative, 0.005)
end)

t.test("highlights, ambient light and flat or smooth normals agree with the ray tracer under every light", function()
  for _, kind in ipairs { "directional", "spot", "point" } do
    local scene = worlds.yard(kind, ms.shadow.map { filter = "hard" })
    t.below(t.score(scene, "color").relative, 0.01, kind)
    for _, object in ipairs(scene.objects) do object.material = { specular = 0.7, shininess = 12 } end
    t.below(t.score(scene, "color").relative, 0.01, kind)
  end
end)

t.test("a wireframe draws edges one pixel wide, and hidden ones only when asked", function()
  local scene = floor_from_above { color = 1 }
  scene.shading = ms.shading.wireframe()
  local function inked() return t.mean(renderer:render(scene)) * 160 * 100 end
  t.near(inked(), 5 * 80, 12) -- four sides and a diagonal, each across 80 pixels
  scene:add { mesh = ms.mesh.plane { size = 2 }, position = { 0.5, -1, 0.2 }, material = { color = 1 } }
  t.near(inked(), 5 * 80, 12)
  scene.shading.hidden_lines = true
  t.near(inked(), 5 * 120, 20)
end)

t.test("anti-aliasing gives an edge pixel the share of it that is covered", function()
  local scene, floor = floor_from_above { color = 0, emission = 1 }
  floor.position.x = 0.25 / 20 -- a quarter of a pixel
  local smooth = ms.renderer { width = 160, height = 100, antialias = 4 }
  t.near(smooth:render(scene):pixel(120, 50), 0.25, 0.01)
  t.near(smooth:trace(scene):pixel(120, 50), 0.25, 0.01)
end)

t.test("the stats count each pass's triangles, and leave out what is not in view", function()
  local scene = worlds.yard "directional"
  local ball = scene.objects[3].mesh.triangles
  scene:add { mesh = ms.mesh.sphere(), position = { 300, 1, 300 } }
  renderer:render(scene)
  local stats, by_name = renderer.stats, {}
  for _, pass in ipairs(stats.passes) do by_name[pass.name] = pass.triangles end
  t.equal({ by_name.shadow, by_name.scene }, { 12 + ball, 14 + ball })
  t.equal({ stats.triangles, stats.light_triangles }, { 26 + 2 * ball, 12 + ball })
end)

t.test("a benchmark moves time on by a sixtieth of a second a frame", function()
  local scene, times = worlds.yard "directional", {}
  function scene.update(_, time) times[#times + 1] = math.floor(60 * time + 0.5) end
  local timing = renderer:benchmark(scene, { frames = 3 })
  t.equal(times, { 0, 1, 2, 3 })
  assert(timing.min_ms <= timing.median_ms and timing.median_ms <= timing.max_ms)
end)

t.test("a custom shader gets uniforms and textures from Lua, and they can change", function()
  local folder = t.folder {
    ["own.frag"] = [[
      #version 330 core
      #include "lighting.glsl"
      uniform vec3 tint; uniform float weights[2]; uniform bool on; uniform sampler2D picture;
      out vec4 result;
      void main() { result = vec4(on ? tint * weights[1] * texture(picture, surface_point().uv).r : vec3(0), 1); }]],
  }
  local scene = floor_from_above()
  local uniforms = { tint = { 1, 0.5, 0.25 }, weights = { 0, 2 }, on = true, picture = ms.image.new { color = 0.25 } }
  scene.shading = ms.shading.custom { fragment = folder .. "/own.frag", uniforms = uniforms }
  t.near({ renderer:render(scene):pixel(80, 50) }, { 0.5, 0.25, 0.125, 1 }, 0.005)
  scene.shading.uniforms.on = false
  t.equal(renderer:render(scene):pixel(80, 50), 0)
  scene.shading.uniforms.tint = 3
  t.raises(function() renderer:render(scene) end, "tint", "3 numbers")
end)

t.test("a custom shader with the engine's includes can be scored like Phong shading", function()
  local folder = t.folder {
    ["own.frag"] = [[
      #include "lighting.glsl"
      out vec4 result;
      void main() {
          Point p = surface_point();
          result = vec4(p.color * surrounding_light(p), 1);
          for (int i = 0; i < LIGHT_COUNT; i++) result.rgb += reflected(p, light_at(i, p));
      }]],
  }
  local scene = t.corner()
  scene.indirect = ms.vpl { count = 32 }
  for _, output in ipairs { "direct", "indirect" } do
    scene.shading = ms.shading.phong()
    local phong = renderer:render(scene, { output = output })
    scene.shading = ms.shading.custom { fragment = folder .. "/own.frag" }
    t.below(ms.compare(renderer:render(scene, { output = output }), phong).relative, 0.001, output)
  end
end)

t.test("an error in a custom shader names the user's own file and line, in an include too", function()
  local folder = t.folder {
    ["own.frag"] = '#include "lighting.glsl"\n#include "part.glsl"\nout vec4 result;\nvoid main() { result = f(); }\n',
    ["part.glsl"] = "// a helper\n\nvec4 f() { return nothing; }\n",
  }
  local scene = floor_from_above()
  scene.shading = ms.shading.custom { fragment = folder .. "/own.frag" }
  t.raises(function() renderer:render(scene) end, "part.glsl:3:", "nothing")
end)

t.test("a uniform that the shader lacks, or that the script leaves out, is reported", function()
  local folder = t.folder { ["own.frag"] = "uniform float level;\nout vec4 c;\nvoid main() { c = vec4(level); }\n" }
  local scene = floor_from_above()
  scene.shading = ms.shading.custom { fragment = folder .. "/own.frag", uniforms = { levle = 1 } }
  renderer:render(scene)
  local warnings = table.concat(renderer.stats.warnings, "\n")
  t.contains(warnings, "'levle'")
  t.contains(warnings, "'level'")
end)

t.test("eight lights, bounce light, transfer and a texture fit what OpenGL 3.3 promises of a shader", function()
  local scene = worlds.yard "directional"
  for i = 1, 7 do scene:add(ms.light.spot { position = { i - 4, 5, 2 }, shadow = ms.shadow.map { size = 64 } }) end
  scene.objects[1].material = { texture = ms.image.new { color = 0.5 }, specular = 1, shininess = 0.5 }
  scene.indirect, scene.environment = ms.vpl { count = 64 }, ms.environment()
  scene.transfer = ms.prt { samples = 16 }
  t.finite(renderer:render(scene))
  local driver = debug.getregistry()["moonshadow.modules"]["moonshadow.core"].driver()
  t.above(driver.most_samplers, 9)
  t.below(driver.most_samplers, 16)
  t.below(driver.most_uniform_numbers, 1024)
end)

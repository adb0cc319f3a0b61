-- Hybrid shading, and the transfer under the other techniques.
local ms = require "moonshadow"
local sky = require "sky_support"
local t = require "support"

-- A glossy floor of colour 0.5 under an even sky and a sun straight above. A small roof, too high to hide much of the
-- sky, shades the origin. Gives the scene, its sun, and a function that gives the floor's brightness at x, from
-- above or from the direction `toward_eye`.
local function roofed()
  local scene, renderer = sky.scene {}, sky.probe()
  scene:add { mesh = ms.mesh.plane { size = 10 }, material = { color = 0.5, specular = 0.25 } }
  scene:add { mesh = ms.mesh.plane { size = 1 }, position = { 0, 30, 0 } }
  local sun = scene:add(ms.light.directional { direction = { 0, -1, 0 } })
  return scene, sun, function(x, toward_eye)
    local target = ms.vec3(x, 0, 0)
    scene.camera = ms.camera { position = target + (toward_eye or { 0, 1, 0.01 }), target = target, height = 0.2 }
    return t.mean(renderer:render(scene))
  end
end

t.test("hybrid shading dims the sky to 0.6 in the shadow of every technique", function()
  local scene, sun, floor = roofed()
  scene.shading = ms.shading.hybrid {}
  local function overhead() return { { 0.5, 0, 0, 0 }, { 0, 0, -0.5, 0 }, { 0, -0.025, 0, 0 }, { 0, 0, 0, 1 } } end
  for _, name in ipairs { "map", "cascaded", "view_dependent", "projective", "custom" } do
    sun.shadow = ms.shadow[name] { size = 128, projection = name == "custom" and overhead or nil }
    t.near(floor(0), 0.5 * 0.6, 0.005)
    t.near(floor(1.5), 0.5 + 0.5 + 0.25, 0.005)
  end
end)

t.test("each term of hybrid shading can be switched off, and its 0.6 changed", function()
  local scene, _, floor = roofed()
  scene.shading = ms.shading.hybrid { shadow_level = 0.2, highlights = false }
  t.near(floor(0), 0.5 * 0.2, 0.005)
  t.near(floor(1.5), 1, 0.005)
  scene.shading.shadow = false
  t.near(floor(0), 1, 0.005)
  local baked, open = sky.still_life {}, sky.still_life()
  baked.shading = ms.shading.hybrid { transfer = false }
  t.below(ms.compare(sky.renderer():render(baked), sky.renderer():render(open)).mae, 1e-5)
end)

t.test("the published hybrid is (0.6 + 0.4 * shadow) * (harmonics + highlight where lit)", function()
  local scene, _, floor = roofed()
  scene.shading = ms.shading.hybrid { variant = "published" }
  scene.transfer.variant = "published"
  local sun = 17 / 16 -- what three or four bands make of a cosine's peak
  t.near(floor(0), 0.6 * 0.5 * (1 + sun), 0.015)
  t.near(floor(1.5), 0.5 * (1 + sun) + 0.25 * math.pi, 0.015) -- the sun's intensity is pi
  scene.objects[1].material.specular = 0.09
  t.near(floor(1.5), 0.5 * (1 + sun), 0.015)
end)

t.test("the published hybrid fixes the highlight's exponent at 64, and dims a side that faces away", function()
  for variant, matte in pairs { improved = 1, published = 0.5 * (1 + 17 / 16) } do
    local scene, _, floor = roofed()
    scene.shading, scene.objects[1].material.shininess = ms.shading.hybrid { variant = variant }, 2
    scene.transfer.variant = variant
    local peak, exponent = table.unpack(variant == "published" and { 0.25 * math.pi, 64 } or { 0.25, 2 })
    for _, angle in ipairs { math.pi / 3, 0.15 } do
      t.near(floor(1.5, { 0, 1, math.tan(angle) }), matte + peak * math.cos(angle) ^ exponent, 0.015)
    end
    -- From below the sun gives nothing, but for the 1 / 16 by which the harmonics ring.
    local below = variant == "published" and 0.6 * 0.5 * (1 + 1 / 16) or 0.5
    for _, x in ipairs { 0, 1.5 } do t.near(floor(x, { 0, -1, 0.01 }), below, 0.015) end
  end
end)

t.test("only the first light's shadow dims the hybrid's sky, and only within a spot's cone", function()
  local scene, sun, floor = roofed()
  scene.shading = ms.shading.hybrid { highlights = false }
  scene:remove(sun)
  local spot = scene:add(ms.light.spot { position = { 0, 60, 0 }, target = { 0, 0, 0 }, angle = 0.5, intensity = 1 })
  t.near(floor(0), 0.5 * 0.6, 0.005)
  t.near(floor(0.65), 0.5, 0.005)
  spot.shadow = false
  scene:add(sun)
  t.near(floor(0), 0.5, 0.005)
end)

t.test("Gouraud shading and custom shaders get the same baked light as Phong shading", function()
  local scene, renderer = sky.still_life {}, sky.renderer()
  local phong = renderer:render(scene)
  local folder = t.folder {
    ["sky.frag"] = '#include "lighting.glsl"\nout vec4 result;\n'
      .. "void main() { Point p = surface_point(); result = vec4(p.color * surrounding_light(p), 1); }\n",
  }
  for _, shading in ipairs { ms.shading.gouraud {}, ms.shading.custom { fragment = folder .. "/sky.frag" } } do
    scene.shading = shading
    t.below(ms.compare(renderer:render(scene), phong).mae, 1e-5)
    t.equal(sky.ran(renderer, "bake"), false)
  end
end)

t.test("hatching draws more ink where the transfer hides the sky", function()
  local scene, renderer = sky.scene {}, sky.renderer()
  scene:add { mesh = ms.mesh.plane { size = 2 }, material = { color = 1 } }
  scene:add { mesh = ms.mesh.plane { size = 3 }, position = { 0, 1, 0 } }
  scene.camera = ms.camera { position = { 0, 0.9, 0 }, target = { 0, 0, 0 } }
  local tam = ms.tam { size = 64 }
  for _, variant in ipairs { "improved", "published" } do
    scene.shading = ms.shading.hatching { tam = tam, variant = variant }
    local transfer, covered = scene.transfer, t.mean(renderer:render(scene))
    scene.transfer = nil
    t.below(covered, t.mean(renderer:render(scene)) - 0.3, variant)
    scene.transfer = transfer
  end
end)

t.test("bounce light and the transfer add up", function()
  local scene, renderer, sum = sky.still_life {}, sky.renderer(), 0
  scene.background, scene.indirect = 0, ms.vpl { count = 8 }
  scene:add(ms.light.spot { position = { 0, 4, 3 }, intensity = 30 })
  for _, output in ipairs { "direct", "indirect", "environment" } do
    sum = sum + t.mean(renderer:render(scene, { output = output }))
  end
  t.near(t.mean(renderer:render(scene)), sum, 1e-3)
end)

t.test("the paper's scenes draw without a warning, close to their traces", function()
  for _, name in ipairs { "car", "dunes", "sculpture", "bookshelf", "gouraud" } do
    local scene = ms.load_scene(("scenes/%s.lua"):format(name))
    if scene.transfer then scene.transfer.samples, scene.transfer.extra_vertices = 100, 1000 end
    local errors, renderer = t.score(scene, "environment", 48, 27, 32)
    t.equal(sky.warnings(renderer), "")
    t.below(errors.relative, 0.12, name)
  end
end)

t.test("the paper's experiments run", function()
  for _, words in ipairs {
    "hybrid_figures.lua --shard 30/30 --set frames=1",
    "transfer_error.lua --shard 7/18 --set scene=sculpture --set triangles=1000 --set rays=4",
  } do
    local result = t.run(t.folder(), "batch experiments/" .. words .. " --set width=32")
    t.equal(result.status, 0, result.err)
  end
end)

t.test("the paper's tables have a row for the published bake, with its memory", function()
  local folder = t.folder()
  local words = "--shard 7/8 --set frames=1 --set width=32 --set samples=100 --out out"
  local result = t.run(folder, "batch experiments/transfer_table.lua " .. words)
  t.equal(result.status, 0, result.err)
  local names, values = t.shell(folder, "find . -name results.csv -exec cat {} +").out:match "([^\r\n]+)%s+([^\r\n]+)"
  local row, next_value = {}, (values .. ","):gmatch "([^,]*),"
  for name in names:gmatch "[^,]+" do row[name] = next_value() end
  t.equal({ row.row, row.variant }, { "bookshelf", "published" })
  local vertices = 2 * tonumber(row.triangles) -- the boards are boxes, of 24 vertices and 12 triangles
  t.near((row.baked_megabytes - row.mesh_megabytes) / (vertices * 2 * 16 * 2e-6), 1, 0.05)
  t.near(row.drawing_megabytes - row.baked_megabytes, 4e-6 * 2048 ^ 2, 0.05)
end)

-- glTF's materials and the tone maps, as drawn and as traced, against their formulas.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 3, height = 3 }
local METHODS = { "render", "trace" }

local function toward(degrees, turn)
  local a, b = math.rad(degrees), math.rad(turn or 0)
  return ms.vec3(math.sin(a) * math.cos(b), math.cos(a), math.sin(a) * math.sin(b))
end

local function floor(material, eye)
  local scene = ms.scene { ambient = 0, camera = { position = (eye or toward(1)) * 3, height = 1e-2 } }
  return scene, scene:add { mesh = ms.mesh.plane { size = 2 }, material = material }
end

local function shown(scene, method, output, more)
  local request = more or {}
  request.output = output
  local r, g, b = renderer[method](renderer, scene, request):pixel(1, 1)
  return r, g, b
end

local function flat(r, g, b) return ms.image.new { width = 2, height = 2, color = { r, g, b } } end

local function brdf(color, roughness, metallic, eye, light)
  local a2, h = roughness ^ 4, (eye + light):normalized()
  local function s(x) return math.sqrt(a2 + (1 - a2) * x * x) end
  local lobe = a2 / (math.pi * (h.y ^ 2 * (a2 - 1) + 1) ^ 2) * 0.5 / (eye.y * s(light.y) + light.y * s(eye.y))
  local w = (1 - eye:dot(h)) ^ 5
  local f = 0.04 + 0.96 * w
  return (1 - metallic) * ((1 - f) * color / math.pi + f * lobe) + metallic * (color + (1 - color) * w) * lobe
end

t.test("both give the BRDF within 1% at any angle", function()
  t.near(brdf(0.8, 0.5, 0, toward(60), toward(45, 180)), 0.347367, 1e-5)
  math.randomseed(3)
  for i = 1, 30 do
    local roughness, metallic = 0.05 + 0.95 * math.random(), ({ 0, 1, 0.4 })[i % 3 + 1]
    local angle = 1 + 84 * math.random()
    local eye = toward(angle)
    local light = i % 2 == 0 and toward(angle, 180) or toward(85 * math.random(), 360 * math.random())
    local scene = floor({ color = 0.8, roughness = roughness, metallic = metallic }, eye)
    scene:add(ms.light.directional { direction = -light, intensity = 1, shadow = false })
    for _, method in ipairs(METHODS) do
      t.near(shown(scene, method, "direct") / (brdf(0.8, roughness, metallic, eye, light) * light.y), 1, 0.01)
    end
  end
end)

t.test("under an even sky a surface reflects the BRDF's integral", function()
  for _, case in ipairs { { 0.5, 1, 1, 0.916 }, { 1, 1, 1, 0.307 }, { 0.5, 0, 1, 0.997 }, { 0.5, 0, 80, 1.082 } } do
    local scene = floor({ color = 1, roughness = case[1], metallic = case[2] }, toward(case[3]))
    scene.environment = ms.environment {}
    t.near(shown(scene, "render", "environment"), case[4], 0.01)
    t.near(shown(scene, "trace", "environment", { bounces = 0, samples = 4096 }), case[4], 0.005)
  end
end)

t.test("a metal mirrors the sky as the tracer does, the more blurred the rougher it is", function()
  local scene = ms.scene { camera = { position = { 0, 0, 3 }, target = { 0, 0, 0 }, height = 2 } }
  local ball = scene:add { mesh = ms.mesh.sphere { radius = 1, segments = 48 }, material = { color = { 1, 0.7, 0.4 } } }
  local function sky(d) return { d.x > 0.5 and 3 or 0.2, d.y > 0 and 1 or 0.1, d.z > 0.8 and 4 or 0.5 } end
  scene.environment = ms.environment { radiance = sky, rotation = { 0, 30, 0 } }
  for roughness, limit in pairs { [0] = 0.02, [0.3] = 0.06, [0.7] = 0.12 } do
    ball.material.roughness, ball.material.metallic = roughness, 1
    t.below(t.score(scene, "environment", 32, 32, 256).relative, limit, "the error at a roughness of " .. roughness)
  end
end)

t.test("a part with no tangents takes its frame from its UVs, although another part of its mesh has some", function()
  local numbers = { -1, 0, 1, 3, 0, 1, -1, 0, -3, 0, 1, 2, 1, 0, -1, 0, 1, 0, 0, 1, 0, 0, 1, 0 } -- places, UVs, normals
  table.move({ 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 9, 0, 0, 10, 0, 0, 9, 0, -1 }, 1, 21, 25, numbers)
  local accessors = {}
  for offset, width in ("0 3, 36 2, 60 3, 96 4, 144 3"):gmatch "(%d+) (%d)" do
    local form = '{"bufferView":0,"byteOffset":%s,"componentType":5126,"count":3,"type":"VEC%s"}'
    accessors[#accessors + 1] = form:format(offset, width)
  end
  local folder = t.folder {
    ["a.bin"] = string.pack("<" .. ("f"):rep(#numbers), table.unpack(numbers)),
    ["a.gltf"] = ([[{"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[{"mesh":0}],"accessors":[%s],
      "meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1,"NORMAL":2}},
        {"attributes":{"POSITION":4,"TEXCOORD_0":1,"NORMAL":2,"TANGENT":3}}]}],
      "bufferViews":[{"buffer":0,"byteLength":180}],"buffers":[{"uri":"a.bin","byteLength":180}]}]]):format(
      table.concat(accessors, ",")),
  }
  local scene = ms.scene { camera = { position = { 0, 1, 0.1 }, target = { 0, 0, 0 }, fov = 10 } }
  scene:add { mesh = ms.mesh.load(folder .. "/a.gltf"), material = { normal_map = flat(0.8, 0.5, 0.9) } }
  local small = ms.renderer { width = 8, height = 8 }
  for _, draw in ipairs { small.render, small.trace } do
    t.near({ draw(small, scene, { output = "normal" }):pixel(4, 4) }, { 0.6, 0.8, 0, 1 }, 0.01)
  end
end)

t.test("a normal map leans the normal toward growing u and v, on a mirrored object and on the back too", function()
  local scene, object = floor { normal_map = flat(0.5 + 0.48 / 2, 0.5 + 0.36 / 2, 0.9) }
  object.mesh = ms.mesh.new {
    positions = { { -1, 0, 1 }, { 1, 0, 1 }, { 1, 0, -1 }, { -1, 0, -1 } },
    uvs = { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 } },
    indices = { 1, 2, 3, 1, 3, 4 },
  }
  for _, method in ipairs(METHODS) do
    object.scale, scene.camera.position = 1, { 0.1, 3, 0 }
    t.near({ shown(scene, method, "normal") }, { 0.48, 0.8, -0.36 }, 0.002)
    object.scale = { -1, 1, 1 }
    t.near({ shown(scene, method, "normal") }, { -0.48, 0.8, -0.36 }, 0.002)
    scene.camera.position = { 0.1, -3, 0 }
    t.near({ shown(scene, method, "normal") }, { 0.48, -0.8, 0.36 }, 0.002)
  end
end)

t.test("emission and roughness maps multiply their factors, and a map's file is read as numbers", function()
  local folder = t.folder()
  t.shell(folder, "convert -size 2x2 'xc:rgb(0,102,204)' PNG24:finish.png")
  local eye, light = toward(30), toward(40, 180)
  for _, map in ipairs { flat(0, 0.4, 0.8), folder .. "/finish.png", ms.image.load(folder .. "/finish.png") } do
    local scene = floor({ color = 0.8, roughness_map = map, emission = 2, emission_map = flat(0.25, 0, 0) }, eye)
    scene:add(ms.light.directional { direction = -light, intensity = 1 })
    for _, method in ipairs(METHODS) do
      t.near(shown(scene, method, "color"), brdf(0.8, 0.4, 0.8, eye, light) * light.y + 0.5, 0.005)
    end
  end
end)

t.test("bounce techniques use the matte part, which a metal lacks", function()
  local scene = t.corner()
  scene.indirect = ms.vpl { count = 64 }
  local wide = ms.renderer { width = 40, height = 30 }
  local phong = t.mean(wide:render(scene, { output = "indirect" }))
  scene.objects[1].material.metallic = 0.5
  t.near(t.mean(wide:render(scene, { output = "indirect" })) / phong, 0.48 ^ 2, 0.002)
  t.below(t.score(scene, "indirect", 40, 30).relative, 0.15)
end)

t.test("each tone map gives its test values, to the colour alone", function()
  local cases = {
    { "neutral", 0.18, { 0.14, 0.14, 0.14 } }, { "neutral", { 4, 1, 0.05 }, { 0.98328, 0.46934, 0.30659 } },
    { "aces", 1, { 0.61912, 0.61912, 0.61912 } }, { "aces", { 4, 1, 0.05 }, { 1, 0.66344, 0.16682 } },
    { "none", 4, { 4, 4, 4 } },
  }
  for _, case in ipairs(cases) do
    local scene = floor { color = 0.5, emission = ms.vec3(case[2]) / 4 }
    scene.tone_map = ms.tone_map { curve = case[1], exposure = 4 }
    for _, method in ipairs(METHODS) do
      t.near({ shown(scene, method, "color") }, case[3], 1e-4)
      t.equal(shown(scene, method, "albedo"), 0.5)
    end
  end
end)

t.test("automatic exposure is one for both, and undoes the brightness of the light", function()
  local scene = floor { color = 0.5 }
  local sun = scene:add(ms.light.directional { direction = { 0, -1, 0 } })
  scene.tone_map = ms.tone_map { curve = "none", exposure = "auto" }
  for _, intensity in ipairs { 0.01, 1e5 } do
    sun.intensity = intensity
    for _, method in ipairs(METHODS) do t.near(shown(scene, method, "color"), 0.18, 0.001) end
  end
  local corner = t.corner()
  corner.tone_map = ms.tone_map { exposure = "auto" }
  t.below(t.score(corner, "color", 40, 30).relative, 0.02)
end)

-- Where the improved strokes lie: in small pictures, on a receding floor, and on a posed mesh.
local ms = require "moonshadow"
local t = require "support"

local function evenly_lit(camera)
  local scene = ms.scene { ambient = 1, shading = ms.shading.hatching { outlines = false }, camera = camera }
  scene:add(ms.light.directional { intensity = 0, shadow = false })
  return scene
end

-- The mean step from a pixel to the one below it, which grows with the number of strokes that it crosses.
local function busyness(image, top, rows)
  local sum = 0
  for y = top, top + rows - 1 do
    for x = 0, image.width - 1, 2 do sum = sum + math.abs(image:pixel(x, y) - image:pixel(x, y + 1)) end
  end
  return sum / (rows * image.width / 2)
end

local function floor_of(camera)
  local scene = evenly_lit(camera)
  scene:add { mesh = ms.mesh.plane { size = 300 }, material = { color = 0.62 } }
  return scene
end

t.test("strokes are closer in a small picture, and keep their tone", function()
  local function strokes(height)
    local scene = floor_of { position = { 0, 5, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = height / 100 }
    local image, count = ms.renderer { width = 64, height = height }:render(scene), 0
    t.near(t.mean(image), 0.62, 0.05)
    for x = 0, 63 do
      for y = 1, height - 1 do
        if image:pixel(x, y - 1) >= 0.62 and image:pixel(x, y) < 0.62 then count = count + 1 end
      end
    end
    return count / height
  end
  t.above(strokes(270) / strokes(540), 1.2)
end)

t.test("a floor has as many strokes at every depth, so it shows no bands", function()
  local scene = floor_of { position = { 2, 2.5, 4 }, target = { 0, 0, 0 }, fov = 45 }
  local image, least, most = ms.renderer { width = 320, height = 540 }:render(scene), 1, 0
  for top = 60, 490, 43 do
    least, most = math.min(least, busyness(image, top, 43)), math.max(most, busyness(image, top, 43))
  end
  t.below(most / least, 1.15)
end)

t.test("strokes move with a posed mesh", function()
  -- A triangle, with a clip in which a morph target carries it one unit along x.
  local numbers = { -1, -1, 0, 1, -1, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1 }
  local folder = t.folder {
    ["a.bin"] = string.pack("<" .. ("f"):rep(#numbers), table.unpack(numbers)),
    ["a.gltf"] = [[{"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[{"mesh":0}],
      "materials":[{"pbrMetallicRoughness":{"baseColorFactor":[0.5,0.5,0.5,1],"metallicFactor":0}}],
      "meshes":[{"primitives":[{"attributes":{"POSITION":0},"targets":[{"POSITION":1}],"material":0}]}],
      "animations":[{"samplers":[{"input":2,"output":2}],
        "channels":[{"sampler":0,"target":{"node":0,"path":"weights"}}]}],
      "accessors":[{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"},
        {"bufferView":0,"byteOffset":36,"componentType":5126,"count":3,"type":"VEC3"},
        {"bufferView":0,"byteOffset":72,"componentType":5126,"count":2,"type":"SCALAR"}],
      "bufferViews":[{"buffer":0,"byteLength":80}],"buffers":[{"uri":"a.bin","byteLength":80}]}]],
  }
  local scene, renderer, images = evenly_lit {}, ms.renderer { width = 96, height = 96 }, {}
  local model = scene:import(folder .. "/a.gltf")
  for time = 0, 1 do
    model:pose(1, time)
    scene.camera = ms.camera { position = { time, 0, 3 }, target = { time, 0, 0 } }
    images[time] = renderer:render(scene)
  end
  t.above(busyness(images[0], 50, 20), 0.1)
  t.below(ms.compare(images[0], images[1]).mae, 0.002)
end)

-- scene:import, on a small glTF file whose poses follow from formulas.
local ms = require "moonshadow"
local t = require "support"

-- Two triangles' worth of data: positions, weights, joints, times, and values for the keys.
local DATA = string.pack("<" .. ("f"):rep(9), 0, 0, 0, 1, 0, 0, 0, 0, -1)
  .. string.pack("<" .. ("f"):rep(12), 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0)
  .. string.pack("<" .. ("B"):rep(12), 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0)
  .. string.pack("<" .. ("f"):rep(8), 0, 2, 0, 0, 0, 4, 0, 0)

local FILE = [[{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 1, 3, 4]}],
"buffers": [{"uri": "data.bin", "byteLength": 128}], "bufferViews": [{"buffer": 0, "byteLength": 128}],
"accessors": [{"bufferView": 0, "count": 3, "type": "VEC3", "componentType": 5126},
{"bufferView": 0, "byteOffset": 36, "count": 3, "type": "VEC4", "componentType": 5126},
{"bufferView": 0, "byteOffset": 84, "count": 3, "type": "VEC4", "componentType": 5121},
{"bufferView": 0, "byteOffset": 96, "count": 2, "type": "SCALAR", "componentType": 5126},
{"bufferView": 0, "byteOffset": 104, "count": 2, "type": "VEC3", "componentType": 5126}],
"meshes": [{"primitives": [{"attributes": {"POSITION": 0, "WEIGHTS_0": 1, "JOINTS_0": 2}}]}],
"skins": [{"joints": [1, 2]}],
"nodes": [{"name": "sail", "mesh": 0, "skin": 0, "translation": [9, 9, 9]}, {"name": "mast", "children": [2]},
{"name": "boom"}, {"camera": 0, "translation": [2, 5, 0], "rotation": [-0.70710678, 0, 0, 0.70710678]},
{"name": "lamp", "translation": [0, 2, 0], "extensions": {"KHR_lights_punctual": {"light": 0}}}],
"cameras": [{"type": "orthographic", "orthographic": {"xmag": 3, "ymag": 3, "znear": 0.1, "zfar": 20}}],
"extensions": {"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 7}]}},
"animations": [{"name": "swing", "samplers": [{"input": 3, "output": 4, "interpolation": "LINEAR"}],
"channels": [{"sampler": 0, "target": {"node": 2, "path": "translation"}}]}]}]]

local function import(from, to, fields)
  local folder = t.folder { ["boat.gltf"] = from and FILE:gsub(from, to, 1) or FILE, ["data.bin"] = DATA }
  local scene = ms.scene {}
  return scene:import(folder .. "/boat.gltf", fields), scene
end

t.test("a skin follows its joints and not its node, and the nearest key holds outside the clip", function()
  local boat = import(nil, nil, { scale = 2 })
  t.equal(boat.clips, { { name = "swing", duration = 2 } })
  t.equal(boat:find("sail").moving, false)
  for time, reach in pairs { [-1] = 2, [0.5] = 4, [9] = 10 } do
    boat:pose("swing", time)
    t.near(boat.bounds.max.x, reach, 1e-5)
  end
  t.equal({ boat:find("sail").moving, boat:find("mast").moving }, { true, false })
  local stepped = import("LINEAR", "STEP")
  stepped:pose(1, 1.9)
  t.near(stepped.bounds.max.x, 1, 1e-5)
  t.raises(function() boat:pose("sink", 0) end, "no clip 'sink'", "'swing'")
end)

t.test("what is posed is drawn and traced, through the file's camera", function()
  local boat, scene = import()
  scene.camera = boat.cameras[1]
  local renderer = ms.renderer { width = 96, height = 96 }
  for _, time in ipairs { 1, 2 } do
    boat:pose(1, time)
    local share = 0.8 * (1 + 2 * time) / 2 / 36
    t.near(t.mean(renderer:render(scene, { output = "albedo" })), share, 0.08 * share)
    t.near(t.mean(renderer:trace(scene, { output = "albedo", samples = 4 })), share, 0.08 * share)
  end
end)

t.test("the file's lights come and go with the model", function()
  local boat, scene = import()
  t.equal({ boat:find("lamp").intensity, #scene.lights }, { 7, 1 })
  scene:remove(boat)
  t.equal(#scene.lights + #scene.objects, 0)
  scene:add(boat)
  t.equal(#scene.lights, 1)
  t.equal(#import(nil, nil, { lights = false }).lights, 0)
end)

t.test("damage is named with its file and item", function()
  t.raises(function() import('"boom"', '"boom", "children": [1]') end, "boat.gltf", "node 1 ('mast')", "cycle")
  t.raises(function() import("%[1, 2%]", "[1, 7]") end, "boat.gltf", "skin 0", "node 7", "out of range")
  t.raises(function() import("%[1, 2%]", "[1]") end, "boat.gltf", "joint 1", "out of range")
  t.raises(function() import('"byteOffset": 104', '"byteOffset": 108') end, "boat.gltf", "accessor 4", "out of range")
  t.raises(function() import('"byteOffset": 96', '"byteOffset": 100') end, "boat.gltf", "swing", "out of order")
end)

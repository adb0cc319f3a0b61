-- Cameras, axes, clips and morph targets in the files that Assimp reads, and glTF as optimisers write it.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 8, height = 8 }
local count = 0

-- `./dev fuzz` keeps the file as a seed.
local function write(extension, text)
  count = count + 1
  local seeds = os.getenv "MOONSHADOW_SEEDS"
  if seeds then t.write(("%s/models/lua-%d"):format(seeds, count), extension .. "\n" .. text) end
  return t.write(("%s/%d%s"):format(os.getenv "MOONSHADOW_SCRATCH", count, extension), text)
end

local function import(path)
  local scene = ms.scene {}
  return scene:import(path), scene
end

local function warnings(path)
  local _, scene = import(path)
  scene:add(ms.light.directional { shadow = false })
  renderer:render(scene)
  return table.concat(renderer.stats.warnings, "\n")
end

local function corner(bounds) return { table.unpack(bounds.max) } end

local function source(id, kind, values, stride, parameters)
  local length = select(2, values:gsub("%S+", ""))
  return ([[<source id="%s"><%s_array id="%s-array" count="%d">%s</%s_array><technique_common>
    <accessor source="#%s-array" count="%d" stride="%d">%s</accessor></technique_common></source>]])
    :format(id, kind, id, length, values, kind, id, length // (stride or 1), stride or 1,
      parameters or '<param name="X" type="float"/>')
end

local function geometry(id, positions, faces)
  local points = source(id .. "-p", "float", positions, 3, '<param name="X"/><param name="Y"/><param name="Z"/>')
  return ([[<geometry id="%s"><mesh>%s<vertices id="%s-v"><input semantic="POSITION" source="#%s-p"/></vertices>
    <polygons count="1"><input semantic="VERTEX" source="#%s-v" offset="0"/>%s</polygons></mesh></geometry>]])
    :format(id, points, id, id, id, faces or "<p>0 1 2</p>")
end

-- Two keys, at 0 and 2 seconds.
local function animation(target, values, interpolation)
  return ([[<library_animations><animation id="move">%s%s%s<sampler id="keys"><input semantic="INPUT" source="#in"/>
    <input semantic="OUTPUT" source="#out"/><input semantic="INTERPOLATION" source="#how"/></sampler>
    <channel source="#keys" target="%s"/></animation></library_animations>]])
    :format(source("in", "float", "0 2"), source("out", "float", values),
      source("how", "Name", (interpolation or "LINEAR"):rep(2, " ")), target)
end

local TRIANGLE = "0 0 0 1 0 0 0 1 0"

local function dae(parts)
  return write(".dae", ([[<?xml version="1.0"?><COLLADA version="1.4.1"><library_geometries>%s</library_geometries>%s
    <library_visual_scenes><visual_scene id="scene"><node id="sail" name="sail">
    <translate sid="place">
      0 0 0
    </translate>%s</node>%s</visual_scene></library_visual_scenes>
    <scene><instance_visual_scene url="#scene"/></scene></COLLADA>]])
    :format(parts.geometry or geometry("flat", TRIANGLE), parts.libraries or "",
      parts.contents or '<instance_geometry url="#flat"/>', parts.nodes or ""))
end

t.test("a DAE clip moves a node, and curves between keys are warned of", function()
  local path = dae { libraries = animation("sail/place.X", "0 4") }
  local model = import(path)
  t.near(model.clips[1].duration, 2, 1e-6)
  model:pose(1, 0.5)
  t.near(corner(model.bounds), { 2, 1, 0 }, 1e-5)
  t.equal(warnings(path), "")
  t.contains(warnings(dae { libraries = animation("sail/place.X", "0 4", "STEP") }), "steps and curves between keys")
end)

t.test("a DAE mesh with morph targets is drawn at rest, with a warning", function()
  local morph = ([[<library_controllers><controller id="morph"><morph source="#flat">%s%s<targets>
    <input semantic="MORPH_TARGET" source="#shapes"/><input semantic="MORPH_WEIGHT" source="#sail-morph-weights"/>
    </targets></morph></controller></library_controllers>]])
    :format(source("shapes", "IDREF", "tall"), source("sail-morph-weights", "float", "0"))
  local path = dae {
    geometry = geometry("flat", TRIANGLE) .. geometry("tall", "0 0 0 1 0 0 0 5 0"),
    libraries = morph .. animation("sail-morph-weights(0)", "0 1"),
    contents = '<instance_controller url="#morph"/>',
  }
  t.near(corner(import(path).bounds), { 1, 1, 0 }, 1e-5)
  t.contains(warnings(path), "morph targets")
end)

t.test("a DAE skin follows its joints", function()
  local identity = "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1"
  local skin = ([[<library_controllers><controller id="skin"><skin source="#flat">%s%s%s<joints>
    <input semantic="JOINT" source="#joints"/><input semantic="INV_BIND_MATRIX" source="#binds"/></joints>
    <vertex_weights count="3"><input semantic="JOINT" source="#joints" offset="0"/>
    <input semantic="WEIGHT" source="#weights" offset="1"/><vcount>1 1 1</vcount><v>0 0 0 0 1 0</v></vertex_weights>
    </skin></controller></library_controllers>]])
    :format(source("joints", "Name", "foot top"),
      source("binds", "float", identity:rep(2, " "), 16, '<param name="TRANSFORM" type="float4x4"/>'),
      source("weights", "float", "1"))
  local joint = '<node id="%s" sid="%s" type="JOINT"><translate sid="place">0 0 0</translate></node>'
  local model = import(dae {
    libraries = skin .. animation("top/place.Y", "0 4"),
    contents = '<instance_controller url="#skin"/>',
    nodes = joint:format("foot", "foot") .. joint:format("top", "top"),
  })
  model:pose(1, 1)
  t.near({ model.bounds.min.y, model.bounds.max.y }, { 0, 3 }, 1e-5)
end)

t.test("a DAE camera has its height or vertical angle, whichever way its lens is given", function()
  local function camera(kind, lens, asset)
    local libraries = ([[<library_cameras><camera id="eye"><optics><technique_common><%s>%s<znear>1</znear>
      <zfar>9</zfar></%s></technique_common></optics></camera></library_cameras>]]):format(kind, lens, kind)
    local nodes = '<node id="c"><instance_camera url="#eye"/></node>'
    return import(dae { libraries = libraries .. (asset or ""), nodes = nodes }).cameras[1]
  end
  local wide = "<aspect_ratio>2</aspect_ratio>"
  t.near(camera("perspective", "<xfov>90</xfov>" .. wide).fov, math.deg(2 * math.atan(0.5)), 1e-3)
  for _, other in ipairs { "", wide, "<xfov>90</xfov>" } do
    t.near(camera("perspective", other .. "<yfov>35</yfov>").fov, 35, 1e-3)
  end
  local flat = camera("orthographic", "<xmag>3</xmag>" .. wide, '<asset><unit meter="0.5"/></asset>')
  t.near({ flat.height, flat.near, flat.far }, { 1.5, 0.5, 4.5 }, 1e-4)
end)

t.test("a DAE face without a material is grey, whatever materials the file has", function()
  local _, scene = import(dae { libraries = [[<library_effects><effect id="e"><profile_COMMON><technique sid="t">
    <lambert><diffuse><color>1 0 0 1</color></diffuse></lambert></technique></profile_COMMON></effect></library_effects>
    <library_materials><material id="a"><instance_effect url="#e"/></material></library_materials>]] })
  scene.camera = ms.camera { position = { 0.2, 0.2, 5 }, target = { 0.2, 0.2, 0 }, height = 0.1 }
  t.near(t.mean(renderer:render(scene, { output = "albedo" }), nil, 2), 0.8, 0.01)
end)

t.test("a DAE polygon has several holes, and what is dropped is named", function()
  local points = "0 0 0 9 0 0 9 9 0 0 9 0  1 1 0 2 1 0 1 2 0  5 5 0 6 5 0 5 6 0"
  local path = dae { geometry = geometry("flat", points, "<ph><p>0 1 2 3</p><h>4 5 6</h><h>9 8 7</h></ph>") }
  t.equal(ms.mesh.load(path).triangles, 10 + 2 * 2 - 2)
  t.contains(warnings(dae { libraries = "<extra><spline/></extra>" }), "free-form")
  t.raises(function() import(write(".dae", "PK\3\4 and so on")) end, "ZIP archive")
end)

local function properties(values)
  local lines = {}
  for name, value in pairs(values or {}) do
    local kind = math.type(value) == "integer" and "int" or "double"
    lines[#lines + 1] = ('P: "%s", "%s", "", "",%s\n'):format(name, kind, value)
  end
  return "Properties70: {\n" .. table.concat(lines) .. "}"
end

-- An L-shaped face that reaches to (1, 2, 3), and a camera.
local function fbx(settings, lens, more)
  more = more or {}
  return write(".fbx", ([[
; FBX 7.4.0 project file
FBXHeaderExtension: {
  FBXVersion: 7400
}
GlobalSettings: {
  %s
}
Objects: {
  Geometry: 1, "Geometry::", "Mesh" {
    Vertices: *18 { a: 0,0,3, 1,0,3, 1,1,3, 0.5,1,3, 0.5,2,3, 0,2,3 }
    PolygonVertexIndex: *6 { a: 1,2,3,4,5,-1 }
    %s
  }
  Model: 2, "Model::ell", "Mesh" { Version: 232
    %s }
  NodeAttribute: 3, "NodeAttribute::eye", "Camera" { %s }
  Model: 4, "Model::eye", "Camera" { Version: 232 }
  %s
}
Connections: {
  C: "OO",1,2
  C: "OO",2,0
  C: "OO",3,4
  C: "OO",4,0
  %s
}
]]):format(properties(settings), more.layers or "", more.placement or "", properties(lens), more.objects or "",
    more.connections or ""):gsub(" }", "\n}"):gsub("{ ", "{\n") .. "")
end

t.test("the axes that an FBX file names become x, y and z, and its units stay", function()
  for _, case in ipairs {
    { { UnitScaleFactor = 100.0 }, { 1, 2, 3 } },
    { { UpAxis = 2, FrontAxis = 1, FrontAxisSign = -1 }, { 1, 3, 0 } },
    { { UpAxis = 2, FrontAxis = 1, CoordAxisSign = -1 }, { 0, 3, 2 } },
    { { FrontAxis = 0, CoordAxis = 2, CoordAxisSign = -1 }, { -3, 2, 1 } },
  } do
    local path = fbx(case[1])
    t.near(corner(ms.mesh.load(path).bounds), case[2], 1e-5)
    t.near(corner(import(path):find("ell").bounds), case[2], 1e-5)
  end
end)

t.test("an FBX camera sees what its picture's shape leaves of its horizontal angle", function()
  -- Blender's first camera: a lens of 50 mm on a film 36 mm wide, for a picture of 16 by 9.
  local lens = { FieldOfView = math.deg(2 * math.atan(18 / 50)), AspectWidth = 1920.0, AspectHeight = 1080.0 }
  t.near(import(fbx({}, lens)).cameras[1].fov, math.deg(2 * math.atan(18 * 9 / 16 / 50)), 1e-3)
  t.equal(warnings(fbx({}, { ApertureMode = 3, CameraProjectionType = 0 })), "")
end)

t.test("an FBX skin at rest leaves its mesh where its node puts it", function()
  local model = import(fbx({}, {}, {
    placement = 'Properties70: { P: "Lcl Scaling", "Lcl Scaling", "", "A",2,2,2 }',
    objects = [[Model: 5, "Model::bone", "LimbNode" { Version: 232 }
      Deformer: 6, "Deformer::", "Skin" { Version: 101 }
      Deformer: 7, "SubDeformer::", "Cluster" { Indexes: *6 { a: 0,1,2,3,4,5 }
        Weights: *6 { a: 1,1,1,1,1,1 }
        Transform: *16 { a: 2,0,0,0, 0,2,0,0, 0,0,2,0, 0,0,0,1 }
        TransformLink: *16 { a: 1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1 } }]],
    connections = 'C: "OO",5,0\nC: "OO",6,1\nC: "OO",7,6\nC: "OO",5,7',
  }))
  t.near(corner(model:find("ell").bounds), { 2, 4, 6 }, 1e-5)
  model:find("bone").position = { 1, 0, 0 }
  t.near(corner(model:find("ell").bounds), { 3, 4, 6 }, 1e-5)
end)

t.test("what Assimp drops of an FBX file is named", function()
  t.contains(warnings(fbx({}, { CameraProjectionType = 1 })), "orthographic cameras")
  t.contains(warnings(fbx({}, { ApertureMode = 2 })), "vertical field of view")
  t.contains(warnings(fbx({}, {}, { layers = "LayerElementHole: 0 { Version: 100 }" })), "holes in faces")
  t.contains(warnings(fbx({}, {}, { layers = "LayerElementSmoothing: 0 { Version: 100 }" })), "smoothing groups")
end)

t.test("a 3DS file gives its camera's lens, its spot's cone and its smoothing groups", function()
  local function chunk(id, ...)
    local body = table.concat { ... }
    return ("<I2I4"):pack(id, 6 + #body) .. body
  end
  local function numbers(format, ...) return ("<" .. format:rep(select("#", ...))):pack(...) end
  local mesh = chunk(0x4100, chunk(0x4110, numbers("I2", 4), numbers("f", 0, 0, 0, 0, 0, 4, -5, 2, 0, 5, 2, 0)),
    chunk(0x4120, numbers("I2", 2, 0, 1, 2, 0, 1, 0, 3, 0), chunk(0x4150, numbers("I4", 1, 2))))
  local camera = chunk(0x4700, numbers("f", 0, -9, 0, 0, 0, 0, 0, 40))
  local spot = chunk(0x4600, numbers("f", 0, 0, 9), chunk(0x0010, numbers("f", 1, 1, 1)),
    chunk(0x4610, numbers("f", 0, 0, 0, 30, 40)))
  local keys = chunk(0xB020, ("<I2I8I4 I4I2fff I4I2fff"):pack(0, 0, 2, 0, 0, 0, -9, 0, 9, 0, 5, -9, 0))
  local path = write(".3ds", chunk(0x4D4D, chunk(0x3D3D, chunk(0x4000, "ridge\0", mesh),
    chunk(0x4000, "eye\0", camera), chunk(0x4000, "lamp\0", spot)), chunk(0xB000,
    chunk(0xB002, chunk(0xB010, "ridge\0", numbers("i2", 0, 0, -1))),
    chunk(0xB003, chunk(0xB010, "eye\0", numbers("i2", 0, 0, -1)), keys))))
  local model, seen = import(path)
  seen.camera = model.cameras[1]
  t.near(select(3, renderer:render(seen, { output = "normal" }):pixel(4, 3)), 5 / math.sqrt(29), 0.01)
  t.near(select(3, renderer:render(seen, { output = "normal" }):pixel(4, 4)), 0, 0.01)
  t.contains(warnings(path), "the animation of cameras")
  t.near(model.cameras[1].fov, math.deg(2 * math.atan(math.tan(math.rad(30)) * 3 / 4)), 1e-3)
  t.near({ model.lights[1].angle, model.lights[1].softness }, { 20, 0.25 }, 1e-4)
  -- Its spot does not fade, so it must give 1 at the mean square distance of the six corners.
  t.near(model.lights[1].intensity, (2 * 81 + 2 * 25 + 2 * 110) / 6, 1e-3)
  t.contains(warnings(path), "do not fade")
  local function normal_beside_ridge(options)
    local scene = ms.scene {}
    scene:add { mesh = ms.mesh.load(path, options) }
    scene.camera = ms.camera { position = { 0.01, 0.5, 5 }, target = { 0.01, 0.5, 0 }, height = 0.01 }
    return (renderer:render(scene, { output = "normal" }):pixel(4, 4))
  end
  t.near({ normal_beside_ridge(), normal_beside_ridge { smooth = 60 } }, { 2 / math.sqrt(29), 0 }, 0.01)
end)

local function glb(json, data)
  json = json:gsub("'", '"') .. (" "):rep(-#json % 4)
  data = data .. ("\0"):rep(-#data % 4)
  return write(".glb", ("<c4I4I4I4c4"):pack("glTF", 2, 28 + #json + #data, #json, "JSON") .. json
    .. ("<I4c4"):pack(#data, "BIN") .. data)
end

t.test("a quantized mesh with a skin has its true size, as one mesh and in a scene", function()
  local data = ("<" .. ("I2"):rep(12)):pack(0, 0, 0, 0, 1024, 0, 0, 0, 0, 2048, 0, 0)
    .. ("\0"):rep(12) .. ("\255\0\0\0"):rep(3)
    .. ("<" .. ("f"):rep(16)):pack(2 ^ -10, 0, 0, 0, 0, 2 ^ -10, 0, 0, 0, 0, 2 ^ -10, 0, 0, 0, 0, 1)
    .. ("<" .. ("f"):rep(8)):pack(0, 1, 0, 0, 3, 0, 0, 5)
  local path = glb([[{'asset': {'version': '2.0'}, 'extensionsUsed': ['KHR_mesh_quantization'],
    'buffers': [{'byteLength': 144}], 'bufferViews': [{'buffer': 0, 'byteLength': 24, 'byteStride': 8},
    {'buffer': 0, 'byteLength': 144}],
    'accessors': [{'bufferView': 0, 'count': 3, 'type': 'VEC3', 'componentType': 5123},
    {'bufferView': 1, 'byteOffset': 24, 'count': 3, 'type': 'VEC4', 'componentType': 5121},
    {'bufferView': 1, 'byteOffset': 36, 'count': 3, 'type': 'VEC4', 'componentType': 5121, 'normalized': true},
    {'bufferView': 1, 'byteOffset': 48, 'count': 1, 'type': 'MAT4', 'componentType': 5126},
    {'bufferView': 1, 'byteOffset': 112, 'count': 2, 'type': 'SCALAR', 'componentType': 5126},
    {'bufferView': 1, 'byteOffset': 120, 'count': 2, 'type': 'VEC3', 'componentType': 5126}],
    'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'JOINTS_0': 1, 'WEIGHTS_0': 2}}]}],
    'skins': [{'joints': [1], 'inverseBindMatrices': 3}], 'animations': [{'samplers': [{'input': 4, 'output': 5}],
    'channels': [{'sampler': 0, 'target': {'node': 1, 'path': 'translation'}}]}],
    'nodes': [{'mesh': 0, 'skin': 0}, {'translation': [0, 0, 3]}]}]], data)
  t.near(corner(ms.mesh.load(path).bounds), { 1, 2, 3 }, 1e-5)
  t.near(corner(import(path).bounds), { 1, 2, 3 }, 1e-5)
end)

t.test("a glTF texture may be a WebP image", function()
  local webp = t.shell(t.folder(), "convert -size 2x2 xc:lime -define webp:lossless=true webp:-").out
  local data = ("<" .. ("f"):rep(9)):pack(-9, -9, 0, 9, -9, 0, 0, 9, 0) .. webp
  local path = glb(([[{'asset': {'version': '2.0'}, 'extensionsRequired': ['EXT_texture_webp'],
    'buffers': [{'byteLength': %d}], 'nodes': [{'mesh': 0}],
    'bufferViews': [{'buffer': 0, 'byteLength': 36}, {'buffer': 0, 'byteOffset': 36, 'byteLength': %d}],
    'accessors': [{'bufferView': 0, 'count': 3, 'type': 'VEC3', 'componentType': 5126}],
    'images': [{'bufferView': 1}], 'textures': [{'extensions': {'EXT_texture_webp': {'source': 0}}}],
    'materials': [{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}},
    'extensions': {'KHR_materials_unlit': {}}}],
    'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'material': 0}]}]}]]):format(#data, #webp), data)
  local _, scene = import(path)
  scene.camera = ms.camera { position = { 0, 0, 5 }, target = { 0, 0, 0 } }
  local r, g, b = renderer:render(scene):pixel(4, 4)
  t.near({ r, g, b }, { 0, 1, 0 }, 1e-3)
end)

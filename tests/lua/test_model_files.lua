-- Model files as they look in a picture. tests/unit has the tests of the readers.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 20, height = 20 }

-- The unit square of the plane z = 0, unlit, rendered or traced.
local function picture(mesh, method)
  local scene = ms.scene { ambient = 1, background = { 0, 0, 1 } }
  scene.camera = ms.camera { position = { 0.5, 0.5, 5 }, target = { 0.5, 0.5, 0 }, height = 1 }
  scene:add { mesh = mesh }
  return renderer[method or "render"](renderer, scene)
end

local function color_at(image, x, y)
  local r, g, b = image:pixel(x, y)
  return { r, g, b }
end

local UV_TYPES = { f = { 5126, 1 }, B = { 5121, 255 }, H = { 5123, 65535 } }

-- Two triangles that make the unit square, under a texture of 2 x 2 with one white texel at its top right.
local function gltf(fields)
  local uv_format = fields.uvs or "f"
  local component, one = table.unpack(UV_TYPES[uv_format])
  local data = ""
  for _, p in ipairs { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 0 }, { 1, 1 }, { 0, 1 } } do
    local vertex = ("<fff" .. uv_format:rep(2)):pack(p[1], p[2], 0, p[1] * one, (1 - p[2]) * one)
    data = data .. ("c20"):pack(vertex)
  end
  local accessors, primitives = {}, {}
  for i = 0, 1 do
    local start = "{'bufferView': 0, 'count': 3, 'byteOffset': "
    accessors[i + 1] = ("%s%d, 'type': 'VEC3', 'componentType': 5126}, %s%d, 'type': 'VEC2', 'componentType': %d}")
      :format(start, 60 * i, start, 60 * i + 12, component)
    primitives[i + 1] = ("{'attributes': {'POSITION': %d, 'TEXCOORD_0': %d, 'TEXCOORD_1': %d}, 'material': %d}")
      :format(2 * i, 2 * i + 1, 2 * i + 1, i)
  end
  local textured = ("{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0%s}}}"):format(fields.texture or "")
  local json = ([[{'asset': {'version': '2.0'}, 'extensionsUsed': [%s],
    'buffers': [{'uri': 'a.bin', 'byteLength': 132}], 'images': [{'uri': 'a.pgm'}],
    'bufferViews': [{'buffer': 0, 'byteLength': 132, 'byteStride': 20}], 'accessors': [%s],
    'samplers': [{'magFilter': %d, 'wrapS': 33071, 'wrapT': 33071}], 'textures': [{'source': 0, 'sampler': 0}],
    'materials': [%s, %s], 'meshes': [{'primitives': [%s]}], 'nodes': [{'mesh': 0}], 'scenes': [{'nodes': [0]}]}]])
    :format(fields.extension or "", table.concat(accessors, ","), fields.filter or 9729, fields.lower or textured,
      fields.upper or textured, table.concat(primitives, ","))
  local folder = t.folder {
    ["a.gltf"] = json:gsub("'", '"'),
    ["a.bin"] = ("c132"):pack(data),
    ["a.pgm"] = "P5 2 2 255\n\0\255\0\0",
  }
  return ms.mesh.load(folder .. "/a.gltf")
end

t.test("UVs that are stored as integers place the texture as floats do", function()
  local expected = picture(gltf {})
  t.near(color_at(expected, 18, 1), { 1, 1, 1 }, 1e-3)
  for _, format in ipairs { "B", "H" } do
    t.below(ms.compare(picture(gltf { uvs = format }), expected).mae, 1e-5)
    t.equal(#renderer.stats.warnings, 0)
  end
end)

t.test("a nearest sampler shows texels as squares", function()
  for _, method in ipairs { "render", "trace" } do
    t.near(picture(gltf {}, method):pixel(10, 2), 0.55, 0.01)
    local image = picture(gltf { filter = 9728 }, method)
    t.near({ image:pixel(9, 2), image:pixel(10, 2), (image:pixel(10, 10)) }, { 0, 1, 0 }, 1e-3)
  end
end)

t.test("a pane of glass is left open, unless the model has nothing else, and a warning says so", function()
  local glass = "{'extensions': {'KHR_materials_transmission': {'transmissionFactor': 1}}}"
  local fields = { extension = "'KHR_materials_transmission'", upper = glass }
  t.near(color_at(picture(gltf(fields)), 2, 2), { 0, 0, 1 }, 1e-3)
  t.contains(renderer.stats.warnings[1], "panes of glass")
  fields.lower = glass
  t.near(color_at(picture(gltf(fields)), 2, 2), { 1, 1, 1 }, 1e-3)
  t.contains(renderer.stats.warnings[1], "KHR_materials_transmission")
end)

t.test("a map that needs other UVs than the colour texture is warned of", function()
  local normal = "{'index': 0, 'extensions': {'KHR_texture_transform': {'texCoord': 1}}}"
  local upper = "{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}}, 'normalTexture': " .. normal .. "}"
  picture(gltf { extension = "'KHR_texture_transform'", upper = upper })
  t.contains(renderer.stats.warnings[1], "normal maps that need other UVs")
end)

-- A record is its name, its packed properties, and its children.
local function fbx_records(records, at)
  local text = ""
  for _, record in ipairs(records) do
    local name, properties = record[1], table.concat(record[2])
    local start = at + #text + 13 + #name + #properties
    local children = record[3] and fbx_records(record[3], start) or ""
    text = text .. ("<I4I4I4s1"):pack(start + #children, #record[2], #properties, name) .. properties .. children
  end
  return text .. ("\0"):rep(13)
end

t.test("a binary FBX file loads, and is refused when it is cut off", function()
  local function id(value) return "L" .. ("<i8"):pack(value) end
  local function word(value) return "S" .. ("<s4"):pack(value) end
  local function list(kind, format, values)
    return kind .. ("<I4I4s4"):pack(#values, 0, ("<" .. format:rep(#values)):pack(table.unpack(values)))
  end
  local file = "Kaydara FBX Binary  \0\x1A\0" .. ("<I4"):pack(7400) .. fbx_records({
    { "FBXHeaderExtension", {}, { { "FBXVersion", { "I" .. ("<i4"):pack(7400) } } } },
    { "Objects", {}, {
      { "Geometry", { id(1), word "\0\1Geometry", word "Mesh" }, {
        { "Vertices", { list("d", "d", { 0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 1, 0 }) } },
        { "PolygonVertexIndex", { list("i", "i4", { 0, 1, 2, ~3 }) } },
      } },
      { "Model", { id(2), word "quad\0\1Model", word "Mesh" }, { { "Version", { "I" .. ("<i4"):pack(232) } } } },
    } },
    { "Connections", {}, { { "C", { word "OO", id(1), id(2) } }, { "C", { word "OO", id(2), id(0) } } } },
  }, 27)
  local folder = t.folder { ["whole.fbx"] = file, ["cut.fbx"] = file:sub(1, -40) }
  local mesh = ms.mesh.load(folder .. "/whole.fbx")
  t.equal({ mesh.triangles, table.unpack(mesh.bounds.size) }, { 2, 2, 1, 0 })
  t.raises(function() ms.mesh.load(folder .. "/cut.fbx") end, "cut.fbx", "cut off")
end)

t.test("the sample models cast and receive shadows as the ray tracer says", function()
  for _, name in ipairs {
    "gltf/AlphaBlendModeTest/glTF-Binary/AlphaBlendModeTest.glb",
    "gltf/NegativeScaleTest/glTF-Binary/NegativeScaleTest.glb",
    "models/cornell-box/CornellBox-Original.obj",
    "models/teapot/teapot.obj",
  } do
    local scene = ms.load_scene(t.data(name))
    t.below(t.score(scene, "shadow", 160, 120).mae, 0.01, name)
  end
end)

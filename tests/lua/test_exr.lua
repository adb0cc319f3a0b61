-- EXR files: other programs' and our own, as images, skies and textures, whole and damaged.
local exr = require "exr_files"
local ms = require "moonshadow"
local t = require "support"

local SAMPLES = t.root .. "/tests/images/exr/"
local folder, files = t.folder(), 0

local function loaded(bytes)
  files = files + 1
  return ms.image.load(t.write(("%s/file-%d.exr"):format(folder, files), bytes))
end

local function saved(image)
  image:save(folder .. "/saved.exr")
  return loaded(t.read(folder .. "/saved.exr"))
end

local PICTURE = ms.image.new {
  width = 32,
  height = 24,
  pixel = function(x, y)
    if x <= 7 and y <= 3 then return 16, 4, 1 end
    if x >= 16 and x <= 19 and y >= 8 and y <= 11 then return 1000, 250, 0.5 end
    if x >= 28 and y >= 20 then return 0 end
    return (x + 8) / 32, (y + 8) / 16, 0.25 + (x + y) / 128
  end,
}

local function check_folder(path, least)
  local count = 0
  for name in t.shell(path, "ls *.exr").out:gmatch "%S+" do
    if name:find "dwa" then
      t.raises(function() ms.image.load(path .. name) end, name, name:match("dwa."):upper())
    else
      local image = ms.image.load(path .. name)
      t.equal({ ms.compare(image, PICTURE).mae, select(4, image:pixel(3, 3)), image.noise }, { 0, 1 }, name)
    end
    count = count + 1
  end
  t.above(count, least)
end

t.test("compressions, tiles, layers, parts and windows read exactly, and DWA is refused by name", function()
  check_folder(SAMPLES, 10)
end)

t.test("so does the larger set of samples", function() check_folder(t.data "exr/", 26) end)

t.test("grey files and Blender's layers are read, and a choice between layers is not guessed", function()
  t.equal({ loaded(exr.row { Y = { 3 }, A = { 0.5 } }):pixel(0, 0) }, { 3, 3, 3, 0.5 })
  t.equal({ loaded(exr.row { Z = { 7 } }):pixel(0, 0) }, { 7, 7, 7, 1 })
  local function layers(second)
    local channels = {}
    for value, name in ipairs { "R", "G", "B" } do
      channels["View.AO." .. name], channels[second .. name] = { 9 }, { value }
    end
    return exr.row(channels)
  end
  t.equal({ loaded(layers "View.Combined."):pixel(0, 0) }, { 1, 2, 3, 1 })
  t.raises(function() loaded(layers "View.Diffuse.") end, "no single layer")
  t.raises(function() loaded(exr.row { X = { 1 }, Y = { 2 }, Z = { 3 } }) end, "no channels R, G and B")
end)

t.test("primaries other than those of sRGB are named", function()
  local aces = exr.primaries(0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32, 0.34)
  t.write(folder .. "/aces.exr", exr.row({ Y = { 1 } }, aces))
  t.write(folder .. "/709.exr", exr.row({ Y = { 1 } }, exr.primaries(0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)))
  t.contains(t.run(folder, "compare aces.exr 709.exr").err, "primaries other than those of sRGB")
  t.equal(t.run(folder, "compare 709.exr 709.exr").err, "")
end)

t.test("every float and alpha comes back as it was saved, whether or not it compresses", function()
  local function any() return (math.random() - 0.5) * 2 ^ math.random(-100, 100) end
  for _, size in ipairs { { 1, 1 }, { 3, 17 }, { 67, 33 } } do
    local image = ms.image.new {
      width = size[1],
      height = size[2],
      pixel = function() return any(), any(), any(), math.random() end,
    }
    local again = saved(image)
    t.equal(ms.compare(again, image).mae, 0)
    t.equal({ again:pixel(size[1] - 1, size[2] - 1) }, { image:pixel(size[1] - 1, size[2] - 1) })
  end
  t.equal(ms.compare(saved(PICTURE), PICTURE).mae, 0)
end)

t.test("a traced shadow scores the same from its EXR, which is saved without a warning", function()
  t.write(folder .. "/scene.lua", [[local ms = require "moonshadow"
    local scene = ms.scene()
    scene.camera = ms.camera { position = { 0, 3, 6 }, target = { 0, 0.5, 0 } }
    scene:add { mesh = ms.mesh.plane { size = 6 } }
    scene:add { mesh = ms.mesh.box {}, position = { 0, 0.5, 0 } }
    scene:add(ms.light.directional { direction = { -1, -1, 0.3 }, shadow = ms.shadow.map { size = 32 } })
    return scene]])
  local command = "render scene.lua --size 40x30 --trace --output shadow -o "
  t.contains(t.run(folder, command .. "shadow.pfm").err, "save it as .exr")
  t.equal(t.run(folder, command .. "shadow.exr").err, "")
  local scene, renderer = ms.load_scene(folder .. "/scene.lua"), ms.renderer { width = 40, height = 30 }
  local image, truth = renderer:render(scene, { output = "shadow" }), renderer:trace(scene, { output = "shadow" })
  local file = ms.image.load(folder .. "/shadow.exr")
  local direct, through = ms.compare(image, truth, { flip = true }), ms.compare(image, file, { flip = true })
  for _, name in ipairs { "mae", "edge", "flip", "noise", "warnings" } do t.equal(through[name], direct[name], name) end
  t.above(math.abs(ms.compare(image, ms.image.load(folder .. "/shadow.pfm")).mae / direct.mae - 1), 0.2)
  t.contains(ms.compare(renderer:render(scene), file).warnings[1], 'the reference holds "shadow"')
  truth:save(folder .. "/shadow.png")
  t.contains(ms.compare(image, saved(ms.image.load(folder .. "/shadow.png"))).warnings[1], "lost its scored pixels")
end)

t.test("a file of version 1 keeps opening, and is written again with all that it holds", function()
  local first = ms.image.load(t.root .. "/tests/formats/image-1.exr")
  for _, image in ipairs { first, saved(first) } do
    t.equal({ image.noise, image:crop(0, 0, 2, 1).noise, image:pixel(3, 0) }, { 0.125, 0.125, 0.5, 0.5, 0.5, 1 })
    -- It holds 1, 0.25, 1 and 0.5, of which the first and third are not scored.
    t.equal(ms.compare(ms.image.new { width = 4, height = 1, color = 0 }, image).mae, 0.375)
    image:save(folder .. "/version.png")
    t.contains(t.read(folder .. "/version.png"), "encoding=linear output=shadow source=traced")
  end
end)

t.test("later or damaged attributes are refused", function()
  local function refused(words, ...)
    local bytes = exr.row({ Y = { 1, 1 } }, ...)
    t.raises(function() loaded(bytes) end, ".exr", words)
  end
  local ours = exr.version(1) .. exr.text("kind", "data")
  refused("version 2", exr.version(2))
  refused("moonshadow.kind", exr.version(1), exr.text("kind", "other"))
  refused("moonshadow.noise", ours, exr.noise(-1))
  for _, runs in ipairs { "1", "1 2", "2 x", "-1 3" } do
    refused("moonshadow.scored", ours, exr.text("scored", runs))
  end
end)

t.test("a file that is cut off, damaged or too large is an error that names it", function()
  for _, name in ipairs { "half_none.exr", "float_zip.exr", "half_piz.exr" } do
    local bytes = t.read(SAMPLES .. name)
    for _, size in ipairs { 4, 100, #bytes - 300, #bytes - 1 } do
      t.raises(function() loaded(bytes:sub(1, size)) end, "file-", "damaged or cut off")
    end
  end
  local zip = t.read(SAMPLES .. "float_zip.exr")
  t.raises(function() loaded(zip:sub(1, -41) .. "broken" .. zip:sub(-34)) end, "file-", "damaged")
  local at = select(2, zip:find "dataWindow\0box2i\0") + 12
  t.raises(function() loaded(zip:sub(1, at) .. ("<i4"):pack(99999) .. zip:sub(at + 5)) end, "past the limit")
end)

t.test("an EXR is a sky and a model's texture", function()
  local place = t.folder {
    ["map.exr"] = exr.row { R = { 0.5 }, G = { 0.25 }, B = { 0.125 } },
    ["floor.mtl"] = "newmtl floor\nKd 1 1 1\nmap_Kd map.exr\n",
    ["floor.obj"] = "mtllib floor.mtl\nusemtl floor\nv -9 0 9\nv 9 0 9\nv 0 0 -9\nvt 0 0\nf 1/1 2/1 3/1\n",
  }
  local scene, renderer = ms.scene { ambient = 0 }, ms.renderer { width = 4, height = 4 }
  scene.camera = ms.camera { position = { 0, 2, 1 }, target = { 0, 0, 0 } }
  scene.environment = ms.environment { file = place .. "/map.exr" }
  t.near(select(2, renderer:render(scene):pixel(2, 2)), 0.25, 1e-3)
  scene:add { mesh = ms.mesh.load(place .. "/floor.obj") }
  t.near(select(2, renderer:render(scene):pixel(2, 2)), 0.25 * 0.25, 2e-3)
end)

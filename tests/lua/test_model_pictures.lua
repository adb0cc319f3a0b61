-- The small files of tests/models, each written as some exporter would, and how they must look.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 32, height = 32 }
local RED, YELLOW, BLUE = { 1, 0, 0 }, { 1, 1, 0 }, { 0, 0, 1 }

local function load(file, options) return ms.mesh.load(t.root .. "/tests/models/" .. file, options) end

-- An unlit model, seen along the z axis in a square of `size` with a corner at the origin.
local function view(mesh, size, side)
  local scene = ms.scene { ambient = 1, background = 0 }
  scene:add { mesh = mesh }
  local x, y = size / 2 + 0.001, size / 2
  scene.camera = ms.camera { position = { x, y, 5 * (side or 1) }, target = { x, y, 0 }, height = size }
  return scene
end

local function expect(file, x, y, color, side, method)
  local r, g, b = renderer[method or "render"](renderer, view(load(file), 1, side)):pixel(x, y)
  t.below(math.abs(r - color[1]) + math.abs(g - color[2]) + math.abs(b - color[3]), 0.03, "the error of " .. file)
end

local function area(file, size) return size * size * t.mean(renderer:render(view(load(file), size))) / 0.8 end

t.test("a concave face, or one with a hole, covers its outline and no more", function()
  for file, expected in pairs { ["ell.obj"] = 12, ["ell.ply"] = 12, ["stairs.obj"] = 10 } do
    t.near(area("concave-polygons/" .. file, 4), expected, 0.05)
  end
  t.near(area("dae-polygon-with-hole/frame.dae", 1), 0.75, 0.01)
end)

t.test("each of two faces that share their corners shows on its own side", function()
  for _, file in ipairs { "back-to-back-faces/sheet.dae", "back-to-back-faces/sheet.obj" } do
    for _, method in ipairs { "render", "trace" } do
      expect(file, 8, 8, RED, 1, method)
      expect(file, 8, 8, BLUE, -1, method)
    end
  end
end)

t.test("a glTF file that requires quantized attributes or unlit materials looks as the plain one does", function()
  for _, name in ipairs { "plain", "quantized", "unlit" } do
    expect("gltf-required-extensions/" .. name .. ".gltf", 8, 8, RED)
  end
end)

t.test("a ridge between smoothing groups is sharp, unless the script gives `smooth`", function()
  local function normal_beside_ridge(file, options)
    local scene = view(load("obj-smoothing-groups/" .. file, options), 2)
    scene.camera = ms.camera { position = { 0, 0.5, 5 }, target = { 0, 0.5, 0 }, height = 2 }
    return (renderer:render(scene, { output = "normal" }):pixel(16, 16))
  end
  for _, file in ipairs { "two-groups.obj", "off.obj" } do
    t.near(normal_beside_ridge(file), 0.4 / math.sqrt(1.16), 0.01)
    t.near(normal_beside_ridge(file, { smooth = 60 }), 0, 0.03)
  end
end)

t.test("a PLY colour is the same however it is spelt", function()
  for _, name in ipairs { "uchar", "diffuse", "int", "float255" } do
    expect("ply-colour-forms/" .. name .. ".ply", 8, 8, { 1, 0.216, 0 })
  end
end)

t.test("the faces of a PLY file have their own UVs and textures", function()
  expect("ply-face-uvs/seam.ply", 24, 24, RED)
  expect("ply-face-uvs/seam.ply", 8, 8, YELLOW)
  expect("ply-face-uvs/two-textures.ply", 24, 24, RED)
  expect("ply-face-uvs/two-textures.ply", 8, 8, BLUE)
end)

t.test("strips in a PLY file give all their triangles", function()
  t.equal(load("ply-triangle-strips/strips.ply").triangles, 8)
  t.near(area("ply-triangle-strips/strips.ply", 2), 4, 0.01)
end)

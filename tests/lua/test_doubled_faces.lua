-- Faces that lie back to back each show their own side.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 16, height = 16 }

local function sheet(front, back)
  local folder = t.folder {
    ["sheet.mtl"] = "newmtl front\nKd 1 0 0\nnewmtl back\nKd 0 0 1\n",
    ["sheet.obj"] = "mtllib sheet.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0.5 0.5 0\n"
      .. ("usemtl front\n%s\nusemtl back\n%s\n"):format(front, back),
  }
  local scene = ms.scene { ambient = 1, background = 0 }
  return scene, scene:add { mesh = ms.mesh.load(folder .. "/sheet.obj") }
end

local function colors(scene, side)
  scene.camera = ms.camera { position = { 0.5, 0.5, 5 * side }, target = { 0.5, 0.5, 0 }, height = 0.9 }
  local drawn, traced = renderer:render(scene), renderer:trace(scene)
  return { t.mean(drawn), t.mean(drawn, nil, 3), t.mean(traced), t.mean(traced, nil, 3) }
end

t.test("each side shows its own colour, however the two are cut into triangles, and when mirrored", function()
  for _, back in ipairs { "f 1 4 3 2", "f 4 3 2 1" } do
    local scene, object = sheet("f 1 2 3 4", back)
    t.near({ colors(scene, 1), colors(scene, -1) }, { { 1, 0, 1, 0 }, { 0, 1, 0, 1 } }, 1e-6)
    object.scale, object.position = { -1, 1, 1 }, { 1, 0, 0 }
    t.near(colors(scene, 1), { 1, 0, 1, 0 }, 1e-6)
  end
end)

t.test("a triangle that is only wound the other way, among its neighbours, keeps both sides", function()
  local scene = sheet("f 1 2 5\nf 2 3 5\nf 3 4 5", "f 1 4 5")
  for side = -1, 1, 2 do t.near(colors(scene, side), { 0.75, 0.25, 0.75, 0.25 }, 0.04) end
end)

t.test("each side casts a shadow and bounces its own colour", function()
  local scene = sheet("f 1 2 3 4", "f 4 3 2 1")
  scene:add { mesh = ms.mesh.plane() }
  local sun = scene:add(ms.light.directional())
  for side = -1, 1, 2 do
    sun.direction = { 0, -1, -side }
    scene.camera = ms.camera { position = { 0.5, 0.2, 0.4 * side }, target = { 0.5, 0, 0.4 * side }, height = 0.3 }
    local bounce = renderer:trace(scene, { output = "indirect", samples = 16 })
    t.equal(t.mean(bounce, nil, side > 0 and 3 or 1), 0)
    t.above(t.mean(bounce, nil, side > 0 and 1 or 3), 0.02)
    sun.direction = { 0, -1, side }
    t.equal(t.mean(renderer:render(scene, { output = "shadow" })), 0)
    t.equal(t.mean(renderer:trace(scene, { output = "shadow" })), 0)
  end
end)

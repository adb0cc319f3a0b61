-- The meshes that a script makes.
local ms = require "moonshadow"
local t = require "support"

local function corners(mesh) return { { table.unpack(mesh.bounds.min) }, { table.unpack(mesh.bounds.max) } } end

local renderer = ms.renderer { width = 21, height = 21 }

-- An output at the point x, z of a mesh, traced from above.
local function seen(mesh, output, x, z)
  local scene = ms.scene { ambient = 1 }
  scene.camera = ms.camera { position = { 0, 10, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 2.1 }
  scene:add { mesh = mesh }
  local r, g, b = renderer:trace(scene, { output = output }):pixel(10 + 10 * x, 10 + 10 * z)
  return { r, g, b }
end

t.test("shapes are centred and have the size that was asked for", function()
  t.near(corners(ms.mesh.plane { size = 4 }), { { -2, 0, -2 }, { 2, 0, 2 } }, 1e-6)
  t.near(corners(ms.mesh.box { size = 3 }), { { -1.5, -1.5, -1.5 }, { 1.5, 1.5, 1.5 } }, 1e-6)
  t.near(corners(ms.mesh.box { size = { 2, 4, 6 } }), { { -1, -2, -3 }, { 1, 2, 3 } }, 1e-6)
  t.near(corners(ms.mesh.sphere { radius = 2 }), { { -2, -2, -2 }, { 2, 2, 2 } }, 1e-6)
  t.near(corners(ms.mesh.cylinder { radius = 1, height = 6 }), { { -1, -3, -1 }, { 1, 3, 1 } }, 1e-6)
  t.near(corners(ms.mesh.torus { radius = 2, thickness = 1 }), { { -2.5, -0.5, -2.5 }, { 2.5, 0.5, 2.5 } }, 0.02)
  t.near(corners(ms.mesh.lathe { profile = { { 1, 0 }, { 0, 2 } } }), { { -1, 0, -1 }, { 1, 2, 1 } }, 1e-6)
  t.equal(ms.mesh.plane({ segments = 3 }).triangles, 18)
  t.equal(ms.mesh.sphere({ radius = 2 }).radius, 2)
  t.near(seen(ms.mesh.sphere { segments = 64 }, "normal", 0.6, 0), { 0.6, 0.8, 0 }, 0.003)
end)

t.test("a parametric surface passes through its function's points", function()
  local ramp = ms.mesh.parametric { columns = 4, rows = 2, position = function(u, v) return { u, 2 * u, -v } end }
  t.equal(ramp.triangles, 16)
  t.near(seen(ramp, "depth", 0.5, -0.5)[1], 9, 1e-4)
  t.raises(function() ms.mesh.parametric { position = function() return 1, 2, 3 end } end, "three finite numbers")
end)

local ROOF = { { -1, 0, 1 }, { 0, 0, 1 }, { 0, 0, -1 }, { -1, 0, -1 }, { 1, 0, 1 }, { 1, 0, -1 } }

-- Two slopes that meet along x = 0, bending by this many degrees.
local function roof(degrees, fields)
  local positions = {}
  for i, p in ipairs(ROOF) do positions[i] = { p[1], -math.abs(p[1]) * math.tan(math.rad(degrees / 2)), p[3] } end
  fields = fields or {}
  fields.positions, fields.indices = positions, { { 1, 2, 3 }, { 1, 3, 4 }, { 2, 5, 6 }, { 2, 6, 3 } }
  return ms.mesh.new(fields)
end

t.test("a mesh without normals is smooth across edges below 60 degrees", function()
  t.below(seen(roof(58), "normal", 0.1, 0)[1], 0.1)
  t.near(seen(roof(62), "normal", 0.1, 0)[1], math.sin(math.rad(31)), 1e-4)
  t.near(seen(roof(20, { smooth = 0 }), "normal", 0.1, 0)[1], math.sin(math.rad(10)), 1e-4)
end)

t.test("given normals and colours are kept", function()
  local normals, colors = {}, {}
  for i = 1, #ROOF do normals[i], colors[i] = ms.vec3(0, 4, 3), { 1, 0.5, 0 } end
  local mesh = roof(0, { normals = normals, colors = colors })
  t.near(seen(mesh, "normal", 0.5, 0), { 0, 0.8, 0.6 }, 1e-4)
  t.near(seen(mesh, "color", 0.5, 0), { 1, 0.5, 0 }, 1e-4)
end)

t.test("indices count from 1, in triples or in one list, and may be left out", function()
  t.equal(ms.mesh.new({ positions = ROOF, indices = { 1, 2, 3, 1, 3, 4 } }).triangles, 2)
  t.equal(ms.mesh.new({ positions = ROOF }).triangles, 2)
  local function refused(fields, ...)
    fields.positions = fields.positions or ROOF
    t.raises(function() ms.mesh.new(fields) end, "test_meshes.lua:", ...)
  end
  refused({ indices = { { 0, 1, 2 } } }, "entry 1 of 'indices'", "from 1 to 6, not 0")
  refused({ indices = { { 1, 2, 3 }, { 1, 2, 7 } } }, "entry 2 of 'indices'", "not 7")
  refused({ indices = { { 1, 2, 3, 4 } } }, "entry 1 of 'indices'")
  refused({ indices = { 1, 2, "3" } }, "entry 3 of 'indices'", 'the string "3"')
  refused({ indices = { 1, 2 } }, "whole triangles")
  refused({ indices = { { 1, 1, 2 } } }, "no triangle with an area")
  refused({ uvs = { { 0, 0 } } }, "'uvs'", "each of the 6 positions")
  refused({ positions = { { 0, 0, 0 }, { 0, 0 / 0, 0 }, { 1, 1, 1 } } }, "entry 2 of 'positions'", "NaN")
  t.raises(function() ms.mesh.new {} end, "needs the field 'positions'")
end)

t.test("a fitted mesh stands on the floor at the size that was asked for, wherever it was", function()
  local far = ms.mesh.new { positions = { { 5e6, 100, 0 }, { 5e6 + 0.004, 100, 0 }, { 5e6, 100.002, 0.001 } } }
  t.near(corners(far:fit(2)), { { -1, 0, -0.25 }, { 1, 1, 0.25 } }, 1e-4)
  t.raises(function() far:fit(0) end, "mesh:fit")
  t.raises(function() far.triangles = 2 end, "cannot be changed")
end)

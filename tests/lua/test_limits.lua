-- The limits of docs/limits.md. Under a cap on memory the release program runs, as the sanitizers reserve terabytes.
local ms = require "moonshadow"
local t = require "support"

t.test("what is past a limit is refused with the limit's value", function()
  local scene, renderer = ms.scene(), ms.renderer { width = 4, height = 4 }
  t.raises(function() ms.renderer { width = 16385 } end, "16384")
  t.raises(function() ms.renderer { width = 8193, height = 8192 } end, "67108864")
  t.raises(function() ms.image.new { width = 16384, height = 16384 } end, "67108864")
  t.raises(function() ms.shadow.map { size = 16385 } end, "16384")
  t.raises(function() ms.vpl { count = 16385 } end, "16384")
  t.raises(function() ms.mesh.box { segments = 3000 } end, "20000000")
  t.raises(function() renderer:trace(scene, { samples = 1000001 }) end, "1000000")
  t.raises(function() scene:add { position = { 2e9, 0, 0 } } end, "1e9")
  for _ = 1, 16 do scene:add(ms.light.point {}) end
  t.raises(function() scene:add(ms.light.point {}) end, "16 lights")
  scene:add { mesh = ms.mesh.plane { size = 1e9 }, scale = 1e9 }
  t.raises(function() renderer:trace(scene) end, "past the limit")
end)

t.test("a file that claims to be huge is refused before it is read", function()
  local folder = t.folder {
    ["a.pfm"] = "PF\n100000 100000\n-1\n",
    ["a.hdr"] = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 20000 +X 20000\n",
    ["a.stl"] = ("<c80I4"):pack("", 0x7FFFFFFF),
    ["a.ply"] = "ply\nformat binary_little_endian 1.0\nelement vertex 2000000000\nproperty float x\nproperty float y\n"
      .. "property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n",
  }
  for _, name in ipairs { "a.pfm", "a.hdr" } do t.raises(function() ms.image.load(folder .. "/" .. name) end, name) end
  for _, name in ipairs { "a.stl", "a.ply" } do t.raises(function() ms.mesh.load(folder .. "/" .. name) end, name) end
  t.shell(folder, "truncate -s 2001MB sparse.obj")
  t.raises(function() ms.mesh.load(folder .. "/sparse.obj") end, "2000 MB")
end)

local SCENE = [[
local ms = require "moonshadow"
local scene, renderer = ms.scene(), ms.renderer { width = 8, height = 8 }
scene:add { mesh = ms.mesh.plane {} }
scene:add { mesh = ms.mesh.box {} }
local sun = scene:add(ms.light.directional {})
]]

local function capped(megabytes, code)
  local program = t.quote(t.root .. "/build/bin/moonshadow")
  local command = ("ulimit -v %d; LP_NUM_THREADS=2 %s batch a.lua"):format(megabytes * 1000, program)
  return t.shell(t.folder { ["a.lua"] = SCENE .. code }, command)
end

t.test("under a cap on memory, what does not fit is an error at its line", function()
  t.equal(capped(1000, "renderer:render(scene)").status, 0)
  for code, megabytes in pairs {
    ["renderer:render(scene)"] = 300,
    ["sun.shadow.size = 16384 renderer:render(scene)"] = 1000,
    ["ms.renderer({ width = 8192, height = 8192 }):render(scene)"] = 1000,
    ["ms.image.new { width = 8192, height = 8192 }"] = 1000,
    ["ms.mesh.plane { segments = 3000 }"] = 300,
    ["local all = {} while true do all[#all + 1] = ('x'):rep(1e7) end"] = 300,
  } do
    local result = capped(megabytes, code)
    t.equal(result.status, 1, code)
    t.contains(result.err, "out of memory")
    t.contains(result.err, code:find "while" and "the script" or "a.lua:6: ")
  end
end)

t.test("images that a script drops are freed as it goes", function()
  t.equal(capped(300, "for _ = 1, 200 do ms.image.new { width = 512, height = 512 } end").status, 0)
end)

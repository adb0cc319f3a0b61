-- Load time, frame time and peak memory for models of 300K and 3M triangles, and the cost of moving an object.
-- Each model is measured in a process of its own, which is this script again with `file` set.
local ms = require "moonshadow"

local core = debug.getregistry()["moonshadow.modules"]["moonshadow.core"]
local file = ms.param("file", "", { help = "measures this model alone, and prints bare numbers" })
local largest = ms.param("triangles", 3000000, { min = 1000, help = "of the larger models" })

local function measure()
  local scene, renderer = ms.scene(), ms.renderer { width = 1280, height = 720 }
  scene.camera = ms.camera { position = { 0, 2, 3.2 }, target = { 0, 0, 0 } }
  scene:add { mesh = ms.mesh.plane {}, position = { 0, -0.5, 0 } }
  local sun = scene:add(ms.light.directional {})
  function scene.update(_, time) sun.direction = { math.sin(time), -1.5, math.cos(time) } end
  renderer:render(scene)
  local start, cpu, empty = core.clock(), core.resources()
  local mesh = ms.mesh.load(file)
  local seconds, cpu_seconds = core.clock() - start, core.resources() - cpu
  scene:add { mesh = mesh }
  local frame = renderer:benchmark(scene, { frames = 3 }).median_ms
  print(mesh.triangles, seconds, cpu_seconds, frame, (select(2, core.resources()) - empty) / mesh.triangles)
end

if file ~= "" then return measure() end

-- A rippled ring of side x side quads, without normals, as a scanner would give it.
local function each_vertex(side, put)
  for i = 0, side * side - 1 do
    local u, v = 2 * math.pi * (i % side) / side, 2 * math.pi * (i // side) / side
    local tube = 0.4 + 0.02 * math.sin(12 * u) * math.sin(9 * v)
    put((1 + tube * math.cos(v)) * math.sin(u), tube * math.sin(v), (1 + tube * math.cos(v)) * math.cos(u))
  end
end

local function each_triangle(side, put)
  for i = 0, side * side - 1 do
    local right = i - i % side + (i + 1) % side
    local above, across = (i + side) % (side * side), (right + side) % (side * side)
    put(i, right, across)
    put(i, across, above)
  end
end

local WRITERS = {}

function WRITERS.obj(out, side)
  each_vertex(side, function(x, y, z) out:write(("v %.6f %.6f %.6f\n"):format(x, y, z)) end)
  each_triangle(side, function(a, b, c) out:write(("f %d %d %d\n"):format(a + 1, b + 1, c + 1)) end)
end

function WRITERS.ply(out, side)
  out:write(("ply\nformat binary_little_endian 1.0\nelement vertex %d\n"):format(side * side))
  out:write "property float x\nproperty float y\nproperty float z\n"
  out:write(("element face %d\nproperty list uchar int vertex_indices\nend_header\n"):format(2 * side * side))
  each_vertex(side, function(...) out:write(("<fff"):pack(...)) end)
  each_triangle(side, function(...) out:write(("<Bi4i4i4"):pack(3, ...)) end)
end

local function model_row(format, triangles)
  local stem = os.tmpname()
  local path = stem .. "." .. format
  local out = assert(io.open(path, "wb"))
  WRITERS[format](out, math.ceil(math.sqrt(triangles / 2)))
  out:close()
  local function quote(text) return "'" .. text:gsub("'", "'\\''") .. "'" end
  local script = core.shipped "bench/models.lua"
  local pipe <close> = io.popen(("%s batch %s --set file=%s"):format(quote(core.program()), quote(script), quote(path)))
  local row = { pipe:read("n", "n", "n", "n", "n") }
  os.remove(path)
  os.remove(stem)
  assert(row[5], "the model was not measured")
  print(("%-6s %9d %8.2f %8.2f %9.0f %12.0f"):format(format, table.unpack(row)))
  return row
end

print "format triangles   load s    CPU s  frame ms  bytes a triangle at the peak (at most 500)"
for _, format in ipairs { "obj", "ply" } do
  local small, large = model_row(format, largest // 10), model_row(format, largest)
  print(("  ten times the triangles: %.1f times the load, %.1f times the frame"):format(large[2] / small[2],
    large[4] / small[4]))
end

-- The same loop without the assignment gives Lua's own share, which is taken off.
local function microseconds(objects, move)
  local best = math.huge
  for _ = 1, 5 do
    local start = os.clock()
    for step = 1, 200000 // #objects do
      for i = 1, #objects do move(objects[i], step) end
    end
    best = math.min(best, os.clock() - start)
  end
  return best * 1e6 / 200000
end

local function whole(object, step) object.position = { step, 1, 2 } end
local function part(object, step) object.position.y = step end
local function table_alone(_, step) return { step, 1, 2 } end
local function call_alone() end

for _, count in ipairs { 1000, 10000 } do
  local scene, mesh, objects = ms.scene(), ms.mesh.box {}, {}
  for i = 1, count do objects[i] = scene:add { mesh = mesh, moving = true } end
  print(("%d objects: position = {x, y, z} takes %.2f us of engine time (at most 1), position.y = y %.2f us"):format(
    count, microseconds(objects, whole) - microseconds(objects, table_alone),
    microseconds(objects, part) - microseconds(objects, call_alone)))
end

-- Radiance transfer: the time of a bake with 10,000 directions, its file, its error, and the cost of a hybrid frame.
--     MOONSHADOW_DATA=FOLDER build/bin/moonshadow batch bench/prt.lua
local ms = require "moonshadow"
local sponza = require "parts.sponza"

local data = os.getenv "MOONSHADOW_DATA"
if not data then print "MOONSHADOW_DATA is not set, so the bunny is skipped and the built-in sculpture stands in." end
local function sculpture(triangles)
  return ms.load_scene("../scripts/scenes/sculpture.lua", { triangles = triangles }).objects[1].mesh
end
local model = data and ms.mesh.load(data .. "/models/bunny/stanford-bunny.obj"):fit(2) or sculpture(70000)
local model_name = data and "bunny" or "sculpture"
local path = os.tmpname()

local function scene_of(mesh, floor, method)
  local scene = ms.scene { background = 0.1, transfer = ms.prt { method = method, cache = path } }
  scene.environment = ms.environment { radiance = function(d) return { 0.6 + 0.3 * d.x, 0.6 + 0.4 * d.y, 0.7 } end }
  scene.camera = ms.camera { position = { 1.5, 2, 4 }, target = { 0, 0.9, 0 }, fov = 40 }
  scene:add { mesh = mesh, material = { specular = 0.5 } }
  if floor then scene:add { mesh = ms.mesh.plane { size = 20 } } end
  return scene
end

-- Draws with a new renderer. Gives the seconds that one pass took, the image and the renderer.
local function timed(scene, name, width)
  width = width or 320
  local renderer = ms.renderer { width = width, height = width * 9 // 16 }
  local image = renderer:render(scene, { output = "environment" })
  for _, pass in ipairs(renderer.stats.passes) do
    if pass.name == name then return pass.ms / 1000, image, renderer end
  end
  error(("the frame had no pass '%s'"):format(name))
end

local function bake(name, scene)
  os.remove(path)
  local seconds, triangles = timed(scene, "bake"), 0
  local load_seconds, image, renderer = timed(scene, "load transfer")
  local file <close> = assert(io.open(path, "rb"))
  local truth = renderer:trace(scene, { output = "environment", samples = 256 })
  for _, object in ipairs(scene.objects) do triangles = triangles + object.mesh.triangles end
  local line = "%-22s %-9s %9d %8.2f %8.2f %8.3f %8.2f"
  local percent = 100 * ms.compare(image, truth).relative
  print(line:format(name, scene.transfer.method, triangles, seconds, file:seek "end" / 1e6, load_seconds, percent))
end

print(("%-22s %-9s %9s %8s %8s %8s %8s"):format("", "method", "triangles", "bake s", "file MB", "load s", "error %"))
bake(model_name, scene_of(model))
bake("fine sculpture", scene_of(sculpture(300000)))
local small = sculpture(8000)
bake("small sculpture", scene_of(small))
local published = scene_of(small, false, "hemicube")
published.transfer.variant = "published"
bake("the same, published", published)
local scene = scene_of(model, true)
bake(model_name .. " on a floor", scene)
print "Targets on two cores: the bunny in 8 s, 2.5 MB, 0.1 s and 5%; 300,000 triangles in 60 s."

if data then
  print(("\n%-28s %8s %8s"):format("clay Sponza, 8 bounces", "bake s", "error %"))
  for _, view in ipairs(sponza.NAMES) do
    local room = sponza.scene(view)
    room.environment, room.transfer = ms.environment {}, ms.prt { bounces = 8, cache = false }
    local seconds, image = timed(room, "bake", 160)
    local truth = ms.image.load(("%s/scenes/truth/sponza-%s-sky.pfm"):format(data, view))
    print(("%-28s %8.1f %8.2f"):format(view, seconds, 100 * ms.compare(image, truth).relative))
  end
  print "Targets on two cores: 20 s, and a mean of 8%."
end

-- The cases take turns, so that a drift in the machine's speed falls on all alike.
local sun, environment, transfer = scene:add(ms.light.directional {}), scene.environment, scene.transfer
function scene.update(_, time)
  sun.direction = { math.sin(time + 1), -1, -math.cos(time + 1) }
  environment.rotation.y = 20 * time
end
local CASES = {
  { "Phong, no environment", "phong" },
  { "Phong, environment and transfer", "phong", true },
  { "hybrid", "hybrid", true },
}
for _ = 1, 5 do
  for _, case in ipairs(CASES) do
    scene.shading = ms.shading[case[2]] {}
    scene.environment, scene.transfer = case[3] and environment, case[3] and transfer
    case.renderer, case.times = case.renderer or ms.renderer { width = 1280, height = 720 }, case.times or {}
    table.insert(case.times, case.renderer:benchmark(scene, { frames = 8 }).median_ms)
  end
end
print(("\n%-32s %9s %8s"):format("1280x720, sun and sky turning", "ms", "x Phong"))
for _, case in ipairs(CASES) do
  table.sort(case.times)
  print(("%-32s %9.1f %8.2f"):format(case[1], case.times[3], case.times[3] / CASES[1].times[3]))
end
print "Target: a hybrid frame costs at most 1.15 x a Phong frame with the same shadow."
os.remove(path)

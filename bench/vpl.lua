-- Bounce light at 640x360, with the bunny, 256 static VPLs and 4 moving balls: the default against the published
-- method, and against redrawing everything.
--     MOONSHADOW_DATA=FOLDER build/bin/moonshadow batch bench/vpl.lua
local ms = require "moonshadow"

local data = os.getenv "MOONSHADOW_DATA"
if not data then print "MOONSHADOW_DATA is not set, so the bunny is skipped and the teapot stands in its place." end
local model = data and data .. "/models/bunny/stanford-bunny.obj" or ""

-- A name, the frames to time, and the fields of ms.vpl.
local CASES = {
  { "default", 30, {} },
  { "published", 5, { variant = "published" } },
  { "cache = false", 2, { cache = false } },
  { "published, cache = false", 2, { variant = "published", cache = false } },
  { "cache = false, stand_ins = true", 5, { cache = false, stand_ins = true } },
  { "moving_visibility = true", 10, { moving_visibility = true } },
  { "visibility = false", 10, { visibility = false } },
  { "no bounce light", 30 },
}

local default_ms
print(("%-32s %9s %7s %10s %16s"):format("", "ms", "fps", "x default", "light triangles"))
for _, case in ipairs(CASES) do
  local name, frames, fields = table.unpack(case)
  local scene = ms.load_scene("../scripts/scenes/corner.lua", { model = model })
  scene.indirect = fields and ms.vpl(fields)
  local renderer = ms.renderer { width = 640, height = 360 }
  local time = renderer:benchmark(scene, { frames = frames }).median_ms
  default_ms = default_ms or time
  local triangles = renderer.stats.light_triangles
  print(("%-32s %9.1f %7.2f %10.2f %16d"):format(name, time, 1000 / time, time / default_ms, triangles))
  if name == "default" then
    for _, pass in ipairs(renderer.stats.passes) do print(("  %-30s %9.1f"):format(pass.name, pass.ms)) end
    print(("  %-30s %9.1f MB"):format("memory of the VPLs' maps", renderer.stats.vpls.map_bytes / 1e6))
  end
end
print "Targets: published at least 4 x the default, no cache at least 20 x, under 64 MB of maps, 10 fps on two cores."

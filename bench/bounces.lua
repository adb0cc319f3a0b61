-- Every technique for bounce light, inside Sponza. Error is against all bounces at 160x90, and times are at 640x360.
-- Each figure is the mean over two views. MOONSHADOW_DATA must name the public data, which has the truths.
local ms = require "moonshadow"
local sponza = require "parts.sponza"

if not sponza.data then return print "MOONSHADOW_DATA is not set, so bounce light in Sponza is skipped." end

local frames = ms.param("frames", 5, { min = 1, max = 100, step = 1, help = "timed for each figure" })
local core = debug.getregistry()["moonshadow.modules"]["moonshadow.core"]

local probes = ms.probes().count
local ROWS = {
  { "no bounce light" },
  { "vpl 256, one bounce", indirect = ms.vpl { count = 256 } },
  { "vpl 256", indirect = ms.vpl { count = 256, bounces = "all" }, sun = true },
  { "vpl 1024", indirect = ms.vpl { count = 1024, bounces = "all" } },
  { "vpl 2560", indirect = ms.vpl { count = 2560, bounces = "all" } },
  { "probes", indirect = ms.probes() },
  { "probes x 10", indirect = ms.probes { count = 10 * probes } },
  { "prt", transfer = ms.prt { bounces = 8 } },
}

local names, rows = {}, {}
for i, row in ipairs(ROWS) do names[i], rows[row[1]] = row[1], row end

local function scene_of(row, view, moves)
  local scene = sponza.scene(view, moves)
  scene.indirect, scene.transfer = row.indirect, row.transfer
  if row.transfer then scene.environment = ms.environment {} end
  return scene
end

local function measure(row, view)
  local scene, renderer = scene_of(row, view), ms.renderer { width = 640, height = 360 }
  local started = core.clock()
  renderer:render(scene)
  local result = { first_s = core.clock() - started, ms = renderer:benchmark(scene, { frames = frames }).median_ms }
  for _, what in ipairs { "camera", row.sun and "sun" or nil } do
    local moving = scene_of(row, view, { [what] = true })
    result[what .. "_ms"] = renderer:benchmark(moving, { frames = frames }).median_ms
  end
  if row.indirect or row.transfer then
    local light = row.transfer and "sky" or "all-bounces"
    local truth = ("%s/scenes/truth/sponza-%s-%s.pfm"):format(sponza.data, view, light)
    local output = row.transfer and "environment" or "indirect"
    local image = ms.renderer { width = 160, height = 90 }:render(scene, { output = output })
    result.percent = 100 * ms.compare(image, ms.image.load(truth)).relative
  end
  return result
end

return ms.experiment {
  name = "bounces",
  sweep = { technique = names },
  run = function(case)
    local mean = {}
    for _, view in ipairs(sponza.NAMES) do
      for key, value in pairs(measure(rows[case.technique], view)) do mean[key] = (mean[key] or 0) + value / 2 end
    end
    print(("%-20s %5.1f%% error, first frame %5.2f s, still frame %6.1f ms, walking %6.1f ms%s"):format(
      case.technique, mean.percent or 100, mean.first_s, mean.ms, mean.camera_ms,
      mean.sun_ms and (", %.1f ms with a moving sun"):format(mean.sun_ms) or ""))
    return mean
  end,
}

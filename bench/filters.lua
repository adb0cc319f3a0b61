-- Each filter's error and frame time, with a view-dependent 1024 map at 1280x720: under a sun that is a point, on the
-- four measuring views, and under one of 5 degrees, on the first.
local ms = require "moonshadow"

local VIEWS = { "avenue-street", "avenue-into-sun", "avenue-above", "hills-walk" }
local FILTERS = {
  hard = { filter = "hard" },
  ["pcf 3"] = { kernel = 3 },
  ["pcf 8"] = { kernel = 8 },
  geometric = { filter = "geometric" },
  pcss = { filter = "pcss" },
}

local truths = {}

local function measure(view, radius, fields)
  local scene = ms.load_scene("scenes/measuring.lua", { view = view, turn = 3 })
  scene.lights[1].shadow, scene.lights[1].angular_radius = ms.shadow.view_dependent(fields), radius
  local renderer, key = ms.renderer { width = 1280, height = 720 }, view .. radius
  truths[key] = truths[key] or renderer:trace(scene, { output = "shadow", samples = 64 })
  local percent = 100 * ms.compare(renderer:render(scene, { output = "shadow" }), truths[key]).mae
  return percent, renderer:benchmark(scene, { frames = 7 }).median_ms
end

return ms.experiment {
  name = "filters",
  sweep = { filter = { "hard", "pcf 3", "pcf 8", "geometric", "pcss" } },
  run = function(case)
    local result = { percent = 0, ms = 0, soft_percent = measure(VIEWS[1], 5, FILTERS[case.filter]) }
    for _, view in ipairs(VIEWS) do
      local percent, time = measure(view, 0, FILTERS[case.filter])
      result.percent, result.ms = result.percent + percent / #VIEWS, result.ms + time / #VIEWS
    end
    print(("%-10s %.2f%% error, %.2f%% under a wide sun, %.1f ms"):format(
      case.filter, result.percent, result.soft_percent, result.ms))
    return result
  end,
}

-- Each filter's error and frame time, with a view-dependent 1024 map at 1280x720: under a sun that is a point, on the
-- four measuring views, and under one of 5 degrees, on the first. Also the time of a still frame, whose map is kept.
local ms = require "moonshadow"

local VIEWS = { "avenue-street", "avenue-into-sun", "avenue-above", "hills-walk" }
local FILTERS, NAMES = {}, {}
local function add(name, fields) FILTERS[name], NAMES[#NAMES + 1] = fields, name end
for _, filter in ipairs(ms.choices("shadow.map", "filter")) do
  add(filter == "pcf" and "pcf 3" or filter, { filter = filter })
end
add("pcf 8", { kernel = 8 })
for _, filter in ipairs { "pcf", "vsm", "evsm", "moments" } do
  add(filter .. " 15", { filter = filter, kernel = 15 })
end

local truths = {}

local function measure(view, radius, fields)
  local scene = ms.load_scene("scenes/measuring.lua", { view = view, turn = 3 })
  scene.lights[1].shadow, scene.lights[1].angular_radius = ms.shadow.view_dependent(fields), radius
  local renderer, key = ms.renderer { width = 1280, height = 720 }, view .. radius
  truths[key] = truths[key] or renderer:trace(scene, { output = "shadow", samples = 64 })
  local percent = 100 * ms.compare(renderer:render(scene, { output = "shadow" }), truths[key]).mae
  local time = renderer:benchmark(scene, { frames = 7 }).median_ms
  scene.update = nil
  renderer:render(scene)
  local kept_time = renderer:benchmark(scene, { frames = 7 }).median_ms
  assert(renderer.stats.shadow_maps_drawn == 0, "the still frame's map was drawn again")
  return percent, time, kept_time
end

return ms.experiment {
  name = "filters",
  sweep = { filter = NAMES },
  run = function(case)
    local result = { percent = 0, ms = 0, kept_ms = 0 }
    result.soft_percent, result.soft_ms = measure(VIEWS[1], 5, FILTERS[case.filter])
    for _, view in ipairs(VIEWS) do
      local percent, time, kept_time = measure(view, 0, FILTERS[case.filter])
      result.percent, result.ms = result.percent + percent / #VIEWS, result.ms + time / #VIEWS
      result.kept_ms = result.kept_ms + kept_time / #VIEWS
    end
    print(("%-10s %.2f%% error, %.2f%% under a wide sun in %.1f ms; %.1f ms, %.1f ms kept"):format(
      case.filter, result.percent, result.soft_percent, result.soft_ms, result.ms, result.kept_ms))
    return result
  end,
}

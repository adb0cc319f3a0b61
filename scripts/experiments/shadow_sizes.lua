-- Every depth-map technique and filter against the size of its map, on the four measuring views.
--     moonshadow batch experiments/shadow_sizes.lua
local ms = require "moonshadow"

local width = ms.param("width", 1280, { min = 16, max = 3840, step = 1, help = "of the images, in pixels" })
local frames = ms.param("frames", 4, { min = 1, max = 1000, step = 1, help = "timed for each view" })

local VIEWS = { "avenue-street", "avenue-into-sun", "avenue-above", "hills-walk" }
local truths = {}

local function error_plot(plot)
  plot.y, plot.y_label, plot.y_scale = "percent", "Shadow error (%)", "log"
  return plot
end

return ms.experiment {
  name = "shadow sizes",
  description = "Shadow error and frame time, as means over four sunlit views. The map is drawn again in each frame.",
  sweep = {
    technique = { "map", "cascaded", "view_dependent" },
    filter = { "hard", "pcf", "geometric" },
    size = { 256, 512, 1024, 2048, 4096 },
  },
  run = function(case)
    local renderer = ms.renderer { width = width, height = width * 9 // 16 }
    local results = { percent = 0, ms = 0 }
    for _, view in ipairs(VIEWS) do
      local parameters = { view = view, turn = 3, technique = case.technique, filter = case.filter, size = case.size }
      local scene = ms.load_scene("../scenes/measuring.lua", parameters)
      truths[view] = truths[view] or renderer:trace(scene, { output = "shadow" })
      local errors = ms.compare(renderer:render(scene, { output = "shadow" }), truths[view])
      results.percent = results.percent + 100 * errors.mae / #VIEWS
      results.view = results.view or renderer:render(scene)
      results.ms = results.ms + renderer:benchmark(scene, { frames = frames }).median_ms / #VIEWS
    end
    return results
  end,
  plots = {
    error_plot { x = "size", by = "technique", where = { filter = "hard" }, title = "One tap" },
    error_plot { x = "size", by = "filter", where = { technique = "view_dependent" } },
    error_plot { x = "ms", by = "technique" },
  },
}

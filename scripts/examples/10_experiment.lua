-- Which is the cheapest shadow with under 0.5% error? Run it with `moonshadow batch`, and open the report.
local ms = require "moonshadow"

local model = ms.param("model", "", { help = "a model file of your own" })
local goal = ms.param("goal", 0.5, { min = 0, help = "the error to stay under, in percent" })

return ms.experiment {
  name = "cheapest shadow for " .. (model:match "([^/]+)%.%w+$" or "the teapot"),
  description = ("Filter the table for 'good', the cases under %g%% error, and sort it by ms."):format(goal),
  sweep = {
    technique = { "map", "view_dependent" },
    filter = { "hard", "pcf", "geometric" },
    size = { 64, 256, 1024 },
  },
  run = function(case)
    local scene = ms.load_scene("scenes/model.lua", case) -- the case sets the scene's parameters
    local renderer = ms.renderer { width = 640, height = 360 }
    local shadow = renderer:render(scene, { output = "shadow" })
    local truth = renderer:trace(scene, { output = "shadow" })
    local picture = renderer:render(scene)

    -- A map is kept while nothing changes, so the sun must move for the time to include drawing it.
    local sun = scene.lights[1]
    function scene.update() sun.direction.x = sun.direction.x + 1e-4 end
    local time = renderer:benchmark(scene, { frames = 10 }).median_ms

    local percent = 100 * ms.compare(shadow, truth).mae
    local verdict = percent < goal and "good" or percent >= goal and "too coarse" or "nothing in view faces the light"
    return { percent = percent, verdict = verdict, ms = time, view = picture, shadow = shadow, truth = truth }
  end,
  plots = {
    { x = "ms", y = "percent", by = "verdict", y_scale = "log", y_label = "Shadow error (%)" },
    { x = "size", y = "percent", by = "filter", y_scale = "log", y_label = "Shadow error (%)" },
  },
}

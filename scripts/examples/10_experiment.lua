-- Which is the cheapest shadow with under 0.5% error? Run it with `moonshadow batch`, and open the report.
-- For a model of your own, add --set model=FILE.
local ms = require "moonshadow"

return ms.experiment {
  name = "cheapest shadow",
  sweep = { technique = { "map", "view_dependent" }, filter = { "hard", "geometric" }, size = { 64, 256, 1024 } },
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

    return { percent = 100 * ms.compare(shadow, truth).mae, ms = time, view = picture, shadow = shadow, truth = truth }
  end,
  plots = { { x = "ms", y = "percent", by = "filter", y_scale = "log" } },
}

-- Run this with `moonshadow batch`, and open the report.html that it leaves under results/.
local ms = require "moonshadow"

return ms.experiment {
  name = "map size",
  -- Each name here is a parameter of the scene; `run` is called for every combination.
  sweep = { filter = { "hard", "pcf" }, size = { 256, 512, 1024, 2048 } },
  run = function(case)
    -- This scene ships with Moonshadow. Name a script or a model of your own in its place.
    local scene = ms.load_scene("scenes/model.lua", case)
    local renderer = ms.renderer { width = 640, height = 360 }
    local shadow = renderer:render(scene, { output = "shadow" })
    local truth = renderer:trace(scene, { output = "shadow" })
    -- A map is kept while nothing changes, so the sun must move for the time to include drawing it.
    local sun = scene.lights[1]
    function scene.update() sun.direction.x = sun.direction.x + 1e-4 end
    return {
      error = ms.compare(shadow, truth).mae,
      ms = renderer:benchmark(scene, { frames = 10 }).median_ms,
      shadow = shadow,
    }
  end,
  plots = { { x = "size", y = "error", by = "filter" }, { x = "ms", y = "error", by = "filter" } },
}

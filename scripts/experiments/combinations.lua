-- Every combination of light, shadow, filter, bounce light, transfer and shading: a picture, or the reason why not.
--     moonshadow batch experiments/combinations.lua --jobs 2
local ms = require "moonshadow"
local slots = require "combinations.slots"

return ms.experiment {
  name = "combinations",
  description = "Most of the time goes into compiling shaders, so a second run is much faster.",
  sweep = slots.CHOICES,
  run = function(case)
    local renderer = ms.renderer { width = 160, height = 90 }
    local view = renderer:render(slots.scene(case))
    assert(ms.compare(view, view).mae == 0, "the picture is not finite")
    return { view = view, warnings = table.concat(renderer.stats.warnings, "; ") }
  end,
}

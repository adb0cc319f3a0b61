-- The error of the transfer against bands, directions and bounces, one at a time.
--     moonshadow batch experiments/transfer_error.lua --set scene=sculpture --set model=dragon.obj --set sky=park.hdr
local ms = require "moonshadow"

local width = ms.param("width", 240, { min = 16, max = 3840, step = 1, help = "of the images, in pixels" })
local rays = ms.param("rays", 1024, { min = 1, max = 100000, step = 1, help = "a pixel, for the truth" })
local script = ms.param("scene", "bookshelf", { choices = { "bookshelf", "sculpture", "car" } })

local VALUES = {
  bands = { 1, 2, 3, 4, 6, 8 },
  samples = { 16, 64, 256, 1000, 4000, 10000 },
  bounces = { 0, 1, 2, 3, 4, 8 },
}

local plots = {}
for i, name in ipairs { "bands", "samples", "bounces" } do
  plots[i] = { x = "value", y = "error", where = { setting = name }, x_label = name, title = "Error against " .. name }
end

return ms.experiment {
  name = "transfer error",
  description = "The relative error of the environment's light against the ray tracer's. Bounces are judged against "
    .. "a truth with all of them, and bands and samples against one with none.",
  sweep = { setting = { "bands", "samples", "bounces" }, step = { 1, 2, 3, 4, 5, 6 } },
  run = function(case)
    local value = VALUES[case.setting][case.step]
    local parameters = { bounces = 0 }
    parameters[case.setting] = value
    local scene = ms.load_scene(("../scenes/%s.lua"):format(script), parameters)
    local renderer = ms.renderer { width = width, height = width * 9 // 16 }
    local image = renderer:render(scene, { output = "environment" })
    local bounces = case.setting == "bounces" and "all" or 0
    local truth = renderer:trace(scene, { output = "environment", bounces = bounces, samples = rays })
    return { value = value, error = ms.compare(image, truth).relative, image = image, truth = truth }
  end,
  plots = plots,
}

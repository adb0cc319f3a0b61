-- What each step of the shadow lesson buys, and what map size, kernel and bias cost.
--     moonshadow batch experiments/lesson.lua
local ms = require "moonshadow"

local width = ms.param("width", 640, { min = 16, max = 3840, step = 1, help = "of the images, in pixels" })
local frames = ms.param("frames", 8, { min = 1, max = 1000, step = 1, help = "timed in each case" })

-- The lesson as it is, with each of its two guards against acne taken away, and with both. A kernel of 1 is its third
-- ablation: no filter.
local BIASES = {
  lesson = {},
  ["no offset"] = { back_face_offset = false },
  ["no depth bias"] = { depth_bias = false },
  none = { back_face_offset = false, depth_bias = false },
  automatic = { variant = "improved" },
}

return ms.experiment {
  name = "lesson",
  description = "A teapot under a spot light, as in the lesson on shadow maps. The error is the mean difference "
    .. "between the light's visibility and the ray-traced one; the time is for a whole frame.",
  sweep = {
    bias = { "lesson", "no offset", "no depth bias", "none", "automatic" },
    kernel = { 1, 3, 5 },
    size = { 256, 512, 1024, 2048 },
  },
  run = function(case)
    local parameters = { size = case.size, kernel = case.kernel }
    for name, value in pairs(BIASES[case.bias]) do parameters[name] = value end
    local scene = ms.load_scene("../scenes/lesson.lua", parameters)
    local renderer = ms.renderer { width = width, height = width * 9 // 16 }
    local shadow = renderer:render(scene, { output = "shadow" })
    local truth = renderer:trace(scene, { output = "shadow" })
    local picture = renderer:render(scene)
    return {
      error = ms.compare(shadow, truth).mae,
      ms = renderer:benchmark(scene, { frames = frames }).median_ms,
      shadow = shadow,
      truth = truth,
      view = picture,
    }
  end,
  plots = {
    { x = "bias", y = "error", by = "kernel", where = { size = 1024 }, title = "The ablations", y_scale = "log" },
    { x = "size", y = "error", by = "bias", where = { kernel = 5 }, title = "Error and map size", y_scale = "log" },
    { x = "size", y = "ms", by = "kernel", where = { bias = "lesson" }, title = "Time", y_label = "ms a frame" },
    { x = "ms", y = "error", by = "bias", where = { kernel = 3 }, title = "Error against time", y_scale = "log" },
  },
}

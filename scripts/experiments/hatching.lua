-- Published beside improved hatching, and flat beside stroke shadows.
--     moonshadow batch experiments/hatching.lua
local ms = require "moonshadow"

local width = ms.param("width", 640, { min = 64, max = 3840, step = 1, help = "of the images, in pixels" })
local frames = ms.param("frames", 8, { min = 1, max = 1000, step = 1, help = "timed in each case" })

local BLOCK = 16 -- pixels; wide enough to hold several strokes

---The mean of each block of the image, clamped as a screen would.
---@param image ms.Image
---@return ms.Image
local function tones(image)
  local function mean(column, row)
    local sum = 0
    for i = 0, BLOCK * BLOCK - 1 do
      sum = sum + math.min(image:pixel(column * BLOCK + i % BLOCK, row * BLOCK + i // BLOCK), 1)
    end
    return sum / BLOCK ^ 2, sum / BLOCK ^ 2, sum / BLOCK ^ 2
  end
  return ms.image.new { width = image.width // BLOCK, height = image.height // BLOCK, pixel = mean }
end

---The share of pixels that are neither ink nor paper.
---@param image ms.Image
---@return number
local function greyness(image)
  local grey = 0
  for y = 0, image.height - 1 do
    for x = 0, image.width - 1 do grey = grey + (math.abs(image:pixel(x, y) - 0.5) < 0.25 and 1 or 0) end
  end
  return grey / (image.width * image.height)
end

return ms.experiment {
  name = "hatching",
  description = "The tone error is the mean difference from the ray-traced picture, over blocks of 16 pixels, with "
    .. "shadows at full darkness and no outlines. Grey is the share of pixels that a pen could not have drawn.",
  sweep = {
    scene = { "craft", "still_life" },
    variant = { "published", "improved" },
    shadow = { "flat", "strokes" },
  },
  run = function(case)
    local scene = ms.load_scene("../scenes/" .. case.scene .. ".lua", { variant = case.variant })
    local renderer, shading = ms.renderer { width = width, height = width * 9 // 16 }, scene.shading
    shading.shadow, shading.outlines = case.shadow, case.variant == "improved"
    local drawing = renderer:render(scene, { time = 0 })
    local result = { drawing = drawing, grey = greyness(drawing) }
    local timing = renderer:benchmark(scene, { frames = frames })
    result.ms, result.cached_frames = timing.median_ms, timing.cached

    shading.outlines, shading.darkness, shading.ink, shading.paper, scene.background = false, 1, 0, 1, 1
    local hatched, traced = renderer:render(scene, { time = 0 }), renderer:trace(scene, { time = 0 })
    result.tone_error = ms.compare(tones(hatched), tones(traced)).mae
    return result
  end,
  plots = {
    { x = "scene", y = "tone_error", by = "variant", where = { shadow = "strokes" }, title = "Error of tone" },
    { x = "shadow", y = "grey", by = "variant", where = { scene = "craft" }, title = "Grey pixels" },
    { x = "scene", y = "ms", by = "variant", where = { shadow = "strokes" }, title = "Time", y_label = "ms a frame" },
  },
}

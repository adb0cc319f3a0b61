-- Table 1 of Zheng, Oh and Paik, with error beside speed. The paper used the Stanford bunny and dragon:
--     moonshadow batch experiments/bounce_table.lua --set models=bunny.obj,dragon.obj
local ms = require "moonshadow"

local width = ms.param("width", 320, { min = 16, max = 3840, step = 1, help = "of the images, in pixels" })
local frames = ms.param("frames", 4, { min = 1, max = 1000, step = 1, help = "timed in each case" })
local samples = ms.param("samples", 256, { min = 1, max = 100000, step = 1, help = "rays a pixel for the truth" })
local list = ms.param("models", "teapot", { help = "model files between commas; `teapot` is the built-in one" })

local names, files = {}, {}
for file in list:gmatch "[^,]+" do
  local name = file:match "[^/]*$"
  names[#names + 1], files[name] = name, file == "teapot" and "" or file
end

-- The paper does not say how many balls its 13 and 41 moving VPLs lay on.
local BALLS = { [0] = 0, [13] = 1, [41] = 4 }

local plots = {}
for _, name in ipairs(names) do
  for y, label in pairs { fps = "frames a second", error = "relative error" } do
    local where = { model = name, count = 250 }
    plots[#plots + 1] = { x = "moving_count", y = y, by = "variant", where = where, title = name .. ": " .. label }
  end
end
table.sort(plots, function(a, b) return a.title < b.title end)

return ms.experiment {
  name = "bounce table",
  description = "A model and moving balls in a corner. The error is that of the bounce light alone, relative to the "
    .. "ray-traced one: of one bounce, which is what the paper attempts, and of all. The speed is for whole frames.",
  sweep = { model = names, variant = { "published", "improved" }, count = { 250, 664 }, moving_count = { 0, 13, 41 } },
  run = function(case)
    local scene = ms.load_scene("../scenes/corner.lua", {
      model = files[case.model],
      variant = case.variant,
      count = case.count,
      moving_count = case.moving_count,
      balls = BALLS[case.moving_count],
    })
    local renderer = ms.renderer { width = width, height = width * 9 // 16 }
    local bounce = renderer:render(scene, { time = 0, output = "indirect" })
    local truth = renderer:trace(scene, { output = "indirect", samples = samples })
    local whole_truth = renderer:trace(scene, { output = "indirect", bounces = "all", samples = samples })
    local vpls = renderer.stats.vpls
    local timing = renderer:benchmark(scene, { frames = frames })
    return {
      error = ms.compare(bounce, truth).relative,
      error_of_all_bounces = ms.compare(bounce, whole_truth).relative,
      fps = 1000 / timing.median_ms,
      cached_frames = timing.cached,
      static_vpls = vpls.static,
      moving_vpls = vpls.moving,
      bounce = bounce,
      truth = truth,
    }
  end,
  plots = plots,
}

-- What hatching costs beside Phong shading, and how long a tonal art map takes to make.
local ms = require "moonshadow"

local width = ms.param("width", 1280, { min = 64, max = 3840, step = 1, help = "of the frames, in pixels" })
local data = os.getenv "MOONSHADOW_DATA"

local ROUNDS, FRAMES = 3, 3
local SHADINGS = {
  { "hatched", { outlines = false } },
  { "light layout", { outlines = false, shadow_layout = "light" } },
  { "published", { variant = "published" } },
  { "outlined", {} },
}

-- Takes turns among the shadings, so that a busy moment falls on all alike.
local function compare(name, scene)
  local renderer = ms.renderer { width = width, height = width * 9 // 16 }
  local shadings, best = { [0] = ms.shading.phong() }, {}
  for i, entry in ipairs(SHADINGS) do shadings[i] = ms.shading.hatching(entry[2]) end
  for _ = 1, ROUNDS do
    for i = 0, #shadings do
      scene.shading = shadings[i]
      best[i] = math.min(best[i] or math.huge, renderer:benchmark(scene, { frames = FRAMES, time = 0 }).median_ms)
    end
  end
  io.write(("%-11s Phong %.1f ms"):format(name, best[0]))
  for i, entry in ipairs(SHADINGS) do
    io.write(("; %s %.1f ms (%.2fx)"):format(entry[1], best[i], best[i] / best[0]))
  end
  print()
end

for _, preset in ipairs { "pen", "pencil" } do
  local start = os.clock()
  ms.tam { preset = preset, seed = 2 }:image(1)
  print(("a %s tonal art map: %.3f s of processor time (target: 0.5 s)"):format(preset, os.clock() - start))
end

print(("frames of %dx%d (target: at most 1.8x Phong, and 3x with outlines)"):format(width, width * 9 // 16))
for _, name in ipairs { "still_life", "craft" } do compare(name, ms.load_scene("scenes/" .. name .. ".lua")) end
compare("hard", ms.load_scene("scenes/model.lua", { technique = "map", filter = "hard" }))
compare("no shadow", ms.load_scene("scenes/model.lua", { technique = "none" }))
if not data then return print "skipped the teapot, bunny and dragon: MOONSHADOW_DATA is not set" end
for _, file in ipairs { "teapot/teapot.obj", "bunny/stanford-bunny.obj", "dragon/dragon.obj" } do
  local case = { model = data .. "/models/" .. file, technique = "map", filter = "pcf" }
  compare(file:match "%a+", ms.load_scene("scenes/model.lua", case))
end

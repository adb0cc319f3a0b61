-- The pictures of docs/environment-light.md.
--     build/bin/moonshadow batch tools/pictures/environment.lua
local ms = require "moonshadow"

-- Saves a grid of scenes, each given as its name and its parameters.
local function sheet(name, columns, width, height, panels)
  local images = {}
  for i, panel in ipairs(panels) do
    local scene = ms.load_scene(("../../scripts/scenes/%s.lua"):format(panel[1]), panel[2])
    images[i] = ms.renderer { width = width, height = height, antialias = 3 }:render(scene, { time = 0 })
  end
  local function pixel(x, y) return images[y // height * columns + x // width + 1]:pixel(x % width, y % height) end
  local whole = ms.image.new { width = columns * width, height = #panels // columns * height, pixel = pixel }
  whole:save(("../../docs/pictures/%s.png"):format(name))
end

sheet("hybrid-stages", 2, 400, 225, {
  { "car", { stage = "wireframe" } },
  { "car", { stage = "transfer" } },
  { "car", { stage = "highlights" } },
  { "car", { stage = "shadow" } },
})
sheet("transfer", 3, 266, 240, {
  { "bookshelf", { transfer = false, shadow = false } },
  { "bookshelf", { variant = "published" } },
  { "bookshelf", {} },
  { "sculpture", { transfer = false } },
  { "sculpture", {} },
  { "dunes", {} },
})

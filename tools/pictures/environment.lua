-- The pictures of docs/environment-light.md.
--     build/bin/moonshadow batch tools/pictures/environment.lua
local ms = require "moonshadow"

-- Saves a grid of scenes, each given as its label, its name and its parameters.
local function sheet(name, columns, width, height, panels)
  local rows = {}
  for i, panel in ipairs(panels) do
    local scene = ms.load_scene(("../../scripts/scenes/%s.lua"):format(panel[2]), panel[3])
    if (i - 1) % columns == 0 then rows[#rows + 1] = { images = {}, notes = {} } end
    local renderer = ms.renderer { width = width, height = height, antialias = 3 }
    table.insert(rows[#rows].images, renderer:render(scene, { time = 0 }))
    table.insert(rows[#rows].notes, panel[1])
  end
  ms.figure { rows = rows, font_size = 8 }:save(("../../docs/pictures/%s.png"):format(name))
end

sheet("hybrid-stages", 2, 400, 225, {
  { "Wireframe", "car", { stage = "wireframe" } },
  { "Transfer", "car", { stage = "transfer" } },
  { "With highlights", "car", { stage = "highlights" } },
  { "With a shadow map", "car", { stage = "shadow" } },
})
sheet("transfer", 3, 266, 240, {
  { "No transfer", "bookshelf", { transfer = false, shadow = false } },
  { "Published", "bookshelf", { variant = "published" } },
  { "Improved, with two bounces", "bookshelf", {} },
  { "No transfer", "sculpture", { transfer = false } },
  { "With transfer", "sculpture", {} },
  { "A baked model on unbaked dunes", "dunes", {} },
})

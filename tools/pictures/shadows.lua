-- The pictures of the pages on shadow maps.
local ms = require "moonshadow"

local SHADOW = { output = "shadow" }

---@param name string
---@param fields ms.FigureFields
local function save(name, fields) ms.figure(fields):save("../../docs/pictures/" .. name .. ".png") end

local renderer = ms.renderer { width = 640, height = 400, antialias = 2 }

local lesson = {}
for i, values in ipairs { {}, { depth_bias = false }, { variant = "improved" } } do
  lesson[i] = renderer:render(ms.load_scene("scenes/lesson.lua", values)):crop(150, 70, 340, 240)
end
save("lesson", { columns = { "Published", "Without its bias", "Improved" }, rows = { { images = lesson } } })

local FILTERS, filtered = { "hard", "pcf", "geometric", "pcss" }, {}
for i, filter in ipairs(FILTERS) do
  local scene = ms.load_scene("scenes/thesis.lua", { size = 256, filter = filter })
  scene.lights[1].angular_radius = 2
  filtered[i] = ms.renderer { width = 960, height = 540, antialias = 2 }:render(scene):crop(150, 300, 256, 220)
end
save("filters", { columns = FILTERS, rows = { { images = filtered } } })

local pictures = { images = {}, comparisons = {} }
local texels = { label = "The texels: green covers one pixel, yellow 4, and red 16 or more", images = {} }
local maps = { label = "The maps", images = {} }
renderer.width, renderer.height = 400, 250
for i, values in ipairs { { technique = "map" }, { variant = "published" }, {} } do
  values.size, values.filter = 256, "hard"
  local scene = ms.load_scene("scenes/thesis.lua", values)
  pictures.images[i], texels.images[i] = renderer:render(scene), renderer:render(scene, { output = "texels" })
  maps.images[i] = renderer:shadow_map()
  pictures.comparisons[i] = ms.compare(renderer:render(scene, SHADOW), renderer:trace(scene, SHADOW))
end
save("view_dependent", {
  columns = { "Standard", "View-dependent, published", "View-dependent, improved" },
  rows = { pictures, texels, maps },
  legend = "Error of the light's visibility",
  caption = "One street with three maps of 256 × 256 texels. The dark panels show where each shadow is wrong.",
})

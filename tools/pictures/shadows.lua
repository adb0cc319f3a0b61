-- The pictures of the pages on shadow maps.
local ms = require "moonshadow"

-- Saves rows of images, each scaled to a cell by the nearest pixel.
local function sheet(name, width, height, rows)
  local GAP = 4
  local function pixel(x, y)
    local image = rows[y // (height + GAP) + 1][x // (width + GAP) + 1]
    x, y = x % (width + GAP), y % (height + GAP)
    if x >= width or y >= height then return 1 end
    local r, g, b = image:pixel(x * image.width // width, y * image.height // height)
    return r, g, b
  end
  local fields = { width = #rows[1] * (width + GAP) - GAP, height = #rows * (height + GAP) - GAP, pixel = pixel }
  ms.image.new(fields):save("../../docs/pictures/" .. name .. ".png")
end

local renderer = ms.renderer { width = 640, height = 400, antialias = 2 }

local lesson = {}
for i, values in ipairs { {}, { depth_bias = false }, { variant = "improved" } } do
  lesson[i] = renderer:render(ms.load_scene("scenes/lesson.lua", values)):crop(150, 70, 340, 240)
end
sheet("lesson", 340, 240, { lesson })

local filters = {}
for i, filter in ipairs { "hard", "pcf", "geometric", "pcss" } do
  local scene = ms.load_scene("scenes/thesis.lua", { size = 256, filter = filter })
  scene.lights[1].angular_radius = 2
  filters[i] = ms.renderer { width = 960, height = 540, antialias = 2 }:render(scene):crop(150, 300, 256, 220)
end
sheet("filters", 256, 220, { filters })

local rows = {}
renderer.width, renderer.height = 400, 250
for i, values in ipairs { { technique = "map" }, { variant = "published" }, {} } do
  values.size, values.filter = 256, "hard"
  local scene = ms.load_scene("scenes/thesis.lua", values)
  rows[i] = { renderer:render(scene), renderer:render(scene, { output = "texels" }) }
  rows[i][3] = renderer:shadow_map()
end
sheet("view_dependent", 400, 250, rows)

-- The methods of a figure: what it becomes in each format.
local content = require "moonshadow.figure.content"
local core = require "moonshadow.core"
local latex = require "moonshadow.figure.latex"
local layout = require "moonshadow.figure.layout"
local svg = require "moonshadow.figure.svg"

local formats = {}

local POINTS_PER_INCH = 72
local LEAST_FONT_PIXELS, MOST_AUTO_PIXELS = 10, 8000

---@param figure ms.Figure
---@return Drawing
local function drawing_of(figure)
  local drawing = layout.of(figure, content.of(figure))
  if not figure.rows[1] then core.warn "ms.figure: the figure has no rows, so it shows no image" end
  return drawing
end

---Unless `dpi` is given, each pixel of the first image becomes a whole number of pixels: enough for legible text.
---@param figure ms.Figure
---@return ms.Image
function formats.image(figure)
  local drawing = drawing_of(figure)
  if figure.dpi ~= "auto" then return core.paint_image(drawing, figure.dpi / POINTS_PER_INCH) end
  local scale = drawing.pixels_per_point or 1
  scale = scale * math.ceil(LEAST_FONT_PIXELS / (scale * figure.font_size))
  return core.paint_image(drawing, math.min(scale, MOST_AUTO_PIXELS / math.max(drawing.width, drawing.height)))
end

---@type table<string, fun(figure: ms.Figure, path: string)>
local WRITERS = {
  png = function(figure, path) core.save_picture(formats.image(figure), path) end,
  pdf = function(figure, path) core.write_pdf(drawing_of(figure), path) end,
  svg = function(figure, path) core.write(path, svg.encode(drawing_of(figure))) end,
  tex = function(figure, path) core.write(path, latex.of_figure(content.of(figure))) end,
}

---@param figure ms.Figure
---@param name any
function formats.save(figure, name)
  if type(name) ~= "string" or name:find "%z" then core.expected(name, "the path for figure:save", "a string") end
  local write = WRITERS[name:lower():match "%.(%a+)$"]
  if not write then core.fail(("cannot write %s: the name must end in .pdf, .svg, .png or .tex"):format(name)) end
  write(figure, core.resolve(name, false))
end

return formats

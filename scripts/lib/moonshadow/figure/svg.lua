-- A drawing as an SVG file. Cairo's own would hold the outlines of the letters, which cannot be searched or edited.
local core = require "moonshadow.core"
local text = require "moonshadow.experiment.text"

local svg = {}

local ANCHORS = { [0] = "start", [0.5] = "middle", [1] = "end" }

---@param value number
---@return string
local function number(value) return text.number(value, 6) end

---@param mark table
---@param inset number
---@return string
local function place(mark, inset)
  local width, height = number(math.max(mark.width - 2 * inset, 0)), number(math.max(mark.height - 2 * inset, 0))
  return ('x="%s" y="%s" width="%s" height="%s"'):format(number(mark.x + inset), number(mark.y + inset), width, height)
end

---A line is anchored as it is aligned, so that it stays in place in a viewer that has another font.
---@param mark table
---@return string
local function text_element(mark)
  local typeface = mark.typeface
  local family = typeface.family:gsub("[\\']", "\\%0")
  return ('<text x="%s" y="%s" text-anchor="%s" font-family="%s" font-size="%s"%s>%s</text>'):format(
    number(mark.x + mark.align * mark.width),
    number(mark.y),
    ANCHORS[mark.align],
    text.markup(("'%s', sans-serif"):format(family)),
    number(typeface.size),
    typeface.bold and ' font-weight="bold"' or "",
    text.markup(mark.text)
  )
end

---@param mark table
---@return string
local function element(mark)
  if mark.text then return text_element(mark) end
  if mark.picture then
    local IMAGE = '<image %s preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>'
    return IMAGE:format(place(mark, 0), core.png_base64(mark.picture))
  end
  if not mark.stroke then return ('<rect %s fill="#%06X"/>'):format(place(mark, 0), mark.color) end
  local OUTLINE = '<rect %s fill="none" stroke="#%06X" stroke-width="%s"/>'
  return OUTLINE:format(place(mark, mark.stroke / 2), mark.color, number(mark.stroke))
end

---@param drawing Drawing
---@return string
function svg.encode(drawing)
  local width, height = number(drawing.width), number(drawing.height)
  local lines = {
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xml:space="preserve"',
    ('  width="%spt" height="%spt" viewBox="0 0 %s %s">'):format(width, height, width, height),
    ('<rect width="%s" height="%s" fill="#FFFFFF"/>'):format(width, height),
  }
  for _, mark in ipairs(drawing) do lines[#lines + 1] = element(mark) end
  return table.concat(lines, "\n") .. "\n</svg>\n"
end

return svg

-- A page as a list of marks, which every format paints alike. Lengths are in points, from the top left.
local core = require "moonshadow.core"

---@class Typeface
---@field family string
---@field size number
---@field bold? boolean

---@class Box
---@field x number
---@field y number
---@field width number
---@field height number

---@class Drawing
---@field [integer] table a mark: a box with a `picture`, a box with a `color` and perhaps a `stroke`, or a `text`
---@field width number
---@field height number
---@field pixels_per_point? number at which the first image keeps its pixels
local Drawing = {}
Drawing.__index = Drawing

local LINE_HEIGHT, BASELINE = 1.3, 0.98 -- in font sizes

---@param width number
---@return Drawing
function Drawing.new(width)
  return setmetatable({ width = width, height = 0 }, Drawing)
end

---@param box Box
---@param fields table
function Drawing:add(box, fields)
  fields.x, fields.y, fields.width, fields.height = box.x, box.y, box.width, box.height
  self[#self + 1] = fields
end

---@param box Box
---@param image ms.Image
function Drawing:picture(box, image)
  self:add(box, { picture = core.shown_part(image, 0, 0, image.width, image.height, 1) })
end

---Breaks a text into lines that fit a width.
---@param words string
---@param typeface Typeface
---@param width number
---@return { text: string, width: number }[]
function Drawing.lines(words, typeface, width)
  local lines = {}
  for paragraph in (words ~= "" and words .. "\n" or ""):gmatch "(.-)\n" do
    local rest = paragraph
    repeat
      local length, _, lacks_glyphs = core.first_line(rest, typeface, width)
      if lacks_glyphs then
        core.warn(('ms.figure: no installed font has every character of "%s"; install one that does'):format(paragraph))
      end
      local line = rest:sub(1, length > 0 and length or #rest)
      if rest:find("^[%w.][%w.]", #line) then
        local MESSAGE = 'ms.figure: a word of "%s" is too wide, and is broken; raise \'width\' or lower \'font_size\''
        core.warn(MESSAGE:format(paragraph))
      end
      rest, line = rest:sub(#line + 1), line:gsub(" +$", "")
      lines[#lines + 1] = { text = line, width = select(2, core.first_line(line, typeface, 1e6)) }
    until rest == ""
  end
  return lines
end

---Writes a text from the top of a box, within its width.
---@param box { x: number, y: number, width: number }
---@param words? string
---@param typeface Typeface
---@param align number 0 is left, 0.5 centred and 1 right
---@return number height
function Drawing:text(box, words, typeface, align)
  local lines = Drawing.lines(words or "", typeface, box.width)
  for i, line in ipairs(lines) do
    local x, y = box.x + align * (box.width - line.width), box.y + ((i - 1) * LINE_HEIGHT + BASELINE) * typeface.size
    self:add({ x = x, y = y, width = line.width, height = 0 }, { text = line.text, typeface = typeface, align = align })
  end
  return #lines * LINE_HEIGHT * typeface.size
end

return Drawing

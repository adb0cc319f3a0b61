-- The workbench's colours, and what its parts share for drawing.
local theme = {}

---@param hex integer as in CSS
---@param alpha? number
---@return number[] linear
local function color(hex, alpha)
  local parts = { hex >> 16, hex >> 8 & 255, hex & 255, alpha or 1 }
  for i = 1, 3 do parts[i] = ((parts[i] / 255 + 0.055) / 1.055) ^ 2.4 end
  return parts
end

theme.CARD, theme.POPUP, theme.EDGE = color(0x14171f, 0.92), color(0x272c39), color(0xffffff, 0.09)
theme.WELL, theme.HOVER, theme.SHADE = color(0xffffff, 0.08), color(0xffffff, 0.15), color(0x0b0d12, 0.6)
theme.TEXT, theme.DIM, theme.FAINT = color(0xe9ebf1), color(0xa6adbf), color(0x788096)
theme.ACCENT, theme.FILL, theme.INK = color(0xf5c25c), color(0xf5c25c, 0.32), color(0x14171f)
theme.ERROR, theme.ERROR_CARD = color(0xff7b72), color(0x2b1215)
theme.SERIES = { color(0x7aa2f7), color(0xf5c25c), color(0x73daca), color(0xf7768e), color(0xbb9af7), color(0x9ece6a) }

theme.MARGIN, theme.SMALL = 12, 11

---@param index integer
---@param alpha? number
---@return number[]
function theme.series(index, alpha)
  local r, g, b = table.unpack(theme.SERIES[(index - 1) % #theme.SERIES + 1])
  return { r, g, b, alpha or 1 }
end

---@param canvas ms.Canvas
---@param width number
---@param size? number
---@return integer columns of text that fit
function theme.columns(canvas, width, size)
  return math.max(math.floor(width / canvas:measure("0", size)), 2)
end

---@param text string in any encoding
---@return string[] characters, with spaces for those that cannot be printed
local function characters(text)
  local list = {}
  for character in text:sub(1, 4000):gsub("[\0-\9\11-\31]", " "):gmatch(utf8.charpattern) do
    list[#list + 1] = character
  end
  return list
end

---One line of at most this many characters.
---@param text string
---@param columns integer
---@param keep_end? boolean
---@return string
function theme.cut(text, columns, keep_end)
  local list = characters((text:gsub("\n", " ")))
  if #list <= columns then return table.concat(list) end
  if keep_end then return "…" .. table.concat(list, "", #list - columns + 2) end
  return table.concat(list, "", 1, columns - 1) .. "…"
end

---@param text string
---@param columns integer
---@param most integer lines
---@return string
function theme.wrap(text, columns, most)
  local list, lines, first = characters(text), {}, 1
  while first <= #list and #lines < most - 1 do
    local last, gap = first, nil
    while list[last] and list[last] ~= "\n" and last < first + columns do
      gap = list[last] == " " and last or gap
      last = last + 1
    end
    if list[last] and not list[last]:match "%s" then last = gap or last end
    lines[#lines + 1] = table.concat(list, "", first, last - 1)
    first = list[last] and list[last]:match "%s" and last + 1 or last
  end
  if first <= #list then lines[#lines + 1] = theme.cut(table.concat(list, "", first), columns) end
  return table.concat(lines, "\n")
end

---@param canvas ms.Canvas
---@param x number
---@param y number
---@param width number
---@param height number
---@param fill? number[]
function theme.card(canvas, x, y, width, height, fill)
  canvas:rectangle(x - 1, y - 1, width + 2, height + 2, theme.EDGE, 9)
  canvas:rectangle(x, y, width, height, fill or theme.CARD, 8)
end

---Text on a card of its own, kept inside the window.
---@param canvas ms.Canvas
---@param x number
---@param y number
---@param text string
---@param align number 0 puts its left edge at x, and 1 its right
function theme.tag(canvas, x, y, text, align)
  text = theme.wrap(text, theme.columns(canvas, canvas.width - 2 * theme.MARGIN - 20, 12), 8)
  local width, height = canvas:measure(text, 12)
  x = math.max(math.min(x - align * (width + 20), canvas.width - theme.MARGIN - width - 20), theme.MARGIN)
  theme.card(canvas, x, y, width + 20, height + 10)
  canvas:text(x + 10, y + 5, text, theme.TEXT, 12)
end

---@param canvas ms.Canvas
---@param right number
---@param y number
---@param text string
---@param ink number[]
---@param size number
function theme.text_before(canvas, right, y, text, ink, size)
  canvas:text(right - canvas:measure(text, size), y, text, ink, size)
end

return theme

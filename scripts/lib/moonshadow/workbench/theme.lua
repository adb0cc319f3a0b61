-- The workbench's colours, and what its parts share for drawing.
local core = require "moonshadow.core"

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
---@return string[] characters with spaces for those that cannot be printed, integer[] widths of those in columns
local function characters(text)
  local list, widths = {}, {}
  for character in text:sub(1, 4000):gsub("[\0-\9\11-\31]", " "):gmatch(utf8.charpattern) do
    -- The vowel and the last consonant of Hangul that is spelt letter by letter belong to the letter before them.
    local joins = #list > 0 and (character:match "^\225\133[\161-\191]" or character:match "^\225[\134\135]")
    local at = joins and #list or #list + 1
    list[at] = (joins and list[at] or "") .. character
    widths[at] = #list[at] == 1 and 1 or core.text_columns(list[at])
  end
  return list, widths
end

---@param widths integer[]
---@param from integer
---@param step 1|-1
---@param columns integer
---@return integer last of the characters that fit, counting from that one in that direction
local function last_to_fit(widths, from, step, columns)
  local at = from
  while widths[at] and columns >= widths[at] do columns, at = columns - widths[at], at + step end
  return at - step
end

---One line of at most this many columns.
---@param text string
---@param columns integer
---@param keep_end? boolean
---@return string
function theme.cut(text, columns, keep_end)
  local list, widths = characters((text:gsub("\n", " ")))
  if last_to_fit(widths, 1, 1, columns) == #list then return table.concat(list) end
  if keep_end then return "…" .. table.concat(list, "", last_to_fit(widths, #list, -1, columns - 1)) end
  return table.concat(list, "", 1, last_to_fit(widths, 1, 1, columns - 1)) .. "…"
end

---A line ends at a space, or else after a slash, so that a long path is broken between its folders.
---@param list string[]
---@param first integer
---@param last integer the last character that fits
---@return integer last of the line, integer first of the next
local function break_line(list, first, last)
  local gap, slash
  for at = first, last + 1 do
    if list[at] == "\n" or not list[at] then return at - 1, at + 1 end
    if list[at] == " " then gap = at end
    if list[at] == "/" and at > first and at <= last and list[at - 1] ~= " " then slash = at end
  end
  -- A word that is too long for any line might as well begin on this one.
  local word_end = gap or 0
  repeat word_end = word_end + 1 until not gap or not list[word_end] or list[word_end]:match "%s"
  if gap and (word_end - gap - 1 <= last - first + 1 or not slash or slash < gap) then return gap - 1, gap + 1 end
  return slash or last, (slash or last) + 1
end

---@param text string
---@param columns integer
---@param most integer lines
---@return string
function theme.wrap(text, columns, most)
  local lines, first, list, widths = {}, 1, characters(text)
  while first <= #list and #lines < most - 1 do
    local last, following = break_line(list, first, math.max(last_to_fit(widths, first, 1, columns), first))
    lines[#lines + 1], first = table.concat(list, "", first, last), following
  end
  if first <= #list then lines[#lines + 1] = theme.cut(table.concat(list, "", first), columns) end
  return table.concat(lines, "\n")
end

---Leaves only the last folder of each long path in a message, for where there is little room.
---@param text string
---@return string
function theme.shorten_paths(text)
  return (text:gsub("%S*/[^%s/]+(/[^%s/]+/[^%s/]+)", function(tail) return "…" .. tail end))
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

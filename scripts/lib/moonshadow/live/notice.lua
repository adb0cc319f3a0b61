-- What is drawn over the last good picture: an error, or word that a file is being opened.
local core = require "moonshadow.core"
local theme = require "moonshadow.workbench.theme"

local notice = {}

local MOST_LINES = 10

---@param problem string
---@return string? text of the line that the problem names
local function quoted_line(problem)
  local path, number = problem:match "^([^\n]-):(%d+):"
  local kind, bytes = core.file_kind(path or "")
  local file = kind == "file" and bytes < 1e6 and io.open(path, "rb")
  if not file then return nil end
  local line
  for _ = 1, math.min(tonumber(number), bytes + 1) do line = file:read "l" end
  file:close()
  return line and not line:find "\0" and line:find "%S" and ("%s │ %s"):format(number, line:match "%S.*") or nil
end

---@param canvas ms.Canvas
---@param problem string
local function draw(canvas, problem)
  local width = math.min(canvas.width - 2 * theme.MARGIN, 900)
  local columns = theme.columns(canvas, width - 40)
  local text, quote = theme.wrap(problem, columns, MOST_LINES), quoted_line(problem)
  local _, text_height = canvas:measure(text)
  local height = text_height + (quote and 72 or 48)
  local x, y = (canvas.width - width) / 2, math.max(canvas.height - height - 60, 0)
  canvas:rectangle(x - 1, y - 1, width + 2, height + 2, theme.ERROR, 9)
  canvas:rectangle(x, y, width, height, theme.ERROR_CARD, 8)
  canvas:text(x + 20, y + 12, text, theme.TEXT)
  if quote then canvas:text(x + 20, y + 18 + text_height, theme.cut(quote, columns), theme.ACCENT) end
  canvas:text(x + 20, y + height - 27, theme.cut("Mend it and save: the window follows.", columns), theme.ERROR, 12)
end

---@param problem? string none takes the notice away
function notice.set(problem)
  local canvas = core.canvas_start()
  if problem then draw(canvas, problem) end
  core.canvas_finish(canvas, "notice")
end

---@param name string of the file
function notice.opening(name)
  local canvas = core.canvas_start()
  theme.tag(canvas, canvas.width / 2, canvas.height / 2 - 14, ("Opening %s…"):format(name), 0.5)
  core.canvas_finish(canvas, "notice")
end

return notice

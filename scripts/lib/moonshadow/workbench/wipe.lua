-- The picture itself, the wipe across it, and the magnifier.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local params = require "moonshadow.params"
local Truth = require "moonshadow.workbench.truth"
local theme = require "moonshadow.workbench.theme"

local wipe = {}

---@class Side
---@field name string
---@field picture? userdata
---@field image? ms.Image
---@field rows integer that have been drawn

---@param bench Bench
---@return Side live, Side? other
local function sides(bench)
  local live, other, truth, mode = bench.live, bench.other, bench.truth or {}, bench.state.compare
  local left = { name = "live", picture = live.picture, image = live.image, rows = live.height }
  if bench.busy then return left end
  if other then return left, { name = "pinned", picture = other.picture, image = other.image, rows = other.height } end
  if mode == "truth" then
    return left, { name = "truth", picture = truth.picture, image = truth.image, rows = truth.shown_rows or 0 }
  elseif mode == "error" then
    return left, { name = "error", picture = truth.map, image = truth.errors and truth.errors.map, rows = live.height }
  end
  return left
end

---@param bench Bench
---@return integer column of pixels where the other side begins
local function boundary(bench)
  return math.floor(bench.state.split * bench.live.width + 0.5)
end

---Draws a take's picture from a column of pixels to the window's right edge. A small one is stretched to fit.
---@param canvas ms.Canvas
---@param take Take
---@param x integer
local function paint_from(canvas, take, x)
  local drawn, skipped = take.drawn, x * take.drawn.width / take.width
  local part = { skipped, 0, drawn.width - skipped, drawn.height }
  core.canvas_picture(canvas, take.picture, { x, 0, take.width - x, take.height }, part, drawn.width < take.width)
end

---@param bench Bench
---@param canvas ms.Canvas
function wipe.paint_pictures(bench, canvas)
  local live, scale = bench.live, bench.options.scale
  local _, right = sides(bench)
  paint_from(canvas, live, 0)
  if not right then return end
  local x, rows = boundary(bench), right.picture and right.rows or 0
  local part = { x, 0, live.width - x, rows }
  if bench.other then
    paint_from(canvas, bench.other, x)
  elseif right.picture then
    core.canvas_picture(canvas, right.picture, part, part)
  end
  canvas:rectangle(x / scale, rows / scale, canvas.width, (live.height - rows) / scale, theme.SHADE)
end

---@param take Take
---@param other Take
---@return string lines for the values of the first that the second does not have
local function differences(take, other)
  local others, lines = {}, ""
  for _, param in ipairs(other.params) do others[param.name] = params.format(param.value) end
  for _, param in ipairs(take.params) do
    local text = params.format(param.value)
    if text ~= others[param.name] then lines = ("%s\n%s = %s"):format(lines, param.name, theme.cut(text, 24, true)) end
  end
  return lines
end

---@param bench Bench
---@return string left, string right
local function captions(bench)
  if bench.other then
    local own, pinned = differences(bench.live, bench.other), differences(bench.other, bench.live)
    for _, name in ipairs { "sun", "exposure" } do
      local differs = data.encode(bench.state[name]) ~= data.encode(bench.state.pinned_overrides[name])
      if differs then own = own .. "\nanother " .. name end
    end
    return "live" .. own, own .. pinned == "" and "pinned: now change a parameter" or "pinned" .. pinned
  end
  local output = bench.state.output
  if not Truth.exists(output) then return "live", ("a traced image has no %s to show"):format(output) end
  local text = bench.truth and bench.truth:caption() or "tracing…"
  return "live", bench.state.compare == "error" and text:gsub("^ray%-traced", "difference from ray-traced") or text
end

---@param bench Bench
---@param canvas ms.Canvas
function wipe.paint_handle(bench, canvas)
  local x, y, width = boundary(bench) / bench.options.scale, canvas.height / 2, canvas.width
  local function drag(at) bench.state.split = math.max(0, math.min(at / width, 1)) end
  local lit = bench.spots:add { id = "wipe", box = { x - 12, 0, 24, canvas.height }, drag = drag }
  local ink = lit and theme.ACCENT or theme.TEXT
  canvas:rectangle(x - 2, 0, 4, canvas.height, theme.SHADE)
  canvas:circle(x, y, 15, theme.SHADE)
  canvas:rectangle(x - 1, 0, 2, canvas.height, ink)
  canvas:circle(x, y, 14, ink)
  for way = -1, 1, 2 do
    for side = -4, 4, 8 do canvas:line(x + 3.5 * way, y + side, x + 7.5 * way, y, theme.INK, 1.6) end
  end
  local left, right = captions(bench)
  theme.tag(canvas, x - 10, theme.MARGIN, left, 1)
  theme.tag(canvas, x + 10, theme.MARGIN, right, 0)
end

local CELLS, CELL = 15, 11 -- pixels across the lens, and the points that each takes

---@param side Side
---@param column integer
---@param row integer
local function paint_lens(bench, canvas, side, column, row, x, y)
  local scale, image = bench.options.scale, side.image
  local cell = math.floor(CELL * scale + 0.5)
  local left, top = math.floor(x * scale), math.floor(y * scale)
  canvas:rectangle(left / scale, top / scale, CELLS * cell / scale, CELLS * cell / scale, theme.INK)
  if not (image and side.picture) or column >= image.width or row >= math.min(side.rows, image.height) then return end
  local x0, y0 = math.max(column - CELLS // 2, 0), math.max(row - CELLS // 2, 0)
  local columns = math.min(column + CELLS // 2 + 1, image.width) - x0
  local rows = math.min(row + CELLS // 2 + 1, image.height) - y0
  local to = { left + (x0 - column + CELLS // 2) * cell, top + (y0 - row + CELLS // 2) * cell }
  to[3], to[4] = columns * cell, rows * cell
  core.canvas_picture(canvas, side.picture, to, { x0, y0, columns, rows })
  local a, b, size = (left + CELLS // 2 * cell) / scale, (top + CELLS // 2 * cell) / scale, cell / scale
  for offset = 0, size, size do
    canvas:rectangle(a - 1, b + offset - 1, size + 2, 2, theme.ACCENT)
    canvas:rectangle(a + offset - 1, b - 1, 2, size + 2, theme.ACCENT)
  end
  local below = y + CELLS * CELL + 8
  canvas:text(x, below, ("%s\nx %d\ny %d"):format(side.name, column, row), theme.DIM, 12)
  canvas:text(x + 74, below, ("r %.5g\ng %.5g\nb %.5g"):format(image:pixel(column, row)), theme.TEXT, 12)
end

---One lens for each side of the wipe, with the linear values of the pixel under the pointer.
---@param bench Bench
---@param canvas ms.Canvas
function wipe.paint_magnifier(bench, canvas)
  local pointer, list = bench.pointer or { x = canvas.width / 2, y = canvas.height / 2 }, { sides(bench) }
  if pointer.x < 0 or pointer.y < 0 or pointer.x >= canvas.width or pointer.y >= canvas.height then return end
  local column, row = math.floor(pointer.x * bench.options.scale), math.floor(pointer.y * bench.options.scale)
  local pitch = CELLS * CELL + 10
  local width, height = #list * pitch + 10, pitch + 66
  local x = pointer.x + 20 + width < canvas.width and pointer.x + 20 or math.max(pointer.x - 20 - width, 0)
  local y = pointer.y + 20 + height < canvas.height and pointer.y + 20 or math.max(pointer.y - 20 - height, 0)
  theme.card(canvas, x, y, width, height)
  for i, side in ipairs(list) do paint_lens(bench, canvas, side, column, row, x + 10 + (i - 1) * pitch, y + 10) end
end

return wipe

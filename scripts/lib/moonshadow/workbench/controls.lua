-- The panel's controls: switches, menus, sliders and fields.
local params = require "moonshadow.params"
local theme = require "moonshadow.workbench.theme"

local controls = {}

---@class Row
---@field id string
---@field param Param
---@field value any
---@field set fun(value: any) nil resets it
---@field changed? boolean by the panel

local SIZE, HEIGHT = 12, 22

---@param param Param
---@return number
local function step_of(param)
  if param.step then return param.step end
  local span = param.min and param.max and param.max - param.min or 10 * math.abs(param.default)
  local step = span > 0 and 10 ^ math.floor(math.log(span / 50, 10)) or 0.1
  -- A default such as 1 may stand for a count or for a fraction; a wide range of whole numbers tells.
  return math.type(param.default) == "integer" and span > 4 and math.max(step, 1) or step
end

---@param param Param
---@param value number
---@return number nearest among the steps within its range
local function snapped(param, value)
  local step, base = step_of(param), param.step and param.min or 0
  value = tonumber(("%.12g"):format(base + math.floor((value - base) / step + 0.5) * step))
  value = math.max(param.min or value, math.min(value, param.max or value))
  return math.type(param.default) == "integer" and math.tointeger(value) or value + 0.0
end

---@param row Row
---@return integer?
local function choice_index(row)
  for i, choice in ipairs(row.param.choices) do
    if params.format(choice) == params.format(row.value) then return i end
  end
end

---@param row Row
---@param steps integer
function controls.nudge(row, steps)
  local param = row.param
  if param.choices then
    local index = choice_index(row) or (steps > 0 and 0 or 1)
    row.set(param.choices[(index - 1 + (steps > 0 and 1 or -1)) % #param.choices + 1])
  elseif param.kind == "boolean" then
    row.set(not row.value)
  elseif param.kind == "number" then
    row.set(snapped(param, row.value + steps * step_of(param)))
  end
end

---@param bench Bench
---@param row Row
function controls.begin_typing(bench, row)
  bench.editing = { row = row, text = params.format(row.value), fresh = true }
end

---@param canvas ms.Canvas
---@param box number[]
---@param text string
---@param keep_end? boolean
local function write_in(canvas, box, text, keep_end)
  text = theme.cut(text, theme.columns(canvas, box[3] - 16, SIZE), keep_end)
  canvas:text(box[1] + 8, box[2] + 2.5, text, theme.TEXT, SIZE)
end

---Adds the control's spot, and draws its background.
local function well(bench, canvas, row, box, press, drag)
  local lit = bench.spots:add {
    id = row.id,
    box = box,
    drag = drag,
    changes_scene = drag ~= nil,
    press = function()
      bench.state.selected = row.id
      if press then press() end
    end,
  }
  if canvas then canvas:rectangle(box[1], box[2], box[3], box[4], lit and theme.HOVER or theme.WELL, 5) end
end

local function switch(bench, canvas, row, box)
  local x, y = box[1], box[2] + 2
  well(bench, nil, row, box, function() row.set(not row.value) end)
  canvas:rectangle(x, y, 34, 18, row.value and theme.ACCENT or theme.HOVER, 9)
  canvas:circle(x + (row.value and 25 or 9), y + 9, 6.5, row.value and theme.INK or theme.DIM)
end

local function menu(bench, canvas, row, box)
  well(bench, canvas, row, box, function() bench.menu = { row = row, box = box, first = 1 } end)
  write_in(canvas, { box[1], box[2], box[3] - 12 }, params.format(row.value))
  local x, y = box[1] + box[3] - 12, box[2] + 13
  canvas:line(x - 3.5, y - 3.5, x, y, theme.DIM, 1.5)
  canvas:line(x + 3.5, y - 3.5, x, y, theme.DIM, 1.5)
end

local function slider(bench, canvas, row, box)
  local param, x, y, width = row.param, table.unpack(box)
  local span = param.max - param.min
  well(bench, canvas, row, box, nil, function(at)
    local part = (at - x - 2) / (width - 4)
    row.set(snapped(param, part <= 0 and param.min - span or part >= 1 and param.max + span or param.min + part * span))
  end)
  local filled = span > 0 and (width - 4) * math.max(0, math.min((row.value - param.min) / span, 1)) or 0
  canvas:rectangle(x, y, filled + 3, HEIGHT, theme.FILL, 5)
  canvas:rectangle(x + filled, y, 4, HEIGHT, theme.ACCENT, 2)
  local text = ("%.6g"):format(row.value)
  local is_covered = filled + 4 > width - 12 - canvas:measure(text, SIZE)
  theme.text_before(canvas, x + (is_covered and filled - 5 or width - 9), y + 2.5, text, theme.TEXT, SIZE)
end

local function field(bench, canvas, row, box)
  well(bench, canvas, row, box, function() controls.begin_typing(bench, row) end)
  write_in(canvas, box, params.format(row.value), row.param.kind == "string")
end

local function typing(bench, canvas, _, box)
  canvas:rectangle(box[1], box[2], box[3], box[4], theme.ACCENT, 5)
  canvas:rectangle(box[1] + 1, box[2] + 1, box[3] - 2, box[4] - 2, bench.editing.fresh and theme.POPUP or theme.INK, 4)
  write_in(canvas, box, bench.editing.text .. "▏", true)
end

---@param bench Bench
---@param canvas ms.Canvas
---@param row Row
---@param x number
---@param y number
---@param width number
function controls.paint(bench, canvas, row, x, y, width)
  local param = row.param
  local control = bench.editing and bench.editing.row.id == row.id and typing
    or param.choices and menu
    or param.kind == "boolean" and switch
    or param.kind == "number" and param.min and param.max and slider
    or field
  control(bench, canvas, row, { x, y, width, HEIGHT })
end

---The list of an open menu, over all else.
---@param bench Bench
---@param canvas ms.Canvas
function controls.paint_menu(bench, canvas)
  local open = bench.menu
  local choices, x, y, width = open.row.param.choices, table.unpack(open.box)
  local count = math.max(1, math.min(#choices, math.floor((canvas.height - 16) / HEIGHT)))
  local height = count * HEIGHT + 8
  for _, choice in ipairs(choices) do
    width = math.max(width, canvas:measure(theme.cut(params.format(choice), 40), SIZE) + 24)
  end
  y = math.max(math.min(y + HEIGHT + 3, canvas.height - height - 4), 0)
  bench.spots:add {
    id = "outside the menu",
    box = { 0, 0, canvas.width, canvas.height },
    press = function() bench.menu = nil end,
    scroll = function(amount) open.first = open.first + (amount < 0 and 1 or -1) end,
  }
  open.first = math.max(1, math.min(open.first, #choices - count + 1))
  theme.card(canvas, x, y, width, height, theme.POPUP)
  for i = open.first, open.first + count - 1 do
    local box = { x + 4, y + 4 + (i - open.first) * HEIGHT, width - 8, HEIGHT }
    local function pick()
      open.row.set(choices[i])
      bench.menu = nil
    end
    if bench.spots:add { id = "choice " .. i, box = box, press = pick } then
      canvas:rectangle(box[1], box[2], box[3], box[4], theme.HOVER, 4)
    end
    local ink = i == choice_index(open.row) and theme.ACCENT or theme.TEXT
    canvas:text(box[1] + 6, box[2] + 2.5, theme.cut(params.format(choices[i]), 40), ink, SIZE)
  end
end

return controls

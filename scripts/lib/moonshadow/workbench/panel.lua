-- The panel: its keys, its frame and buttons, and the scrolling of the lines that layout.lua makes.
local controls = require "moonshadow.workbench.controls"
local core = require "moonshadow.core"
local layout = require "moonshadow.workbench.layout"
local params = require "moonshadow.params"
local rows = require "moonshadow.workbench.rows"
local theme = require "moonshadow.workbench.theme"

local panel = {}

panel.WIDTH = layout.WIDTH

local PAD, INNER = layout.PAD, layout.WIDTH - 2 * layout.PAD
local HEAD, GAP, BUTTONS_HEIGHT = 42, 7, 36
local LEAST_ROOM = 150 -- for the rows; in a window too low for that, what stands under them gives way

-- The keys that a newcomer needs first are buttons too.
local BUTTONS = {
  { "walk", "g", "G: walk with W A S D, and drag to look" },
  { "inside", "i", "I: go inside a building; again for another place" },
  { "keep", "k", "K: keep this view, for N and for --view" },
  { "script", "x", "X: write a scene script that gives this picture" },
}

---@param bench Bench
---@return Row?
local function selected(bench)
  bench.menu, bench.spots.hovered = nil, nil -- neither the menu nor the row's help should cover what changes
  return not bench.state.hidden and rows.find(bench, bench.state.selected) or nil
end

---@param bench Bench
---@param event table
function panel.move(bench, event)
  local state, _, index, all = bench.state, rows.find(bench, bench.state.selected)
  local row = all[event.name == "down" and (index or 0) % #all + 1 or ((index or 1) - 2) % #all + 1]
  if row.param.group then state.folded[row.param.group] = false end
  state.selected, state.hidden, bench.reveal, bench.menu = row.id, nil, { id = row.id }, nil
  bench.spots.hovered = row.id
end

---@param bench Bench
---@param event table
function panel.nudge(bench, event)
  local row = selected(bench)
  if row then controls.nudge(row, (event.name == "left" and -1 or 1) * (event.shift and 10 or 1)) end
end

---@param bench Bench
function panel.enter(bench)
  local row = selected(bench)
  if not row then return end
  if row.param.choices or row.param.kind == "boolean" then return controls.nudge(row, 1) end
  controls.begin_typing(bench, row)
end

---@param bench Bench
function panel.reset(bench)
  local row = selected(bench)
  if row then row.set(nil) end
end

---Hears the keyboard while a value is being typed. The first character replaces the old value.
---@param bench Bench
---@param event table
function panel.edit(bench, event)
  local editing, key = bench.editing, event.down and event.name
  if event.kind == "text" then
    editing.text, editing.fresh = (editing.fresh and "" or editing.text) .. event.name, false
  elseif key == "backspace" or key == "right" or key == "end" then
    editing.text, editing.fresh = editing.text:gsub(utf8.charpattern .. "$", key == "backspace" and "" or "%0"), false
  elseif key == "escape" then
    bench.editing = nil
  elseif key == "enter" and not event.repeated then
    local param = editing.row.param
    local value = params.parse(param, editing.text)
    local expected = params.misfit(param, value)
    if expected then return bench:say(("%s must be %s"):format(param.name, expected)) end
    editing.row.set(value)
    bench.editing = nil
  end
end

local function paint_head(bench, canvas, x, y)
  canvas:circle(x + 7, y + 21, 7, theme.ACCENT)
  canvas:circle(x + 10.5, y + 18.5, 6, theme.INK)
  local name = theme.cut(bench.path:match "[^/]*$", theme.columns(canvas, INNER - 84, 14))
  canvas:text(x + 23, y + 11, name, theme.TEXT, 14)
  local box = { x + INNER - 52, y + 8, 56, 26 }
  local lit = bench.spots:add { id = "keys", box = box, press = function() bench.state.help = true end }
  theme.text_before(canvas, x + INNER, y + 14, "H keys", lit and theme.TEXT or theme.FAINT, theme.SMALL)
end

---@return Line
local function buttons(bench, canvas)
  local function paint(x, y)
    local pitch = (INNER + 6) / #BUTTONS
    for i, button in ipairs(BUTTONS) do
      local label, key, help = table.unpack(button)
      local box, on = { x + (i - 1) * pitch, y + 5, pitch - 6, 22 }, key == "g" and bench.state.walk
      local function press() bench:press(key) end
      local lit = bench.spots:add { id = "key " .. key, box = box, help = help, press = press }
      canvas:rectangle(box[1], box[2], box[3], box[4], on and theme.ACCENT or lit and theme.HOVER or theme.WELL, 5)
      local left = box[1] + (box[3] - canvas:measure(label, 12)) / 2
      canvas:text(left, box[2] + 2.5, label, on and theme.INK or theme.TEXT, 12)
    end
  end
  return { height = BUTTONS_HEIGHT, paint = paint }
end

---The first few lines of the warnings. The pointer brings up the rest.
---@param text string
---@return Line
local function warning_line(bench, canvas, text)
  local note = layout.note(canvas, theme.shorten_paths(text), theme.ACCENT, 3)
  local function paint(x, y)
    bench.spots:add { id = "warnings", box = { x, y, INNER, note.height }, help = text }
    note.paint(x, y)
  end
  return { height = note.height, paint = paint }
end

---@param room number
---@return Line[] lines that stay in sight under those that scroll: the warnings and the buttons
local function footer(bench, canvas, room)
  local lines, warnings = { buttons(bench, canvas) }, { table.unpack(bench.live.stats.warnings) }
  warnings[#warnings + 1] = core.font_problem()
  if warnings[1] then table.insert(lines, 1, warning_line(bench, canvas, table.concat(warnings, "\n"))) end
  while lines[1] and room - layout.height(lines) < LEAST_ROOM do table.remove(lines) end
  return lines
end

---@param lines Line[]
---@param last integer
---@param room number
---@return integer skipped the fewest lines that must be scrolled away for this one to be in sight
local function scroll_to(lines, last, room)
  local first, used = last, lines[last].height
  while first > 1 and used + lines[first - 1].height <= room do
    first, used = first - 1, used + lines[first - 1].height
  end
  return first - 1
end

---Brings into sight the row that was chosen or the group that was opened, and keeps the panel full.
---@param lines Line[]
---@param room number
---@return integer first, integer last of the lines in sight
local function scroll(bench, lines, room)
  local state, wanted = bench.state, bench.reveal or {}
  for i = #lines, 1, -1 do
    if wanted.id and lines[i].id == wanted.id or wanted.title and lines[i].title == wanted.title then
      state.scroll = math.max(scroll_to(lines, i, room), math.min(state.scroll, i - 1))
    end
  end
  state.scroll, bench.reveal = math.max(0, math.min(state.scroll, scroll_to(lines, #lines, room))), nil
  local last = state.scroll + 1
  while lines[last + 1] and scroll_to(lines, last + 1, room) <= state.scroll do last = last + 1 end
  return state.scroll + 1, last
end

---Beside the panel, the help of what is under the pointer. A text field's includes its whole value.
local function paint_help(bench, canvas)
  local hovered = not bench.menu and not bench.spots.held and bench.spots.hovered
  for _, spot in ipairs(hovered and bench.spots.list or {}) do
    if spot.id == hovered then
      local row = rows.find(bench, hovered)
      local help = spot.help or row and row.param.help
      if row and row.param.kind == "string" and not row.param.choices and #row.value > 16 then
        help = row.value .. (help and "\n" .. help or "")
      end
      if not help then return end
      help = theme.wrap(help, spot.id == "warnings" and 72 or 44, 8)
      local lowest = canvas.height - theme.MARGIN - 10 - select(2, canvas:measure(help, 12))
      return theme.tag(canvas, theme.MARGIN + panel.WIDTH + 8, math.min(spot.box[2], lowest), help, 0)
    end
  end
end

---@param bench Bench
---@param canvas ms.Canvas
function panel.paint(bench, canvas)
  local state, left, top = bench.state, theme.MARGIN, theme.MARGIN
  local room = canvas.height - 2 * theme.MARGIN - HEAD - 2 * GAP
  local fixed = footer(bench, canvas, room)
  room = room - layout.height(fixed)
  local lines = layout.lines(bench, canvas, room)
  local first, last = scroll(bench, lines, room)
  local shown = math.min(layout.height(lines), math.max(room, lines[first].height))
  local height = HEAD + 2 * GAP + shown + layout.height(fixed)
  theme.card(canvas, left, top, panel.WIDTH, height)
  local function turn(amount) state.scroll = state.scroll + (amount < 0 and 1 or -1) end
  bench.spots:add { id = "panel", box = { left, top, panel.WIDTH, height }, scroll = turn }
  paint_head(bench, canvas, left + PAD, top)
  local y = top + HEAD + GAP
  if lines[first].id then canvas:rectangle(left, top + HEAD, panel.WIDTH, 1, theme.EDGE) end
  if last - first + 1 < #lines then
    local unit = shown / #lines
    canvas:rectangle(left + panel.WIDTH - 8, y + (first - 1) * unit, 3, (last - first + 1) * unit, theme.FAINT, 1.5)
  end
  for i = first, last do
    lines[i].paint(left + PAD, y)
    y = y + lines[i].height
  end
  y = top + height - layout.height(fixed)
  if fixed[1] then canvas:rectangle(left, y - 4, panel.WIDTH, 1, theme.EDGE) end
  for _, line in ipairs(fixed) do
    line.paint(left + PAD, y)
    y = y + line.height
  end
  paint_help(bench, canvas)
end

return panel

-- The panel: the script's parameters, what is on show, and where the frame's time goes.
local controls = require "moonshadow.workbench.controls"
local core = require "moonshadow.core"
local params = require "moonshadow.params"
local theme = require "moonshadow.workbench.theme"

local panel = {}

panel.WIDTH = 296

local PAD, HEAD, ROW, LINE, CONTROL_WIDTH = 14, 42, 27, 16, 140

local COMPARE = {
  name = "compare with",
  choices = { "off", "pinned", "truth", "error" },
  help = "a wipe to the values as they are now (W), to ray tracing (T), or to the difference from that (E)",
}

---@param bench Bench
---@return Row[] rows of the parameters, Row[] rows of the view
local function rows_of(bench)
  local state, rows = bench.state, {}
  for i, param in ipairs(bench.live.params) do
    local asked = state.values[param.name]
    local row = { id = "=" .. param.name, param = param, value = param.value, changed = asked ~= nil }
    -- A value that the script has refused stays on show, so that the user can go on from it.
    if asked ~= nil and not params.misfit(param, asked) then row.value = asked end
    function row.set(value) bench:set(param, value) end
    rows[i] = row
  end
  local output = { name = "output", help = "what the picture holds; keys 1 to 9" }
  output.choices = select(2, pcall(core.outputs, bench.live.scene)) -- the frame reports a list of passes that is wrong
  if type(output.choices) ~= "table" then output.choices = core.outputs() end
  return rows, {
    { id = "output", param = output, value = state.output, set = function(name) state.output = name or "color" end },
    { id = "compare", param = COMPARE, value = state.compare, set = function(mode) bench:compare(mode or "off") end },
  }
end

---@param bench Bench
---@param id? string
---@return Row? row, integer? index, Row[] rows
local function find(bench, id)
  local rows, more = rows_of(bench)
  table.move(more, 1, #more, #rows + 1, rows)
  for i, row in ipairs(rows) do
    if row.id == id then return row, i, rows end
  end
  return nil, nil, rows
end

---@param bench Bench
---@return Row?
local function selected(bench)
  bench.menu, bench.spots.hovered = nil, nil -- neither the menu nor the row's help should cover what changes
  return not bench.state.hidden and find(bench, bench.state.selected) or nil
end

---@param bench Bench
---@param event table
function panel.move(bench, event)
  local _, index, rows = find(bench, bench.state.selected)
  index = event.name == "down" and (index or 0) % #rows + 1 or ((index or 1) - 2) % #rows + 1
  bench.state.selected, bench.state.hidden, bench.reveal, bench.menu = rows[index].id, nil, index, nil
  bench.spots.hovered = rows[index].id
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

---A part of the panel, measured before anything is drawn.
---@class Section
---@field height number
---@field paint fun(x: number, y: number)

local INNER = panel.WIDTH - 2 * PAD

---@return Section
local function head(bench, canvas)
  local function paint(x, y)
    canvas:circle(x + 7, y + 21, 7, theme.ACCENT)
    canvas:circle(x + 10.5, y + 18.5, 6, theme.INK)
    local name = theme.cut(bench.path:match "[^/]*$", theme.columns(canvas, INNER - 84, 14))
    canvas:text(x + 23, y + 11, name, theme.TEXT, 14)
    local box = { x + INNER - 52, y + 8, 56, 26 }
    local lit = bench.spots:add { id = "keys", box = box, press = function() bench.state.help = true end }
    theme.text_before(canvas, x + INNER, y + 14, "H keys", lit and theme.TEXT or theme.FAINT, theme.SMALL)
  end
  return { height = HEAD, paint = paint }
end

---@param rows Row[]
---@param first integer
---@param count integer
---@return Section
local function row_list(bench, canvas, rows, first, count)
  local function paint(x, top)
    for i = 0, count - 1 do
      local row, y = rows[first + i], top + 9 + i * ROW
      local chosen = row.id == bench.state.selected
      local box = { x - PAD, y - 2, panel.WIDTH, ROW }
      bench.spots:add { id = row.id, box = box, press = function() bench.state.selected = row.id end }
      if chosen then canvas:rectangle(x - PAD + 3, y + 2, 3, 18, theme.ACCENT, 1.5) end
      local name = theme.cut(row.param.name, theme.columns(canvas, INNER - CONTROL_WIDTH - 4, 12))
      canvas:text(x, y + 2.5, name, row.changed and theme.ACCENT or chosen and theme.TEXT or theme.DIM, 12)
      controls.paint(bench, canvas, row, x + INNER - CONTROL_WIDTH, y, CONTROL_WIDTH)
    end
    if count == #rows then return end
    local unit = count * ROW / #rows
    canvas:rectangle(x + INNER + 6, top + 7 + (first - 1) * unit, 3, count * unit, theme.FAINT, 1.5)
  end
  return { height = count * ROW + 13, paint = paint }
end

---@param count integer
---@return string
local function rounded(count)
  return count >= 1e6 and ("%.1fM"):format(count / 1e6) or count >= 1e4 and count // 1000 .. "K" or tostring(count)
end

---@param take Take
---@return Section
local function timing(canvas, take)
  local passes, total = take.stats.passes, 0
  for _, pass in ipairs(passes) do total = total + pass.ms end
  local cached = {}
  for _, name in ipairs(take.stats.cached) do cached[name] = "cached" end
  local function paint(x, y)
    canvas:text(x, y + 9, ("%.1f ms"):format(total), theme.TEXT, 12)
    local size = ("%d×%d"):format(take.width, take.height)
    if take.antialias > 1 then size = ("%s, %d×%d AA"):format(size, take.antialias, take.antialias) end
    theme.text_before(canvas, x + INNER, y + 10, size, theme.FAINT, theme.SMALL)
    local along = x
    for i, pass in ipairs(passes) do
      local width, line = INNER * pass.ms / math.max(total, 1e-9), y + 27 + i * LINE
      canvas:rectangle(along, y + 31, math.max(width - 1, 0), 5, theme.series(i), 2)
      along = along + width
      canvas:circle(x + 3, line + 8, 3, theme.series(i))
      canvas:text(x + 13, line, theme.cut(pass.name, 17), theme.DIM, theme.SMALL)
      local triangles = pass.triangles > 0 and rounded(pass.triangles) .. " △" or cached[pass.name] or ""
      theme.text_before(canvas, x + INNER - 72, line, triangles, theme.FAINT, theme.SMALL)
      theme.text_before(canvas, x + INNER, line, ("%.1f ms"):format(pass.ms), theme.DIM, theme.SMALL)
    end
  end
  return { height = 52 + #passes * LINE, paint = paint }
end

---@param text string
---@param ink number[]
---@return Section
local function note(canvas, text, ink)
  text = theme.wrap(text, theme.columns(canvas, INNER, theme.SMALL), 6)
  local _, height = canvas:measure(text, theme.SMALL)
  return { height = height + 18, paint = function(x, y) canvas:text(x, y + 8, text, ink, theme.SMALL) end }
end

---In a low window the sections under the parameters give way, last first; then the parameters scroll.
---@param room number
---@return Section[]
local function lay_out(bench, canvas, room)
  local state, rows, view_rows = bench.state, rows_of(bench)
  local view, warnings = row_list(bench, canvas, view_rows, 1, #view_rows), bench.live.stats.warnings
  local sections = { head(bench, canvas), view, timing(canvas, bench.live) }
  local choices = bench.live.stats.choices
  if #warnings > 0 then table.insert(sections, note(canvas, table.concat(warnings, "\n"), theme.ACCENT)) end
  if #choices > 0 then table.insert(sections, note(canvas, table.concat(choices, "\n"), theme.DIM)) end
  local function spare()
    local left = room - 13
    for _, section in ipairs(sections) do left = left - section.height end
    return math.floor(left / ROW)
  end
  while #sections > 1 and spare() < math.min(#rows, 6) do table.remove(sections) end
  local count = math.min(#rows, math.max(spare(), 1))
  if bench.reveal and bench.reveal <= #rows then
    state.scroll = math.max(bench.reveal - count, math.min(state.scroll, bench.reveal - 1))
  end
  state.scroll, bench.reveal = math.max(0, math.min(state.scroll, #rows - count)), nil
  if count > 0 then table.insert(sections, 2, row_list(bench, canvas, rows, state.scroll + 1, count)) end
  return sections
end

---@param bench Bench
---@param canvas ms.Canvas
function panel.paint(bench, canvas)
  local state, left, y, height = bench.state, theme.MARGIN, theme.MARGIN, 0
  local sections = lay_out(bench, canvas, canvas.height - 2 * theme.MARGIN)
  for _, section in ipairs(sections) do height = height + section.height end
  theme.card(canvas, left, y, panel.WIDTH, height)
  local function scroll(amount) state.scroll = state.scroll + (amount < 0 and 1 or -1) end
  bench.spots:add { id = "panel", box = { left, y, panel.WIDTH, height }, scroll = scroll }
  local before = #bench.spots.list
  for i, section in ipairs(sections) do
    if i > 1 then canvas:rectangle(left, y, panel.WIDTH, 1, theme.EDGE) end
    section.paint(left + PAD, y)
    y = y + section.height
  end
  local row = not bench.menu and not bench.spots.held and find(bench, bench.spots.hovered)
  for i = before + 1, row and row.param.help and #bench.spots.list or 0 do
    local spot = bench.spots.list[i]
    if spot.id == row.id then
      return theme.tag(canvas, left + panel.WIDTH + 8, spot.box[2], theme.wrap(row.param.help, 44, 8), 0)
    end
  end
end

return panel

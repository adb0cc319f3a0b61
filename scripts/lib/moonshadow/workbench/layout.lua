-- The lines of the panel: headings, rows, notes and times, and which groups start folded so that the rest fit.
local controls = require "moonshadow.workbench.controls"
local rows = require "moonshadow.workbench.rows"
local theme = require "moonshadow.workbench.theme"

local layout = {}

layout.WIDTH, layout.PAD = 296, 14

local PAD, INNER = layout.PAD, layout.WIDTH - 2 * layout.PAD
local HEADING, ROW, PASS, CONTROL_WIDTH = 26, 27, 16, 140

---A line is measured before anything is drawn, and the panel scrolls by whole lines.
---@class Line
---@field height number
---@field paint fun(x: number, y: number)
---@field id? string of the row that it is or belongs to
---@field title? string of its group

---@class Section a group as lines
---@field title? string
---@field lines Line[]
---@field aside? string shown at the right of its heading
---@field urgent? boolean it is among the last to be folded

---@param canvas ms.Canvas
---@param text string
---@param ink number[]
---@param most integer lines
---@return Line
function layout.note(canvas, text, ink, most)
  text = theme.wrap(text, theme.columns(canvas, INNER, theme.SMALL), most)
  local _, height = canvas:measure(text, theme.SMALL)
  return { height = height + 8, paint = function(x, y) canvas:text(x, y + 2, text, ink, theme.SMALL) end }
end

---@param row Row
---@return Line
local function row_line(bench, canvas, row)
  local function paint(x, y)
    local chosen = row.id == bench.state.selected
    local box = { x - PAD, y, layout.WIDTH, ROW }
    bench.spots:add { id = row.id, box = box, press = function() bench.state.selected = row.id end }
    if chosen then canvas:rectangle(x - PAD + 3, y + 4, 3, 18, theme.ACCENT, 1.5) end
    local name = theme.cut(row.param.name, theme.columns(canvas, INNER - CONTROL_WIDTH - 4, 12))
    canvas:text(x, y + 4.5, name, row.changed and theme.ACCENT or chosen and theme.TEXT or theme.DIM, 12)
    controls.paint(bench, canvas, row, x + INNER - CONTROL_WIDTH, y + 2, CONTROL_WIDTH)
  end
  return { height = ROW, paint = paint, id = row.id }
end

---@param group Group
---@return Section
local function section_of(bench, canvas, group)
  local section = { title = group.title, lines = {} }
  for _, row in ipairs(group.rows) do
    local param = row.param
    table.insert(section.lines, row_line(bench, canvas, row))
    if param.note and param.note ~= "" then
      table.insert(section.lines, layout.note(canvas, param.note, theme.TEXT, 10))
      section.lines[#section.lines].id, section.urgent = row.id, true
    end
    if param.name == "elevation" and bench.live.sun then section.aside = "Ctrl+drag" end
    if param.name == "elevation" or param.name == "exposure" then section.urgent = true end
  end
  return section
end

---@param count integer
---@return string
local function rounded(count)
  return count >= 1e6 and ("%.1fM"):format(count / 1e6) or count >= 1e4 and count // 1000 .. "K" or tostring(count)
end

---@param pass table
---@param ink number[]
---@param cached? boolean
---@return Line
local function pass_line(canvas, pass, ink, cached)
  local function paint(x, y)
    canvas:circle(x + 3, y + 8, 3, ink)
    canvas:text(x + 13, y, theme.cut(pass.name, 17), theme.DIM, theme.SMALL)
    local triangles = pass.triangles > 0 and rounded(pass.triangles) .. " △" or cached and "cached" or ""
    theme.text_before(canvas, x + INNER - 72, y, triangles, theme.FAINT, theme.SMALL)
    theme.text_before(canvas, x + INNER, y, ("%.1f ms"):format(pass.ms), theme.DIM, theme.SMALL)
  end
  return { height = PASS, paint = paint }
end

---Where the frame's time goes, and what techniques chose on their own.
---@param take Take
---@return Section
local function frame_section(canvas, take)
  local stats, total, cached, lines = take.stats, 0, {}, {}
  for _, name in ipairs(stats.cached) do cached[name] = true end
  for i, pass in ipairs(stats.passes) do
    total, lines[i] = total + pass.ms, pass_line(canvas, pass, theme.series(i), cached[pass.name])
  end
  local function paint_bar(x, y)
    for i, pass in ipairs(stats.passes) do
      local width = INNER * pass.ms / math.max(total, 1e-9)
      canvas:rectangle(x, y + 2, math.max(width - 1, 0), 5, theme.series(i), 2)
      x = x + width
    end
  end
  table.insert(lines, 1, { height = 12, paint = paint_bar })
  for _, choice in ipairs(stats.choices) do lines[#lines + 1] = layout.note(canvas, choice, theme.FAINT, 4) end
  local size = ("%d×%d"):format(take.drawn.width, take.drawn.height)
  if take.antialias > 1 then size = ("%s×%d"):format(size, take.antialias ^ 2) end
  return { title = "Frame time", lines = lines, aside = ("%.0f ms, %s"):format(total, size) }
end

---@param section Section
---@param folded boolean
---@return Line
local function heading(bench, canvas, section, folded)
  local title = assert(section.title)
  local function press()
    bench.state.folded[title], bench.reveal = not folded, folded and { title = title } or nil
  end
  local function paint(x, y)
    local lit = bench.spots:add { id = "#" .. title, box = { x - PAD, y, layout.WIDTH, HEADING }, press = press }
    local ink, middle = lit and theme.ACCENT or theme.TEXT, y + HEADING / 2 + 1
    canvas:rectangle(x - PAD, y + 1, layout.WIDTH, 1, theme.EDGE)
    for side = -3, 3, 6 do
      if folded then
        canvas:line(x + 2, middle + side, x + 5, middle, ink, 1.5)
      else
        canvas:line(x + 3.5 + side, middle - 1.5, x + 3.5, middle + 1.5, ink, 1.5)
      end
    end
    local aside = section.aside or ""
    local columns = theme.columns(canvas, INNER - 20 - canvas:measure(aside, theme.SMALL), 12)
    canvas:text(x + 14, middle - 8.5, theme.cut(title, columns), ink, 12)
    theme.text_before(canvas, x + INNER, middle - 7.5, aside, theme.FAINT, theme.SMALL)
  end
  return { height = HEADING, paint = paint }
end

---@param lines Line[]
---@return number
function layout.height(lines)
  local height = 0
  for _, line in ipairs(lines) do height = height + line.height end
  return height
end

---Opens the groups that fit: those with the sun, the exposure or a note first, and then the others in order.
---It decides again only when the room or the headings change, so that rows do not jump about under the pointer.
---@param sections Section[]
---@param room number
---@return table<string, boolean> folded by heading, for those that the user has not folded or opened
local function first_folds(bench, sections, room, window_height)
  local titles = { window_height }
  for i = 2, #sections do titles[i] = sections[i].title end
  local key, state = table.concat(titles, "\n"), bench.state
  if state.first_folds and state.first_folds.key == key then return state.first_folds.folded end
  local folded, left = {}, room - layout.height(sections[1].lines) - (#sections - 1) * HEADING
  for _, urgent in ipairs { true, false } do
    for i = 2, #sections do
      local section, height = sections[i], layout.height(sections[i].lines)
      if (section.urgent or false) == urgent then
        folded[section.title] = height > left
        if height <= left then left = left - height end
      end
    end
  end
  state.first_folds = { key = key, folded = folded }
  return folded
end

---@param bench Bench
---@param canvas ms.Canvas
---@param room number the height that the lines may take without scrolling
---@return Line[]
function layout.lines(bench, canvas, room)
  local sections, lines = {}, {}
  for i, group in ipairs(rows.groups(bench)) do sections[i] = section_of(bench, canvas, group) end
  sections[#sections + 1] = frame_section(canvas, bench.live)
  local folds = first_folds(bench, sections, room, canvas.height)
  for _, section in ipairs(sections) do
    local folded = section.title and bench.state.folded[section.title]
    if folded == nil and section.title then folded = folds[section.title] end
    local first = #lines + 1
    if section.title then lines[first] = heading(bench, canvas, section, folded or false) end
    if not folded then table.move(section.lines, 1, #section.lines, #lines + 1, lines) end
    for i = first, #lines do lines[i].title = section.title end
  end
  return lines
end

return layout

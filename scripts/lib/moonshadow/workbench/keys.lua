-- The workbench's keys, and the help page that is made from their table.
local core = require "moonshadow.core"
local export = require "moonshadow.workbench.export"
local keeping = require "moonshadow.workbench.keeping"
local panel = require "moonshadow.workbench.panel"
local params = require "moonshadow.params"
local poses = require "moonshadow.workbench.poses"
local teaching = require "moonshadow.workbench.teaching"
local theme = require "moonshadow.workbench.theme"
local timeline = require "moonshadow.workbench.timeline"
local walk = require "moonshadow.workbench.walk"

local keys = {}

---@param bench Bench
local function print_settings(bench)
  local live, words = bench.live, {}
  for _, param in ipairs(live.params) do
    local word = param.name .. "=" .. params.format(param.value)
    words[#words + 1] = "--set " .. (word:match "^[%w_=.,/+-]+$" or "'" .. word:gsub("'", "'\\''") .. "'")
  end
  local camera = poses.as_lua(poses.camera(bench:pose(), live:camera()), function(x) return ("%.7g"):format(x) end)
  local lines = ("%s\nscene.camera = ms.camera { %s }\n"):format(table.concat(words, " "), table.concat(camera, ", "))
  io.stderr:write(lines)
  bench:say "The parameters and the camera are printed in the terminal"
end

---@param bench Bench
local function save_screenshot(bench)
  if bench.busy then return table.insert(bench.errands, save_screenshot) end
  local stem, number, live = bench.path:match "[^/]*$":gsub("%.[^.]*$", ""), 0, bench.live
  local path
  repeat
    number = number + 1
    path = ("%s-%03d.png"):format(stem, number)
  until not core.file_kind(path)
  local shot = bench:shot()
  shot.exact, shot.share, shot.drafter, live.samples = true, 1, nil, live.samples and 0
  bench:report(function()
    live:render(shot, bench.options.antialias or live.SMOOTH):save(path)
    return "saved " .. path
  end)
end

---@param bench Bench
local function reset_camera(bench)
  bench.state.pose, bench.state.view = nil, nil
end

---@param errand fun(bench: Bench)
---@return fun(bench: Bench)
local function later(errand)
  return function(bench) table.insert(bench.errands, errand) end
end

---@param name string
---@return fun(bench: Bench)
local function toggle(name)
  return function(bench) bench.state[name] = not bench.state[name] end
end

---@param mode string
---@return fun(bench: Bench)
local function compare(mode)
  return function(bench) bench:compare(bench.state.compare == mode and "off" or mode) end
end

---@param bench Bench
local function close_all(bench)
  local state = bench.state
  if bench.menu or state.help then
    bench.menu, state.help = nil, nil
  elseif state.walk then
    walk.toggle(bench)
  else
    state.compare, state.output, state.selected = "off", "color", nil
    state.inset, state.frusta, state.vpls, state.magnifier = nil, nil, nil, nil
  end
end

---@param bench Bench
---@param event table
local function show_output(bench, event)
  local keyed = core.outputs()
  keyed[8], keyed[9] = "texels", "albedo"
  bench.state.output = keyed[tonumber(event.name)]
  bench:say("Output: " .. bench.state.output)
end

-- Groups of rows: what the help page shows, what it does, and the keys' names with their action.
local GROUPS = {
  {
    title = "Camera",
    { "drag", "orbit; right button or Shift pans" },
    { "wheel", "zoom toward the pointer" },
    { "2 clicks", "orbit about that point" },
    { "Ctrl+drag", "move the sun" },
    { "G", "walk, with W A S D Q E and Shift", "g", walk.toggle },
    { "I", "go inside; again for another place", "i", keeping.go_inside },
    { "C", "back to the script's camera", "c", reset_camera },
  },
  {
    title = "Panel",
    { "Tab", "hide or show it", "tab", toggle "hidden" },
    { "↑ ↓", "choose a row", "up down", panel.move, repeats = true },
    { "← →", "change it; Shift for ten steps", "left right", panel.nudge, repeats = true },
    { "Enter", "type its value", "enter", panel.enter },
    { "Backspace", "back to the script's value", "backspace delete", panel.reset },
  },
  {
    title = "Window",
    { "R", "reload now", "r", function(bench) bench.reload = true end },
    { "H", "this page", "h f1", toggle "help" },
    { "Esc", "back to the plain picture", "escape", close_all },
    { "Ctrl+Q", "quit" },
  },
  {
    title = "Keep",
    { "K", "keep this view", "k", later(keeping.keep) },
    { "N", "the next kept view", "n", keeping.next },
    { "X", "write all this as a scene script", "x", later(export.write) },
    { "S", "save a screenshot", "s f12", later(save_screenshot) },
    { "P", "print --set and the camera", "p", later(print_settings) },
  },
  {
    title = "Time",
    { "Space", "pause or play", "space", function(bench) bench:play_or_pause() end },
    { ", .", "a step back or on", ", .", timeline.step, repeats = true },
    { "Home", "back to 0", "home", function(bench) bench:seek(0) end },
  },
  {
    title = "Compare",
    { "W", "pin these values in a wipe", "w", compare "pinned" },
    { "T", "wipe to the ray-traced truth", "t", compare "truth" },
    { "E", "wipe to the map of errors", "e", compare "error" },
    { "Z", "magnifier", "z", toggle "magnifier" },
  },
  {
    title = "Look inside",
    { "1 to 9", "outputs; 8 is the texel grid", "1 2 3 4 5 6 7 8 9", show_output },
    { "M", "shadow map", "m", teaching.toggle_map },
    { "F", "frusta and planes; again to hold", "f", teaching.cycle_frusta },
    { "L", "the next light, for M and F", "l", teaching.next_light },
    { "V", "VPLs; again for their pictures", "v", teaching.cycle_vpls },
  },
}

local BY_NAME = {}
for _, group in ipairs(GROUPS) do
  for _, row in ipairs(group) do
    for name in (row[3] or ""):gmatch "%S+" do BY_NAME[name] = row end
  end
end

---@param bench Bench
---@param event table
---@return boolean known
function keys.press(bench, event)
  local row = BY_NAME[event.name]
  if not row or event.control or event.alt or (event.repeated and not row.repeats) then return false end
  row[4](bench, event)
  return true
end

local LINES, COLUMNS = 23, 96 -- of the help page's two halves together

---@param bench Bench
---@param canvas ms.Canvas
function keys.paint_help(bench, canvas)
  local fitting = math.min(canvas.width / (0.65 * COLUMNS + 6), canvas.height / (1.65 * LINES + 4))
  local size = math.floor(math.max(5, math.min(fitting, 13)))
  local letter, line = canvas:measure("0", size), 1.65 * size
  local width, height = (COLUMNS + 6) * letter, (LINES + 2) * line
  local left, top = (canvas.width - width) / 2, (canvas.height - height) / 2
  canvas:rectangle(0, 0, canvas.width, canvas.height, theme.SHADE)
  theme.card(canvas, left, top, width, height, theme.INK)
  bench.spots:add { id = "help", box = { 0, 0, canvas.width, canvas.height }, press = function() close_all(bench) end }
  local x, y = left + 4 * letter, top + line
  for i, group in ipairs(GROUPS) do
    if i == #GROUPS // 2 + 1 then x, y = x + (COLUMNS // 2 + 1) * letter, top + line end
    canvas:text(x, y, group.title:upper(), theme.FAINT, size - 1)
    for j, row in ipairs(group) do
      canvas:text(x, y + j * line, row[1], theme.ACCENT, size)
      canvas:text(x + 12 * letter, y + j * line, row[2], theme.TEXT, size)
    end
    y = y + (#group + 1.5) * line
  end
end

return keys

-- What the panel has rows for, in groups: the script's parameters, then the window's own settings.
local core = require "moonshadow.core"
local keeping = require "moonshadow.workbench.keeping"
local params = require "moonshadow.params"
local sun = require "moonshadow.workbench.sun"

local rows = {}

---@class Group
---@field title? string the first group has none, and cannot be folded
---@field rows Row[]

local STOPS, STOPS_A_STEP = 6, 0.25 -- that the exposure's slider spans to each side, and moves at a time

local COMPARE = {
  name = "compare with",
  choices = { "off", "pinned", "truth", "error" },
  help = "a wipe to the values as they are now (W), to ray tracing (T), or to the difference from that (E)",
  group = "View",
}

---@param bench Bench
---@param param Param
---@return Row
local function parameter_row(bench, param)
  local asked, dragged = bench.state.values[param.name], bench.state.sun
  if dragged and dragged[param.name] and sun.params(bench.live) then asked = dragged[param.name] end
  local row = { id = "=" .. param.name, param = param, value = param.value, changed = asked ~= nil }
  -- A value that the script has refused stays on show, so that the user can go on from it.
  if asked ~= nil and not params.misfit(param, asked) then row.value = asked end
  function row.set(value) bench:set(param, value) end
  return row
end

---@param bench Bench
---@return Row
local function output_row(bench)
  local state, param = bench.state, { name = "output", help = "what the picture holds; keys 1 to 9", group = "View" }
  -- Listing the outputs checks the scene's passes, which a waiting frame is using; the frame reports a wrong list.
  if not bench.busy then bench.outputs = select(2, pcall(core.outputs, bench.live.scene)) end
  param.choices = type(bench.outputs) == "table" and bench.outputs or core.outputs()
  return { id = "output", param = param, value = state.output, set = function(name) state.output = name or "color" end }
end

---@param bench Bench
---@return Row? row in stops, for a tone map whose exposure the script has no parameter for
local function exposure_row(bench)
  local state, take = bench.state, bench.live
  if not take.scene.tone_map then return nil end
  for _, param in ipairs(take.params) do
    if param.name == "exposure" and not param.hidden then return nil end
  end
  if not state.exposure and not bench.busy then
    local own, choices = take.scene.tone_map.exposure, table.concat(take.stats and take.stats.choices or {}, "\n")
    state.own_exposure = tonumber(own) or tonumber(choices:match "exposure: (%S+)" or "") or state.own_exposure
  end
  if not state.exposure and take.meter then state.own_exposure = take.meter.shown end
  local own = math.log(state.own_exposure or 1, 2)
  local param = { name = "exposure", kind = "number", default = 0.0, step = STOPS_A_STEP, group = "View" }
  param.min, param.max = (own + 0.5) // 1 - STOPS, (own + 0.5) // 1 + STOPS
  param.help = "in stops: 0 leaves the light as it is, and each one more doubles it. Backspace gives the scene's own"
  local stops = tonumber(("%.2f"):format(state.exposure and math.log(state.exposure, 2) or own))
  local function set(value) state.exposure = value and 2.0 ^ value end
  return { id = "exposure", param = param, value = stops, set = set, changed = state.exposure ~= nil }
end

local NO_VIEW = "…"

---@param bench Bench
---@return Row? row if any view has been kept
local function view_row(bench)
  local list, named = keeping.list(bench), {}
  local param = { name = "kept view", choices = {}, help = "K keeps one, and N goes to the next", group = "View" }
  for i, view in ipairs(list) do param.choices[i], named[view.name] = view.name, view end
  local function set(name)
    if named[name] then keeping.show(bench, named[name]) else bench:press "c" end
  end
  return list[1] and { id = "view", param = param, value = bench.state.view or NO_VIEW, set = set }
end

---@param bench Bench
---@return Group[] groups in the order in which their first rows were declared
function rows.groups(bench)
  local groups, titled = { { rows = {} } }, {}
  local function add(row)
    if not row then return end
    local title = row.param.group ~= "" and row.param.group
    if title and not titled[title] then
      titled[title] = { title = title, rows = {} }
      groups[#groups + 1] = titled[title]
    end
    table.insert((titled[title] or groups[1]).rows, row)
  end
  for _, param in ipairs(bench.live.params) do
    if not param.hidden then add(parameter_row(bench, param)) end
  end
  add(output_row(bench))
  local function compare(mode) bench:compare(mode or "off") end
  add { id = "compare", param = COMPARE, value = bench.state.compare, set = compare }
  add(exposure_row(bench))
  add(view_row(bench))
  for _, row in ipairs(sun.rows(bench)) do add(row) end
  return groups
end

---@param bench Bench
---@param id? string
---@return Row? row, integer? index, Row[] all in the panel's order
function rows.find(bench, id)
  local all, found = {}, nil
  for _, group in ipairs(rows.groups(bench)) do
    for _, row in ipairs(group.rows) do
      all[#all + 1] = row
      if row.id == id then found = #all end
    end
  end
  return all[found], found, all
end

return rows

-- Writes what the window shows as a scene script, which loads the open model or script and makes the user's changes.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local kept = require "moonshadow.kept"
local params = require "moonshadow.params"
local poses = require "moonshadow.workbench.poses"
local sun = require "moonshadow.workbench.sun"
local text = require "moonshadow.experiment.text"

local export = {}

---@param value any
---@return string
local function literal(value)
  if type(value) == "string" then return (("%q"):format(value):gsub("\\\n", "\\n")) end
  if type(value) == "boolean" then return tostring(value) end
  if type(value) ~= "number" then
    return ("{ %s, %s, %s }"):format(literal(value[1]), literal(value[2]), literal(value[3]))
  end
  local digits = text.number(value)
  return math.type(value) == "float" and digits:match "^%-?%d+$" and digits .. ".0" or digits
end

---@param name string
---@return string
local function key(name)
  return name:match "^[%a_][%w_]*$" and load("local " .. name) and name or ("[%s]"):format(literal(name))
end

---@param path string
---@return string path that names a shipped script wherever Moonshadow is installed
local function portable(path)
  local shipped, real = core.real_path(core.shipped "scripts") .. "/", core.real_path(path) or path
  local name = real:sub(1, #shipped) == shipped and real:sub(#shipped + 1)
  return name and not core.file_kind(name) and name or path
end

---Values that equal their defaults are written too, since a scene may choose other defaults when a script loads it.
---Free text is the exception: as a default it may be a path beside that scene.
---@param bench Bench
---@return string
local function loading(bench)
  local values, own_model = {}, core.is_model(bench.path) and core.resolve(bench.path, true)
  for _, param in ipairs(bench.live.params) do
    local is_own_text = param.kind == "string" and not param.choices and param.value == param.default
    if not is_own_text and not (param.name == "model" and param.value == own_model) then
      values[#values + 1] = ("  %s = %s,\n"):format(key(param.name), literal(param.value))
    end
  end
  local fields = values[1] and (", {\n%s}"):format(table.concat(values)) or ""
  return ("local scene = ms.load_scene(%s%s)"):format(literal(portable(bench.path)), fields)
end

---@param bench Bench
---@return string[] lines that make the user's changes
local function changes(bench)
  local state, take, lines = bench.state, bench.live, {}
  if state.pose then
    lines[1] = "scene.camera = ms.camera {"
    for _, field in ipairs(poses.as_lua(poses.camera(state.pose, take:camera()), text.number)) do
      lines[#lines + 1] = ("  %s,"):format(field)
    end
    lines[#lines + 1] = "}"
  end
  if state.sun and take.sun then
    lines[#lines + 1] = ("local sun = scene.lights[%d]"):format(take.sun_index)
    lines[#lines + 1] = "sun.parent, sun.direction = nil, " .. literal(sun.direction(take, state.sun))
  end
  if state.exposure and take.scene.tone_map then
    lines[#lines + 1] = "scene.tone_map.exposure = " .. literal(state.exposure)
  end
  return lines
end

-- The scene's own `update` may move what the user has set, so the changes are made after each call of it.
local ANIMATED = [[
-- Time 0 is the moment at which this was written.
local update = scene.update
function scene:update(time, dt)
  if update then update(self, %s + time, dt) end
%send]]

---@param bench Bench
---@return string? doubt why the script may give another picture
local function doubt(bench)
  local scene, declared = bench.live.scene, {}
  for _, param in ipairs(bench.live.params) do declared[param.name] = true end
  for _, name in ipairs(data.keys(params.settings)) do
    if not declared[name] then return ("it needs --set %s again"):format(name) end
  end
  if scene.key or scene.mouse or next(kept.values) then return "what the scene itself remembers is not in it" end
  if scene.update and debug.getinfo(scene.update, "u").nparams > 2 then
    return "the scene's update takes dt, so its picture may depend on earlier frames"
  end
  if bench.state.output ~= "color" then return ("render it with --output %s"):format(bench.state.output) end
end

---@param bench Bench
---@return string
local function script_of(bench)
  local lines, body = changes(bench), nil
  if bench.live.scene.update then
    body = ANIMATED:format(literal(bench.state.time), lines[1] and "  " .. table.concat(lines, "\n  ") .. "\n" or "")
  elseif lines[1] then
    body = table.concat(lines, "\n")
  end
  local head = '-- What the window showed. Paths are relative to this file.\nlocal ms = require "moonshadow"'
  return ("%s\n\n%s\n\n%sreturn scene\n"):format(head, loading(bench), body and body .. "\n\n" or "")
end

---Writes SCENE-001.lua in the working folder, or the first such name that is free.
---@param bench Bench
function export.write(bench)
  bench:report(function()
    local script, number, stem = script_of(bench), 0, bench.path:match "[^/]*$":gsub("%.[^.]*$", "")
    local path
    repeat
      number = number + 1
      path = ("%s-%03d.lua"):format(stem, number)
    until core.write_new(path, script)
    local problem = doubt(bench)
    return "wrote " .. path .. (problem and ", but " .. problem or "")
  end)
end

return export

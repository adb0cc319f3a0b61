-- Parameters: declared by a script, and set by the command line, the panel or ms.load_scene.
local core = require "moonshadow.core"
local data = require "moonshadow.data"

local params = {}

---@class Param
---@field name string
---@field default any
---@field value any
---@field kind "number"|"string"|"boolean"|"vec3"
---@field min? number
---@field max? number
---@field step? number
---@field choices? any[]
---@field help? string
---@field group? string the heading of its row on the panel
---@field hidden? boolean it has no row
---@field note? string shown under its row

---@class Scope
---@field values table<string, any> what ms.load_scene or the panel sets
---@field list Param[] what has been declared, in order
---@field folders? table<string, string> by parameter, what a path in `values` is relative to, if not the working folder
---@field origins? table<string, string> the same by path, for the values in use
---@field seed? integer for `math.random`, if ms.load_scene was given one
---@field lenient? boolean a value that no longer fits gives way to the default

---What --set gave, as text. It serves every script that declares the name, unless its scope has a value.
---@type table<string, string>
params.settings = {}

---Every name that has been declared.
---@type table<string, Param>
params.declared = {}

---@type Scope
params.scope = { values = {}, list = {}, origins = {} }

---@param value any
---@return string
local function kind_of(value)
  local kind = core.type(value)
  local triple = kind == "table" and #value == 3 and pcall(core.public.vec3, value)
  return triple and "vec3" or kind
end

---@param value any
---@return string text as --set takes it
function params.format(value)
  if kind_of(value) == "vec3" then return ("%.9g,%.9g,%.9g"):format(value[1], value[2], value[3]) end
  return math.type(value) == "float" and ("%.14g"):format(value) or tostring(value)
end

local BOOLEANS = { ["true"] = true, ["false"] = false, on = true, off = false, ["1"] = true, ["0"] = false }

---@param param Param
---@param text string
---@return any value the text itself if it is not of the parameter's kind
local function parse(param, text)
  for _, choice in ipairs(param.choices or {}) do
    if params.format(choice) == text then return choice end
  end
  if param.kind == "number" then return tonumber(text) or text end
  if param.kind == "boolean" and BOOLEANS[text] ~= nil then return BOOLEANS[text] end
  if param.kind ~= "vec3" then return text end
  local x, y, z = text:match "^{?([^,]+),([^,]+),([^,}]+)}?$"
  return x and { tonumber(x) or x, tonumber(y) or y, tonumber(z) or z } or text
end

local KINDS = { number = "a finite number", string = "a string", boolean = "true or false", vec3 = "three numbers" }
local ANY_KIND = "a number, string, boolean or vector"

---@param param Param
---@param value any
---@return string? expected what the value should have been, if it does not fit
local function misfit(param, value)
  if param.choices then
    local names = {}
    for i, choice in ipairs(param.choices) do
      if choice == value or (kind_of(value) == "vec3" and params.format(choice) == params.format(value)) then return end
      names[i] = params.format(choice)
    end
    return "one of " .. table.concat(names, ", ")
  end
  if kind_of(value) ~= param.kind then return KINDS[param.kind] end
  if param.kind ~= "number" then return end
  if value ~= value or math.abs(value) == math.huge then return KINDS.number end
  if value >= (param.min or value) and value <= (param.max or value) then return end
  if param.min and param.max then return ("from %.14g to %.14g"):format(param.min, param.max) end
  return (param.min and "at least %.14g" or "at most %.14g"):format(param.min or param.max)
end

params.parse, params.misfit = parse, misfit

local applied = {} ---@type table<string, boolean> the settings that some script has taken

---A script that has taken a setting may pass on what it likes; otherwise a value from ms.load_scene hides the setting.
---@param param Param
---@param value any that ms.load_scene gives
---@param text string that --set gives
local function check_hidden(param, value, text)
  if applied[param.name] or params.format(parse(param, text)) == params.format(value) then return end
  core.warn(("--set %s=%s does not reach a scene, since ms.load_scene gives it another value"):format(param.name, text))
end

---@param param Param
---@return any
local function value_of(param)
  local scope, title = params.scope, ("the parameter '%s'"):format(param.name)
  local value, text = scope.values[param.name], params.settings[param.name]
  if value ~= nil and scope.lenient and misfit(param, value) then value = nil end
  if value ~= nil and text and scope.folders then check_hidden(param, value, text) end
  if value == nil and text then
    applied[param.name] = true
    value, title = parse(param, text), ("%s, in --set %s=%s,"):format(title, param.name, text)
  end
  if type(value) == "string" then scope.origins[value] = scope.folders and scope.folders[param.name] or "." end
  if value == nil then value, title = param.default, "the default of " .. title end
  local expected = misfit(param, value)
  if expected then core.expected(value, title, expected) end
  if core.type(param.default) == "vec3" and kind_of(value) == "vec3" then return core.public.vec3(value) end
  return math.type(param.default) == "integer" and math.type(value) and math.tointeger(value) or value
end

---@param param Param
local function check_fields(param)
  local title = ("the parameter '%s'"):format(param.name)
  for _, key in ipairs { "min", "max", "step" } do
    if param[key] and param.kind ~= "number" then core.fail(("%s has '%s', but is no number"):format(title, key)) end
  end
  if param.min and param.max and param.min > param.max then
    core.expected(param.max, "'max' of " .. title, ("at least 'min' (%.14g)"):format(param.min))
  end
  if param.choices and #param.choices == 0 then core.expected(param.choices, "'choices' of " .. title, "a list") end
  for _, choice in ipairs(param.choices or {}) do
    if not KINDS[kind_of(choice)] then core.expected(choice, "each of the 'choices' of " .. title, ANY_KIND) end
  end
end

local FIELDS = { "min", "max", "step", "choices", "help", "group", "hidden", "note" }

---Declares a parameter and gives its value. The default's type is the parameter's. `--set`, the window's panel,
---`ms.load_scene` and experiments can all set it. Declaring a name again replaces its fields, so a `note` can depend
---on the value.
---@generic T
---@param name string
---@param default T
---@param fields? ms.ParamFields
---@return T
function params.declare(name, default, fields)
  if type(name) ~= "string" or not name:match "^[^=%s]+$" then
    core.expected(name, "a parameter's name", "a string without spaces or '='")
  end
  local kind, options = kind_of(default), core.options("param", fields)
  if not KINDS[kind] then core.expected(default, ("the default of the parameter '%s'"):format(name), ANY_KIND) end
  local param = { name = name, default = default, kind = kind }
  for _, key in ipairs(FIELDS) do param[key] = options[key] end
  check_fields(param)
  param.value = value_of(param)
  params.declared[name] = param
  local list = params.scope.list
  local at = 1
  while list[at] and list[at].name ~= name do at = at + 1 end
  list[at] = param
  return param.value
end

---@param name string
---@param names string[]
---@return string
function params.unknown(name, names)
  local nearest = core.nearest(name, names)
  local hint = nearest and ("did you mean '%s'?"):format(nearest) or "there are none"
  return ("no parameter '%s' is declared; %s"):format(name, hint)
end

---Raises if --set has named a parameter that no script has declared.
function params.check_settings()
  for _, name in ipairs(data.keys(params.settings)) do
    if not params.declared[name] then
      error(("--set %s: %s"):format(name, params.unknown(name, data.keys(params.declared))), 0)
    end
  end
end

return params

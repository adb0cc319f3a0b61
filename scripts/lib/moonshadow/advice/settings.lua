-- The settings that advice may try, which come from the table of techniques, and their Lua expressions.
local core = require "moonshadow.core"
local text = require "moonshadow.experiment.text"
local ms = core.public

local settings = {}

---@class Setting
---@field expression string
---@field technique string as in "shadow.map"
---@field fields table<string, any> for its constructor
---@field steps table<string, integer> for each field on a ladder, how many rungs it is above the default

local HIGHEST_RUNG = 16384 -- more probes than this take minutes to fill

local types = {} ---@type table<string, table>
for _, kind in ipairs(core.describe().types) do types[kind.name] = kind end

---@param technique string
---@param fields table
---@return any
function settings.construct(technique, fields)
  local group, name = technique:match "^(.-)%.(.*)$"
  return (group and ms[group][name] or ms[technique])(fields)
end

local express

---@param value any
---@param path string an expression that reads the value from the scene, for what has no other
---@return string
local function literal(value, path)
  local kind = core.type(value)
  if kind == "string" then return (("%q"):format(value):gsub("\\\n", "\\n")) end
  if kind == "number" or kind == "boolean" then return text.of(value) end
  if kind == "vec3" then return ("{ %s, %s, %s }"):format(text.of(value.x), text.of(value.y), text.of(value.z)) end
  if types[kind] and types[kind].constructor then return express(value, path) end
  return path
end

---@param value any
---@return boolean
local function is_empty(value)
  return not value or type(value) == "table" and next(value) == nil
end

---Writes a technique with the fields that differ from their defaults, and those that are always shown.
---@param thing any
---@param path string
---@param shown? table<string, any>
---@return string
function express(thing, path, shown)
  local name, parts, base = core.type(thing), {}, {}
  for _, field in ipairs(types[name]) do
    if field.name == "variant" or field.required then base[field.name] = thing[field.name] end
  end
  local plain = settings.construct(name, base)
  for _, field in ipairs(types[name]) do
    local value, usual = thing[field.name], plain[field.name]
    if field.name == "variant" then usual = field.choices[1] end
    local differs = value ~= usual and not (is_empty(value) and is_empty(usual) and type(value) ~= "boolean")
    if differs or field.required or shown and shown[field.name] then
      parts[#parts + 1] = ("%s = %s"):format(field.name, literal(value, path .. "." .. field.name))
    end
  end
  return ("ms.%s {%s}"):format(name, parts[1] and " " .. table.concat(parts, ", ") .. " " or "")
end

---@param goal Goal
---@param thing any a technique, or nothing
---@param slot string as in "scene.indirect"
---@return string
function settings.expression(goal, thing, slot)
  if not thing then return goal.family == "shadow" and "false" or "nil" end
  return express(thing, slot, { size = goal.ladders.size, filter = goal.words.filter, count = goal.ladders.count })
end

---@param goal Goal
---@param field table
---@param usual any its default
---@return { value: any, step: integer? }[] values to try; the first is the default
local function values_of(goal, field, usual)
  local values, ladder, switch = { { value = usual } }, goal.ladders[field.name], goal.switches[field.name]
  if ladder and math.type(usual) then
    local home = 1
    while ladder[home] ~= 1 do home = home + 1 end
    values[1].step = 0
    for rung, factor in ipairs(ladder) do
      local value = math.tointeger(math.floor(usual * factor))
      if rung ~= home and value >= field.min and value <= math.min(field.max, HIGHEST_RUNG) then
        values[#values + 1] = { value = value, step = rung - home }
      end
    end
  elseif goal.words[field.name] then
    for _, choice in ipairs(field.choices) do
      if choice ~= usual then values[#values + 1] = { value = choice } end
    end
  elseif switch ~= nil and switch ~= usual then
    values[2] = { value = switch }
  end
  return values
end

---@param goal Goal
---@param kind table a technique's type
---@return Setting[] combinations; the first has every default
local function combinations(goal, kind)
  local plain, list = settings.construct(kind.name, {}), { { technique = kind.name, fields = {}, steps = {} } }
  for _, field in ipairs(kind) do
    local values, longer = values_of(goal, field, plain[field.name]), {}
    for _, setting in ipairs(values[2] and list or {}) do
      for place, choice in ipairs(values) do
        local copy = { technique = kind.name, fields = {}, steps = {} }
        for name, value in pairs(setting.fields) do copy.fields[name] = value end
        for name, step in pairs(setting.steps) do copy.steps[name] = step end
        if place > 1 then copy.fields[field.name] = choice.value end
        copy.steps[field.name], longer[#longer + 1] = choice.step, copy
      end
    end
    list = longer[1] and longer or list
  end
  return list
end

---Every setting that could be tried. A technique that is made for a function of the user's is left out.
---@param goal Goal
---@param moves boolean whether anything but the camera does; if not, no field that concerns moving objects matters
---@return Setting[]
function settings.all(goal, moves)
  local all = {}
  for _, kind in ipairs(core.describe().types) do
    local usable = kind.family == goal.family and kind.constructor ~= nil
    for _, field in ipairs(kind) do usable = usable and field.kind ~= "function" and not field.required end
    for _, setting in ipairs(usable and combinations(goal, kind) or {}) do
      local made, thing = pcall(settings.construct, setting.technique, setting.fields)
      if made and (moves or setting.fields.moving == nil) then
        setting.expression, all[#all + 1] = settings.expression(goal, thing, ""), setting
      end
    end
  end
  return all
end

return settings

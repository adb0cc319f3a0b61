-- A sweep's cases. Here a sweep holds labels: each value as the number, string or boolean that results show.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local json = require "moonshadow.experiment.json"
local text = require "moonshadow.experiment.text"

local sweep = { MOST_CASES = 100000 }

---@alias Label number|string|boolean
---@alias Sweep table<string, Label[]>

---@param value any
---@return Label? label nil if the value cannot be swept
function sweep.label(value)
  local kind = core.type(value)
  if kind == "string" then return text.utf8(value) end
  if kind == "boolean" or (kind == "number" and value == value) then return value end
  if kind == "vec3" then value = { value.x, value.y, value.z } end
  if type(value) ~= "table" or #value == 0 then return nil end
  local parts = {}
  for key, item in pairs(value) do
    if math.type(key) ~= "integer" or key < 1 or type(item) == "table" or sweep.label(item) == nil then return nil end
  end
  for i = 1, #value do parts[i] = text.of(sweep.label(value[i])) end
  return table.concat(parts, ",")
end

---@param lists table<string, any[]>
---@return number count a float, which cannot overflow
function sweep.size(lists)
  local count = 1.0
  for _, list in pairs(lists) do count = count * #list end
  return count
end

---Steps through the cases. Names are in the order of the alphabet, and the last varies fastest.
---@param lists Sweep
---@return fun(): integer?, table<string, Label>?
function sweep.each(lists)
  local names, count, index = data.keys(lists), sweep.size(lists), 0
  return function()
    if index >= count then return nil end
    local values, rest = {}, index
    for i = #names, 1, -1 do
      local list = lists[names[i]]
      values[names[i]], rest = list[rest % #list + 1], rest // #list
    end
    index = index + 1
    return index, values
  end
end

---What tells a case from every other, wherever it comes in the sweep.
---@param values table<string, Label>
---@return string
function sweep.key(values)
  return json.encode(values)
end

---@param values table<string, Label>
---@param names? string[] only these
---@return string
function sweep.title(values, names)
  local parts = {}
  for i, name in ipairs(names or data.keys(values)) do parts[i] = name .. "=" .. text.of(values[name]) end
  return parts[1] and table.concat(parts, " ") or "the only case"
end

return sweep

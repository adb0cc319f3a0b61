-- Plain data as text, to pass between Lua states and processes.
local core = require "moonshadow.core"

local data = {}

local DEEPEST = 100

---@param value any
---@param path string
---@param depth integer
---@return string
local function encode(value, path, depth)
  local kind = core.type(value)
  if kind == "nil" or kind == "boolean" or kind == "number" or kind == "string" then return ("%q"):format(value) end
  if kind == "vec3" then return ("vec3(%q, %q, %q)"):format(value.x, value.y, value.z) end
  if kind ~= "table" then core.expected(value, path, "plain data: numbers, strings, booleans, vectors and tables") end
  if depth > DEEPEST then core.fail(path:sub(1, 60) .. "... holds itself, or is nested too deeply") end
  local entries = {}
  for key, item in next, value do
    local place = path .. "." .. tostring(key)
    entries[#entries + 1] = ("[%s]=%s"):format(encode(key, place, depth + 1), encode(item, place, depth + 1))
  end
  table.sort(entries)
  return "{" .. table.concat(entries, ",") .. "}"
end

---Equal data gives equal text.
---@param value any
---@param name? string what to call it in an error
---@return string
function data.encode(value, name)
  return encode(value, name or "the value", 0)
end

---Only for what `encode` has just made: the text is run.
---@param text string
---@return any
function data.decode(text)
  return assert(load("return " .. text, "=data", "t", { vec3 = core.public.vec3 }))()
end

---@param map table<string, any>
---@return string[] keys sorted
function data.keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys)
  return keys
end

return data

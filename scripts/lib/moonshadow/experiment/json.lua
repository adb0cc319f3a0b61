-- JSON. It has no infinity or NaN, so these are written as 1e999 and null.
local data = require "moonshadow.data"
local text = require "moonshadow.experiment.text"

local json = {}

local LIST, DEEPEST = {}, 20

---Marks a table as a list, so that it stays one when it is empty.
---@param items? table
---@return table
function json.list(items)
  return setmetatable(items or {}, LIST)
end

---@param value any
---@return boolean
function json.is_list(value)
  return type(value) == "table" and (getmetatable(value) == LIST or value[1] ~= nil)
end

local NOT_FINITE = { nan = "null", inf = "1e999", ["-inf"] = "-1e999" }
local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n" }

---@param character string
---@return string
local function escape(character)
  return ESCAPES[character] or ("\\u%04x"):format(character:byte())
end

---Equal data gives equal text, which is also safe inside a page's script element.
---@param value any
---@param levels? integer how many levels of tables have a line for each item (0)
---@param indent? string
---@return string
function json.encode(value, levels, indent)
  if type(value) == "string" then return '"' .. text.utf8(value):gsub('[\0-\31"\\<]', escape) .. '"' end
  if type(value) ~= "table" then return NOT_FINITE[text.of(value)] or text.of(value) end
  levels, indent = levels or 0, indent or "\n"
  local list, items, inner = json.is_list(value), {}, indent .. "  "
  for i, key in ipairs(list and value or data.keys(value)) do
    items[i] = (list and "" or json.encode(key) .. ": ") .. json.encode(value[list and i or key], levels - 1, inner)
  end
  local body = levels > 0 and items[1] and inner .. table.concat(items, "," .. inner) .. indent
    or table.concat(items, ", ")
  return list and "[" .. body .. "]" or "{" .. body .. "}"
end

---@param source string
---@param at integer
---@param expected string
local function refuse(source, at, expected)
  local line = select(2, source:sub(1, at - 1):gsub("\n", "")) + 1
  error({ line = line, cause = at > #source and "it is cut off" or expected .. " was expected" }, 0)
end

---@param source string
---@param at integer
---@return integer
local function skip_space(source, at)
  return source:find("[^ \t\r\n]", at) or #source + 1
end

local UNESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t", ['"'] = '"', ["\\"] = "\\", ["/"] = "/" }

---@param source string
---@param at integer just past the backslash
---@return string, integer
local function read_escape(source, at)
  local simple = UNESCAPES[source:sub(at, at)]
  if simple then return simple, at + 1 end
  local code = tonumber(source:match("^u(%x%x%x%x)", at) or refuse(source, at, "an escape"), 16)
  local low = code >> 10 == 0x36 and source:match("^\\u([dD][c-fC-F]%x%x)", at + 5)
  if low then return utf8.char(0x10000 + ((code & 0x3FF) << 10 | tonumber(low, 16) & 0x3FF)), at + 11 end
  return utf8.char(code), at + 5
end

---@param source string
---@param at integer
---@return string, integer
local function read_string(source, at)
  local plain, after = source:match('^"([^\0-\31"\\]*)"()', at)
  if plain then return plain, after end
  if source:sub(at, at) ~= '"' then refuse(source, at, "a name in quotes") end
  local parts = {}
  at = at + 1
  while true do
    local stop = source:find('[\0-\31"\\]', at) or #source + 1
    parts[#parts + 1] = source:sub(at, stop - 1)
    if source:sub(stop, stop) == '"' then return table.concat(parts), stop + 1 end
    if source:sub(stop, stop) ~= "\\" then refuse(source, stop, "the end of a string") end
    parts[#parts + 1], at = read_escape(source, stop + 1)
  end
end

local WORDS = { ["true"] = true, ["false"] = false, null = 0 / 0 }
local CLOSERS = { ["["] = "]", ["{"] = "}" }

---@param source string
---@param at integer
---@param depth integer
---@return any value, integer after
local function read_value(source, at, depth)
  at = skip_space(source, at)
  local first = source:sub(at, at)
  if first == '"' then return read_string(source, at) end
  local closer = CLOSERS[first]
  if not closer then
    local word, after = source:match("^([0-9a-zE.+-]*)()", at)
    local value = word:find "^%-?%d[%d.eE+-]*$" and tonumber(word) or WORDS[word]
    if value == nil then refuse(source, after > #source and after or at, "a value") end
    return value, after
  end
  if depth > DEEPEST then refuse(source, at, "less nesting") end
  local result = first == "[" and json.list() or {}
  at = skip_space(source, at + 1)
  if source:sub(at, at) == closer then return result, at + 1 end
  while true do
    local key = #result + 1
    if first == "{" then
      key, at = read_string(source, skip_space(source, at))
      at = source:match("^%s*:()", at) or refuse(source, skip_space(source, at), "':'")
    end
    result[key], at = read_value(source, at, depth + 1)
    at = skip_space(source, at)
    if source:sub(at, at) == closer then return result, at + 1 end
    if source:sub(at, at) ~= "," then refuse(source, at, ("',' or '%s'"):format(closer)) end
    at = at + 1
  end
end

---@param source string
---@return any value, string? cause, integer? line
function json.decode(source)
  local ok, result = pcall(function()
    local value, after = read_value(source, 1, 0)
    after = skip_space(source, after)
    if after <= #source then refuse(source, after, "the end") end
    return value
  end)
  if ok then return result end
  if type(result) ~= "table" then error(result, 0) end
  return nil, result.cause, result.line
end

return json

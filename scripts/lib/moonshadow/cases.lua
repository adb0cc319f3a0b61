-- An experiment's case as `run` sees it: a table that notes which of its names are read.
-- Lua reports a read only if the key is absent, so each value is held back until it is first asked for. Whatever
-- looks at the table as a whole gets all of them first, and so counts as reading them.
local cases = {}

---@class CaseWatch
---@field held table<string, any> the values that the table does not hold yet
---@field released? boolean it is a plain table now
---@field read table<string, boolean> the names that have been asked for, swept or not

---@type table<table, CaseWatch>
local watches = setmetatable({}, { __mode = "k" })
local watching = true

---Makes a case a plain table. Any other value is left alone.
---@param case any
local function release(case)
  local watch = watches[case]
  if not watch or watch.released then return end
  setmetatable(case, nil)
  for name, value in pairs(watch.held) do case[name] = value end
  for name in pairs(case) do watch.read[name] = true end
  watch.held, watch.released = {}, true
end

local WATCHED = {
  __index = function(case, name)
    if type(name) ~= "string" then return nil end
    local watch = watches[case]
    rawset(case, name, watch.held[name])
    watch.held[name], watch.read[name] = nil, true
    return rawget(case, name)
  end,
  __newindex = function(case, name, value)
    rawset(case, name, value)
    watches[case].held[name] = nil
  end,
  __release = release, -- which the engine calls before it walks a table
  __pairs = function(case)
    release(case)
    return next, case, nil
  end,
}

---@param values table<string, any> which the case takes over
---@return table case
function cases.new(values)
  local case = setmetatable({}, WATCHED)
  watches[case] = { held = values, read = {} }
  if not watching then release(case) end
  return case
end

---@param value any
---@return table<string, any>? values if it is a case: all that it holds, without counting as a read
function cases.peek(value)
  if not watches[value] then return nil end
  local values = {}
  for name, held in pairs(watches[value].held) do values[name] = held end
  for name, own in next, value do values[name] = own end
  return values
end

---@param case table
---@return table<string, boolean> names that have been read, to which a caller may add
function cases.read(case)
  return watches[case].read
end

---Makes the standard functions that bypass metamethods see a case whole.
---@param globals table from which scripts copy theirs
function cases.adapt(globals)
  for _, name in ipairs { "next", "rawget", "rawset", "getmetatable", "setmetatable" } do
    local standard = globals[name]
    globals[name] = function(...)
      if watches[...] then release(...) end
      return standard(...)
    end
  end
end

---For when a C module is loaded, which may walk a table with no metamethod: cases are plain tables from then on.
function cases.stop_watching()
  watching = false
  for case in pairs(watches) do release(case) end
end

return cases

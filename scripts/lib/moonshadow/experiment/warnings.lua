-- What a reader of an experiment's results should know before trusting them.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local params = require "moonshadow.params"
local sweep = require "moonshadow.experiment.sweep"
local text = require "moonshadow.experiment.text"

local warnings = {}

local MOST_SHOWN = 20

---@param name string
---@param values table<string, Label> of the case
---@param read table<string, boolean>
---@return string
local function hint_for(name, values, read)
  if params.declared[name] then return "; a script declares it, so pass the case: ms.load_scene(path, case)" end
  local wanted = {}
  for _, names in ipairs { params.declared, read } do
    for other in pairs(names) do
      if values[other] == nil and type(other) == "string" then wanted[#wanted + 1] = other end
    end
  end
  local nearest = core.nearest(name, wanted)
  return nearest and ("; did you mean '%s'?"):format(text.utf8(nearest)) or ""
end

---In a worker, after a case has run.
---@param values table<string, Label> of the case
---@param read table<string, boolean> the names that `run` or a scene asked it for
---@return table<string, string>? hints by each swept name that was not read
function warnings.unread(values, read)
  local hints = {}
  for name in pairs(values) do
    if not read[name] then hints[name] = hint_for(name, values, read) end
  end
  return next(hints) and hints or nil
end

---A name may matter only in some cases, so it is reported when all have run and none has read it.
---@param sheet Sheet
---@return string[]
function warnings.of_sweep(sheet)
  local found = {}
  for _, name in ipairs(sheet.missing[1] and {} or sheet.swept) do
    local hint
    for _, case in ipairs(sheet.rows) do
      if case.status == "ok" then
        hint = (case.unread or {})[name]
        if not hint then break end
      end
    end
    local form = "'%s' is swept, but neither a scene nor 'run' reads it, so it changes nothing%s"
    found[#found + 1] = hint and form:format(name, hint) or nil
  end
  return found
end

---The warnings that the cases gave, each once, with the cases that it concerns.
---@param sheet Sheet
---@return string[]
function warnings.of_cases(sheet)
  local first, counts, found = {}, {}, {}
  for _, case in ipairs(sheet.rows) do
    for _, warning in ipairs(case.warnings or {}) do
      first[warning], counts[warning] = first[warning] or case, (counts[warning] or 0) + 1
    end
  end
  local all = data.keys(counts)
  for i = 1, math.min(#all, MOST_SHOWN) do
    local count, title = counts[all[i]], sweep.title(first[all[i]].values)
    local where = count == #sheet.rows and "every case" or count == 1 and title
      or ("%s and %s"):format(title, text.count(count - 1, "other case"))
    found[i] = ("In %s: %s"):format(where, all[i])
  end
  if #all > MOST_SHOWN then found[#found + 1] = ("results.json has %d more warnings."):format(#all - MOST_SHOWN) end
  return found
end

return warnings

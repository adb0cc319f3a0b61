-- What becomes of the results that are already in an experiment's folder.
local core = require "moonshadow.core"
local inputs = require "moonshadow.experiment.inputs"
local output = require "moonshadow.experiment.output"
local record = require "moonshadow.experiment.record"

local resume = {}

local MOST_NAMED = 5

---@param folder string
---@param case Case
---@return boolean
local function is_finished(folder, case)
  for _, path in pairs(case.images) do
    if not core.file_kind(folder .. "/" .. path) then return false end
  end
  return case.status == "ok"
end

---@param results Record
---@return boolean
local function has_results(results)
  for _, case in pairs(results.cases) do
    if case.status == "ok" then return true end
  end
  return false
end

---@param folder string
---@param changes string[]
local function refuse(folder, changes)
  local more = #changes > MOST_NAMED and (" and %d more"):format(#changes - MOST_NAMED) or ""
  error(([[
%s holds results from before a change to %s%s. Choose one:
  --out DIR  leaves them, and runs in another folder
  --fresh    discards them
  --reuse    keeps them, and runs only the other cases]]):format(
    folder, table.concat(changes, ", ", 1, math.min(#changes, MOST_NAMED)), more), 0)
end

---Gives `results` the cases in the folder that still stand, or raises if that is for the user to say.
---@param results Record new, with no cases
---@param folder string
---@param script string
---@param options { fresh: boolean?, reuse: boolean? }
function resume.adopt(results, folder, script, options)
  local readable, old = pcall(record.load, folder)
  local obstacle = not readable and old or not old and output.in_the_way(folder)
  if obstacle and not options.fresh then
    local problem = readable and obstacle .. " is in the way" or obstacle
    error(problem .. "\nGive another --out, or --fresh to replace what is there.", 0)
  end
  old = readable and old or nil
  if options.fresh or not old or not has_results(old) then return output.remove(folder, old) end
  local changed, changes = inputs.changed(old.files, script), record.differences(old, results)
  if old.program == results.program and old.build ~= results.build then
    changes[#changes + 1] = "the build of Moonshadow"
  end
  table.move(changed, 1, #changed, #changes + 1, changes)
  if changes[1] and not options.reuse then refuse(folder, changes) end
  for name, digest in pairs(old.files) do results.files[name] = results.files[name] or digest end
  inputs.refresh(results.files, changed, script)
  for name in pairs(old.declared) do results.declared[name] = true end
  results.machines, results.cases = old.machines, old.cases
  for key, case in pairs(old.cases) do
    if case.status == "ok" and not is_finished(folder, case) then old.cases[key] = nil end
  end
end

return resume

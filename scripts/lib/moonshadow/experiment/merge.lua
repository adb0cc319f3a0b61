-- Joins the results of an experiment's shards.
local core = require "moonshadow.core"
local inputs = require "moonshadow.experiment.inputs"
local json = require "moonshadow.experiment.json"
local output = require "moonshadow.experiment.output"
local record = require "moonshadow.experiment.record"
local sweep = require "moonshadow.experiment.sweep"
local text = require "moonshadow.experiment.text"

local merge = {}

---@param folder string
---@return Record
local function load_shard(folder)
  local kind = core.file_kind(folder)
  if kind ~= "folder" then
    error(("%s %s"):format(folder, kind and "is a file; name its folder" or "does not exist"), 0)
  end
  return record.load(folder) or error(("%s holds no %s"):format(folder, record.RESULTS), 0)
end

---Of a case that was run twice, the first success is kept.
---@param merged Record
---@param shard Record
---@param folder string of the shard
---@param homes table<Case, string> where each case's images are
---@return string? difference that keeps the two apart
local function add_shard(merged, shard, folder, homes)
  local difference = record.differences(merged, shard)[1] or inputs.add(merged.files, shard.files)
  if difference then return difference end
  for name in pairs(shard.declared) do merged.declared[name] = true end
  for _, case in ipairs((record.rows(shard))) do
    local key = sweep.key(case.values)
    if not merged.cases[key] or (merged.cases[key].status ~= "ok" and case.status == "ok") then
      case.machine = record.add_machine(merged, shard.machines[case.machine])
      merged.cases[key], homes[case] = case, folder
    end
  end
end

---@param folders string[]
---@param homes table<Case, string>
---@return Record
local function join(folders, homes)
  local merged = {}
  for i, folder in ipairs(folders) do
    local shard = load_shard(folder)
    if i == 1 then
      for name, value in pairs(shard) do merged[name] = value end
      merged.cases, merged.machines = {}, json.list()
    end
    local difference = add_shard(merged, shard, folder, homes)
    if difference then
      error(("%s cannot be merged with %s: they differ in %s"):format(folder, folders[1], difference), 0)
    end
  end
  return merged
end

---Results already in the output folder join the others, so that none is lost.
---@param merged Record
---@param out string
---@param homes table<Case, string>
local function keep_earlier(merged, out, homes)
  local old = record.load(out)
  local difference = old and add_shard(merged, old, out, homes)
  local problem = difference and ("%s holds results that differ in %s"):format(out, difference)
    or not old and output.in_the_way(out) and output.in_the_way(out) .. " is in the way"
  if problem then error(problem .. "\nGive another --out, or --fresh to replace what is there.", 0) end
end

---@param from string
---@param to string
local function copy(from, to)
  local file <close>, problem = io.open(from, "rb")
  core.write(to, file and file:read "a" or error("cannot read the image " .. (problem or from), 0))
end

---@param folders string[]
---@param out string
---@param fresh? boolean
---@param latex? string a file for the results as a LaTeX table
---@return boolean ok whether every case is there and succeeded
function merge.folders(folders, out, fresh, latex)
  local homes, in_place = {}, false
  local merged = join(folders, homes)
  local _ <close> = core.lock_folder(out)
  for _, folder in ipairs(folders) do in_place = in_place or core.real_path(folder) == core.real_path(out) end
  if not in_place and fresh then
    local readable, old = pcall(record.load, out)
    output.remove(out, readable and old or nil)
  elseif not in_place then
    keep_earlier(merged, out, homes)
  end
  for _, case in pairs(merged.cases) do
    for _, path in pairs(core.real_path(homes[case]) ~= core.real_path(out) and case.images or {}) do
      copy(homes[case] .. "/" .. path, out .. "/" .. path)
    end
  end
  local sheet, done = output.write(out, merged), 0
  local printed = merged.advice and require("moonshadow.advice.report").sheet(merged) or sheet
  if latex then core.write(latex, require("moonshadow.figure.latex").of_results(printed)) end
  local function say(values, what) io.stderr:write(("%s: %s: %s\n"):format(merged.name, sweep.title(values), what)) end
  for _, case in ipairs(sheet.rows) do
    if case.status == "ok" then done = done + 1 else say(case.values, case.status) end
  end
  for _, values in ipairs(sheet.missing) do say(values, "missing") end
  local total = #sheet.rows + #sheet.missing
  io.stderr:write(("%s: %d of %s done; see %s/report.html\n"):format(merged.name, done, text.count(total, "case"), out))
  if merged.advice then require("moonshadow.advice.verdict").print(merged) end
  return done == total
end

return merge

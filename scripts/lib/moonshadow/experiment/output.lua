-- The files that results become.
local core = require "moonshadow.core"
local csv = require "moonshadow.experiment.csv"
local data = require "moonshadow.data"
local record = require "moonshadow.experiment.record"

local output = {}

---@class Sheet
---@field rows Case[]
---@field missing table<string, Label>[]
---@field swept string[]
---@field columns string[] the swept names, the returned ones, and "status"
---@field images string[]
---@field value fun(case: Case, column: string): Label?

---@param case Case
---@param column string
---@return Label?
local function value_in(case, column)
  if column == "status" then return case.status end
  if case.values[column] ~= nil then return case.values[column] end
  return case.results[column]
end

---@param results Record
---@return Sheet
local function sheet_of(results)
  local rows, missing = record.rows(results)
  local columns, returned, images = data.keys(results.sweep), {}, {}
  for _, case in ipairs(rows) do
    for name in pairs(case.results) do returned[name] = true end
    for name in pairs(case.images) do images[name] = true end
  end
  for _, name in ipairs(data.keys(returned)) do columns[#columns + 1] = name end
  columns[#columns + 1] = "status"
  return {
    rows = rows,
    missing = missing,
    swept = data.keys(results.sweep),
    columns = columns,
    images = data.keys(images),
    value = value_in,
  }
end

---Writes them all, and then removes the journal.
---@param folder string
---@param results Record
---@return Sheet
function output.write(folder, results)
  local sheet = sheet_of(results)
  core.write(folder .. "/" .. record.RESULTS, record.encode(results, 2))
  core.write(folder .. "/results.csv", csv.encode(sheet))
  os.remove(folder .. "/" .. record.JOURNAL)
  return sheet
end

local FILES = { "results.csv", "report.html", record.RESULTS, record.JOURNAL }

---@param folder string
---@return string? path of a file there that `write` would replace
function output.in_the_way(folder)
  for _, name in ipairs(FILES) do
    if core.file_kind(folder .. "/" .. name) then return folder .. "/" .. name end
  end
end

---Removes what an earlier run wrote, and nothing else.
---@param folder string
---@param results? Record that run's, if they can be read
function output.remove(folder, results)
  for _, name in ipairs(FILES) do os.remove(folder .. "/" .. name) end
  for _, case in pairs(results and results.cases or {}) do
    for _, path in pairs(case.images) do os.remove(folder .. "/" .. path) end
  end
end

return output

-- The files that results become.
local core = require "moonshadow.core"
local csv = require "moonshadow.experiment.csv"
local data = require "moonshadow.data"
local page = require "moonshadow.experiment.page"
local record = require "moonshadow.experiment.record"
local series = require "moonshadow.experiment.series"
local svg = require "moonshadow.experiment.svg"
local text = require "moonshadow.experiment.text"
local warnings = require "moonshadow.experiment.warnings"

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

---@param plot Plot
---@param index integer
---@return string
local function plot_path(plot, index)
  return ("plots/%s.svg"):format(text.slug(("%d %s %s"):format(index, plot.y, plot.x)))
end

---@param folder string
---@param results Record
---@param sheet Sheet
local function write_report(folder, results, sheet)
  local figures, notices, any = {}, warnings.of_sweep(sheet), false
  for _, notice in ipairs(notices) do core.warn(notice) end
  for _, notice in ipairs(warnings.of_cases(sheet)) do notices[#notices + 1] = notice end
  for _, case in ipairs(sheet.rows) do any = any or case.status == "ok" end
  for index, plot in ipairs(any and results.plots or {}) do
    local problem = series.problem(plot, sheet)
    if problem then
      core.warn(problem)
      notices[#notices + 1] = problem
    else
      local figure = { path = plot_path(plot, index), svg = svg.plot(plot, sheet, results.sweep) }
      core.write(folder .. "/" .. figure.path, figure.svg)
      figures[#figures + 1] = figure
    end
  end
  core.write(folder .. "/report.html", page.encode(results, sheet, figures, notices))
end

---Writes them all, and then removes the journal.
---@param folder string
---@param results Record
---@return Sheet
function output.write(folder, results)
  local sheet = sheet_of(results)
  core.write(folder .. "/" .. record.RESULTS, record.encode(results, 2))
  if results.advice then
    require("moonshadow.advice.report").write(folder, results)
  else
    core.write(folder .. "/results.csv", csv.encode(sheet))
    write_report(folder, results, sheet)
  end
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
  for index, plot in ipairs(results and results.plots or {}) do os.remove(folder .. "/" .. plot_path(plot, index)) end
  for _, case in pairs(results and results.cases or {}) do
    for _, path in pairs(case.images) do os.remove(folder .. "/" .. path) end
  end
end

return output

-- An experiment's results on disk. results.json holds them; while cases run, each is added to a journal beside it.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local inputs = require "moonshadow.experiment.inputs"
local json = require "moonshadow.experiment.json"
local plan = require "moonshadow.experiment.plan"
local sweep = require "moonshadow.experiment.sweep"

local record = { FORMAT = "moonshadow results", VERSION = 1, RESULTS = "results.json", JOURNAL = "journal.jsonl" }

local LARGEST_MB = 200

---@class Case
---@field values table<string, Label>
---@field status string
---@field results table<string, Label>
---@field images table<string, string> paths within the folder
---@field seconds number
---@field machine integer an index into the record's machines
---@field warnings? string[] that it gave
---@field unread? table<string, string> the swept names that it did not read, each with a hint

---@class Record
---@field name string
---@field description? string
---@field script string
---@field program string its version
---@field build? string a digest of the program, in which shards from several machines may differ
---@field settings table<string, string> from --set
---@field parameters table<string, Label> that the script itself declares
---@field declared table<string, boolean> by the script or any scene
---@field sweep Sweep
---@field plots Plot[]
---@field advice? Brief if `advise` made them
---@field files table<string, string> digests of what it read
---@field machines table<string, Label>[]
---@field cases table<string, Case> by sweep.key; a list in the file

-- A shape is a function that gives the path to what is wrong with a value, if anything is.

local function is(...)
  local kinds = {}
  for _, kind in ipairs { ... } do kinds[kind] = true end
  return function(value) return not kinds[type(value)] and "" or nil end
end

local function each(shape, list)
  return function(value)
    if type(value) ~= "table" or json.is_list(value) ~= (list or false) then return "" end
    for key, item in pairs(value) do
      local wrong = shape(item)
      if wrong then return "." .. key .. wrong end
    end
  end
end

local function optional(shape)
  return function(value) return value ~= nil and shape(value) or nil end
end

local function fields(shapes)
  local names = data.keys(shapes)
  return function(value)
    if type(value) ~= "table" then return "" end
    for _, name in ipairs(names) do
      local wrong = shapes[name](value[name])
      if wrong then return "." .. name .. wrong end
    end
  end
end

local function image_path(value)
  return not (type(value) == "string" and value:find "^images/[0-9A-Za-z_.-]+%.png$") and "" or nil
end

local function seconds(value)
  return not (type(value) == "number" and value >= 0 and value < 1e10) and "" or nil
end

local TEXT, LABEL = is "string", is("number", "string", "boolean")

local function label(value)
  return value ~= value and "" or LABEL(value)
end

local PLOT = { where = each(label) }
for _, name in ipairs(plan.PLOT_TEXTS) do PLOT[name] = #name == 1 and TEXT or is("string", "nil") end

local CASE = fields {
  values = each(label),
  status = TEXT,
  results = each(LABEL),
  images = each(image_path),
  seconds = seconds,
  machine = is "number",
  warnings = optional(each(TEXT, true)),
  unread = optional(each(TEXT)),
}
local ENTRY = fields { case = CASE, files = each(TEXT), declared = each(is "boolean") }
local RECORD = fields {
  name = TEXT,
  description = is("string", "nil"),
  script = TEXT,
  program = TEXT,
  build = is("string", "nil"),
  settings = each(TEXT),
  parameters = each(LABEL),
  declared = each(is "boolean"),
  sweep = each(each(label, true)),
  plots = each(fields(PLOT), true),
  files = each(TEXT),
  machines = each(each(LABEL), true),
  cases = each(CASE, true),
}

---@param place string
---@param cause string
local function damaged(place, cause)
  error(("%s: these results are damaged: %s"):format(place, cause), 0)
end

---@param value any
---@param shape function
---@param place string
local function check(value, shape, place)
  local wrong = shape(value)
  if wrong then damaged(place, ("'%s' is missing or wrong"):format(wrong:sub(2))) end
end

---@param source string
---@param path string
---@param first_line integer
---@return any
local function decode(source, path, first_line)
  local value, cause, line = json.decode(source)
  if cause then damaged(("%s:%d"):format(path, first_line + line - 1), cause) end
  return value
end

---@param results Record
---@param case Case
---@param place string
local function add_case(results, case, place)
  if not results.machines[case.machine] then damaged(place, "a case names no machine") end
  results.cases[sweep.key(case.values)] = case
end

---@param source string
---@param path string
---@return Record
local function parse(source, path)
  local results = decode(source, path, 1)
  if type(results) ~= "table" or results.format ~= record.FORMAT then
    error(path .. " is not Moonshadow's results", 0)
  end
  if results.version ~= record.VERSION then
    error(("%s has format version %s; this program reads version %d"):format(path, results.version, record.VERSION), 0)
  end
  check(results, RECORD, path)
  local size, list = sweep.size(results.sweep), results.cases
  if not (size >= 1 and size <= sweep.MOST_CASES) then damaged(path, "the sweep is empty or past the limit") end
  results.cases = {}
  for _, case in ipairs(list) do add_case(results, case, path) end
  if #record.rows(results) ~= #list then damaged(path, "a case is repeated, or is not in the sweep") end
  return results
end

---@param path string
---@return string
local function read(path)
  if select(2, core.file_kind(path)) > LARGEST_MB * 1e6 then
    error(("%s is larger than the limit of %d MB"):format(path, LARGEST_MB), 0)
  end
  return core.read_text(path)
end

---@param path string
---@return Record
local function load_journal(path)
  -- A last line with no end was being written when the run was killed; its case will be run again.
  local source, results, number = read(path), nil, 0
  for line, ended in source:gmatch "([^\n]+)(\n?)" do
    number = number + 1
    if number == 1 then
      results = parse(line, path)
    elseif ended ~= "" then
      local entry, place = decode(line, path, number), ("%s:%d"):format(path, number)
      check(entry, ENTRY, place)
      add_case(results, entry.case, place)
      inputs.add(results.files, entry.files)
      for name in pairs(entry.declared) do results.declared[name] = true end
    end
  end
  return results or damaged(path, "it is empty")
end

---@param folder string
---@return Record? results nil if the folder has none
function record.load(folder)
  local journal, path = folder .. "/" .. record.JOURNAL, folder .. "/" .. record.RESULTS
  if core.file_kind(journal) then return load_journal(journal) end
  return core.file_kind(path) and parse(read(path), path)
end

---@param results Record
---@return Case[] rows in the sweep's order, table<string, Label>[] missing
function record.rows(results)
  local rows, missing = json.list(), {}
  for _, values in sweep.each(results.sweep) do
    local case = results.cases[sweep.key(values)]
    table.insert(case and rows or missing, case or values)
  end
  return rows, missing
end

---@param results Record
---@param levels? integer
---@return string
function record.encode(results, levels)
  local stored = {}
  for name, value in pairs(results) do stored[name] = value end
  stored.format, stored.version, stored.cases = record.FORMAT, record.VERSION, record.rows(results)
  return json.encode(stored, levels) .. "\n"
end

---Starts a journal with all that is known so far. Close the result.
---@param folder string
---@param results Record
---@return { add: fun(entry: { case: Case, files: table, declared: table }) }
function record.journal(folder, results)
  local path = folder .. "/" .. record.JOURNAL
  core.write(path, record.encode(results))
  local file = assert(io.open(path, "ab"))
  file:setvbuf "no"
  local function add(entry)
    local ok, cause = file:write(json.encode(entry) .. "\n")
    if not ok then error(("cannot write %s: %s"):format(path, cause), 0) end
  end
  return setmetatable({ add = add }, { __close = function() file:close() end })
end

---@param results Record
---@param machine table<string, Label>
---@return integer index
function record.add_machine(results, machine)
  for i, known in ipairs(results.machines) do
    if json.encode(known) == json.encode(machine) then return i end
  end
  table.insert(results.machines, machine)
  return #results.machines
end

local IDENTITY = {
  { "script", "the script's name" },
  { "name", "the experiment's name" },
  { "program", "the version of Moonshadow" },
  { "settings", "the --set values" },
  { "sweep", "the sweep" },
}

---@param a Record
---@param b Record
---@return string[] differences but for those in files
function record.differences(a, b)
  local found = {}
  for _, row in ipairs(IDENTITY) do
    if json.encode(a[row[1]]) ~= json.encode(b[row[1]]) then found[#found + 1] = row[2] end
  end
  return found
end

return record

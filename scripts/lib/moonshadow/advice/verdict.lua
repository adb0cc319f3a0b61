-- What the results of advice say: the rows, the choice, and the sentences that give it.
local goals = require "moonshadow.advice.goals"
local json = require "moonshadow.experiment.json"
local ranking = require "moonshadow.advice.ranking"
local record = require "moonshadow.experiment.record"
local text = require "moonshadow.experiment.text"

local verdict = { VERSION = 1 }

---What results.json keeps under `advice`.
---@class Brief
---@field version integer
---@field goal string
---@field scene string its file's name
---@field slot string
---@field size string
---@field scored_size string
---@field motion string what moves while frames are timed
---@field budget? number
---@field views string[]
---@field notes string[]

---@class Verdict
---@field brief Brief
---@field goal Goal
---@field rows Row[] the fastest first
---@field choice? Row nil if nothing has been measured
---@field fits boolean
---@field present? Row
---@field steps Row[] of the front
---@field faster? Row the step before the choice
---@field finer? Row the step after it
---@field ties Row[]
---@field renderer string
---@field notes string[]

local NUMBERS = { "error", "noise", "ms", "spread", "first_ms", "megabytes", "flicker", "worst_x", "worst_y" }

---@param case Case
---@return Row? row nil if it measured nothing
local function row_of(case)
  local found = case.results
  if case.status ~= "ok" or type(found.setting) ~= "string" or not math.type(case.values.trial) then return nil end
  local row = { setting = found.setting, trial = case.values.trial, parent = found.parent, case = case }
  row.busy = found.busy == true
  row.cached, row.warnings = text.of(found.cached), text.of(found.warnings)
  for _, name in ipairs(NUMBERS) do
    if not math.type(found[name]) then return nil end
    row[name] = tonumber(text.of(found[name], 5)) or found[name]
  end
  return row
end

---@param results Record
---@return Row[] rows the fastest first, with their front marked
function verdict.rows(results)
  local rows = {}
  for _, case in ipairs((record.rows(results))) do rows[#rows + 1] = row_of(case) end
  table.sort(rows, function(a, b) return a.ms < b.ms or a.ms == b.ms and a.trial < b.trial end)
  ranking.mark_front(rows)
  return rows
end

---@param brief any
---@return Brief
local function checked(brief)
  if type(brief) == "table" and math.type(brief.version) and brief.version > verdict.VERSION then
    error(("this advice has version %s, so it needs a newer Moonshadow"):format(brief.version), 0)
  end
  local sound = type(brief) == "table" and goals[brief.goal] and json.is_list(brief.views) and json.is_list(brief.notes)
  for _, name in ipairs { "scene", "slot", "size", "scored_size", "motion" } do
    sound = sound and type(brief[name]) == "string"
  end
  if sound and type(brief.budget or 0) == "number" then return brief end
  error("these results are damaged: 'advice' is wrong", 0)
end

---@param self Verdict
---@param results Record
local function add_notes(self, results)
  local notes, cases, missing = self.notes, record.rows(results)
  for i, note in ipairs(self.brief.notes) do notes[i] = text.of(note) end
  local failed, renderers, seen = 0, {}, {}
  for _, case in ipairs(cases) do
    local machine = results.machines[case.machine]
    local name = text.of(machine.renderer) .. (machine.processor and " on " .. text.of(machine.processor) or "")
    if not seen[name] then seen[name], renderers[#renderers + 1] = true, name end
    failed = failed + (case.status == "ok" and 0 or 1)
  end
  self.renderer = table.concat(renderers, " and ")
  if renderers[2] then notes[#notes + 1] = "The times come from unlike machines, so they cannot be compared." end
  if missing[1] then
    notes[#notes + 1] = ("This is only part of the search: %s not here."):format(text.count(#missing, "trial"))
  end
  if failed > 0 then notes[#notes + 1] = ("%s failed."):format(text.count(failed, "trial")) end
  local disturbed = 0
  for _, row in ipairs(self.rows) do disturbed = disturbed + (row.busy and 1 or 0) end
  if disturbed > #self.rows / 4 then
    notes[#notes + 1] = "The machine was busy, which disturbs the times; run this again with --fresh when it is idle."
  end
  if not self.choice then return end
  for warning in self.choice.warnings:gmatch "[^\n]+" do notes[#notes + 1] = "The choice warns: " .. warning end
  if self.choice.noise > math.max(self.choice.error, self.goal.unseen) / 3 then
    local form = "The truth's own noise, %s, is a large part of the least errors, and overstates them."
    notes[#notes + 1] = form:format(self.goal.say(self.choice.noise))
  end
end

---@param results Record
---@return Verdict
function verdict.of(results)
  local brief, rows = checked(results.advice), verdict.rows(results)
  local goal = goals[brief.goal]
  local self = { brief = brief, goal = goal, rows = rows, fits = false, steps = {}, ties = {}, notes = {} }
  if rows[1] then
    self.choice, self.fits = ranking.choose(rows, goal, brief.budget)
    self.steps = ranking.steps(rows, goal, self.choice)
  end
  for _, row in ipairs(rows) do
    if row.trial == 1 then self.present = row end
    if row ~= self.choice and ranking.tied(goal, row, self.choice) then self.ties[#self.ties + 1] = row end
  end
  for _, row in ipairs(self.steps) do
    local is_finer = row.error < self.choice.error and row.ms > self.choice.ms
    if row ~= self.present and row.ms < self.choice.ms then self.faster = row end
    if row ~= self.present and is_finer then self.finer = self.finer or row end
  end
  add_notes(self, results)
  return self
end

---@param value number
---@return string
function verdict.ms(value)
  return (value < 9.95 and "%.2f ms" or value < 99.95 and "%.1f ms" or "%.0f ms"):format(value)
end

---@param value number
---@return string
function verdict.megabytes(value)
  return (value < 9.95 and "%.1f MB" or "%.0f MB"):format(value)
end

---A setting in a few words, as in "view-dependent 1024, geometric".
---@param row Row
---@return string
function verdict.name(row)
  local technique, fields = row.setting:match "^ms%.([%w_.]+) {(.*)}$"
  if not technique then return "none" end
  local name, parts = technique:match("[^.]*$"):gsub("_", "-"), {}
  fields = fields:gsub("ms%.[%w_.]+ %b{}", '"custom"'):gsub("scene%.[^ ,]+", '"custom"'):gsub("%b{}", '"custom"')
  for field, value in fields:gmatch '([%w_]+) = "?([^,"]*[^," ])' do
    if (field == "size" or field == "count") and not name:find " " then
      name = name .. " " .. value
    else
      local word = value == "true" and field or value == "false" and "no " .. field or field == "filter" and value
      local is_count = tonumber(value) or value == "all"
      parts[#parts + 1] = word or table.concat(is_count and { value, field } or { field, value }, " ")
    end
  end
  return table.concat({ name, table.unpack(parts) }, ", ")
end

---@param self Verdict with a choice
---@return string
function verdict.sentence(self)
  local choice, present, say, budget = assert(self.choice), self.present, self.goal.say, self.brief.budget
  local name, time = verdict.name(choice), verdict.ms(choice.ms)
  if not self.fits then
    return ("Nothing fits the budget of %g ms: the fastest setting, %s, takes %s."):format(budget, name, time)
  end
  local figures = ("%s of error in %s a frame"):format(say(choice.error), time)
  if choice == present then return ("Keep %s, which the scene has now: %s."):format(name, figures) end
  if not present then return ("Use %s: %s."):format(name, figures) end
  if ranking.tied(self.goal, choice, present) then
    return ("Use %s: %s. The scene's present setting ties with it."):format(name, figures)
  end
  local form = "Use %s: %s, where the scene now has %s in %s."
  return form:format(name, figures, say(present.error), verdict.ms(present.ms))
end

---@param self Verdict with a choice
---@return string
function verdict.reason(self)
  if not self.fits then return "A smaller picture or a simpler scene would take less." end
  if self.brief.budget then
    return ("No setting within the budget of %g ms is measurably more exact."):format(self.brief.budget)
  end
  return "It is the knee of the front: past it, 1% more time removes less than 1% of the error."
end

---@param self Verdict with a choice
---@return string
function verdict.timing(self)
  local cached = self.choice.cached == "" and "The choice had nothing cached."
    or ("Cached under the choice, and so not timed: %s. Its first frame took %s."):format(
      self.choice.cached, text.duration(math.max(self.choice.first_ms / 1000, 0.1)))
  return ("Times are of whole frames at %s, %s. %s"):format(self.brief.size, self.brief.motion, cached)
end

---@param self Verdict with a choice
---@return { role: string, row: Row }[] the choice, the present setting and the runners-up
function verdict.shortlist(self)
  local list, listed = {}, {}
  local function add(role, row)
    if not row or listed[row] and role ~= "now" then return end
    list[#list + 1], listed[row] = { role = role, row = row }, true
  end
  add(self.fits and "choice" or "fastest", self.choice)
  add("now", self.present)
  add("tied", self.ties[1] == self.present and self.ties[2] or self.ties[1])
  add("faster", self.faster)
  add("finer", self.finer)
  local steadiest
  for _, row in ipairs(self.rows) do
    local steady = row.flicker < self.choice.flicker / 3 and row.ms <= (self.brief.budget or math.huge)
    local better = not steadiest or ranking.cost(self.goal, row) < ranking.cost(self.goal, steadiest)
    if steady and better and ranking.is_technique(row) then steadiest = row end
  end
  if self.goal.measure == "edge" and self.choice.flicker > ranking.LEAST_FLICKER then add("steadier", steadiest) end
  return list
end

---@param self Verdict with a choice
---@return string lines for the terminal; the last is the choice's Lua expression
local function summary(self)
  local heading = ("%-9s %9s %9s %8s %8s"):format("", "error", "time", "memory", "flicker")
  local lines = { verdict.sentence(self), "", heading }
  for _, item in ipairs(verdict.shortlist(self)) do
    local row = item.row
    lines[#lines + 1] = ("%-9s %9s %9s %8s %8.4f  %s"):format(item.role, self.goal.say(row.error), verdict.ms(row.ms),
      verdict.megabytes(row.megabytes), row.flicker, verdict.name(row))
  end
  local views = {}
  for i, name in ipairs(self.brief.views) do views[i] = text.of(name) end
  lines[#lines + 1] = ("\nTried %s in %s: %s."):format(
    text.count(#self.rows, "setting"), text.count(#views, "view"), table.concat(views, ", "))
  lines[#lines + 1] = verdict.timing(self)
  lines[#lines + 1] = ("They are true of %s."):format(self.renderer)
  table.move(self.notes, 1, #self.notes, #lines + 1, lines)
  return ("%s\n\n%s =\n%s\n"):format(table.concat(lines, "\n"), self.brief.slot, self.choice.setting)
end

---@param results Record
function verdict.print(results)
  local self = verdict.of(results)
  if self.choice then io.write("\n", summary(self)) end
end

return verdict

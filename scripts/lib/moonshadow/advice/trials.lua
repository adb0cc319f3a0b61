-- Advice as an experiment. Its cases are numbered trials, each of which reads what its shard has found so far.
local core = require "moonshadow.core"
local measure = require "moonshadow.advice.measure"
local record = require "moonshadow.experiment.record"
local scripts = require "moonshadow.scripts"
local search = require "moonshadow.advice.search"
local settings = require "moonshadow.advice.settings"
local verdict = require "moonshadow.advice.verdict"

local trials = {}

---@param subject Subject
---@param trial integer
---@param place { folder: string, shard: { index: integer, count: integer } }
---@return Progress progress, boolean has_views whether some trial has kept the views' pictures
local function progress_of(subject, trial, place)
  scripts.written[core.real_path(place.folder .. "/" .. record.JOURNAL)] = true -- so that it is not taken for an input
  local results, has_views = assert(record.load(place.folder)), false
  local progress = { trial = trial, rows = verdict.rows(results), crashes = 0, shard = place.shard }
  progress.tried = { [subject.own_expression] = true }
  for _, case in pairs(results.cases) do
    if case.status ~= "ok" and case.values.trial ~= trial then progress.crashes = progress.crashes + 1 end
    progress.tried[case.results.setting or ""], has_views = true, has_views or case.images.view1 ~= nil
  end
  return progress, has_views
end

---@param subject Subject
---@param place { folder: string, shard: { index: integer, count: integer } }
---@return fun(case: table): table?
local function runner(subject, place)
  local bench, all = measure.bench(subject), nil
  return function(case)
    if not all then measure.trace_truths(bench) end -- now, so that their progress shows
    all = all or settings.all(subject.goal, subject.moves)
    core.mute(true) -- the warnings of settings that are not chosen belong in the report
    local _ <close> = setmetatable({}, { __close = function() core.mute(false) end })
    local progress, has_views = progress_of(subject, case.trial, place)
    local result
    if case.trial == 1 then
      result = measure.setting(bench, subject.own)
      result.setting = subject.own_expression
    else
      local setting, parent = search.next(subject.goal, all, progress)
      if not setting then return nil end
      local worked, found = pcall(measure.setting, bench, settings.construct(setting.technique, setting.fields))
      result = worked and found or { problem = tostring(found) }
      result.setting, result.parent = setting.expression, parent
    end
    if not has_views then measure.add_views(bench, result) end
    return result
  end
end

---What the results are true of is swept too, with one value, so that unlike runs are neither resumed nor merged.
---@param subject Subject
---@param request Question
---@param name string
---@param place table the `folder` and `shard`, which only a worker needs
---@return ms.Experiment
function trials.experiment(subject, request, name, place)
  local numbers, names = {}, {}
  for i = 1, subject.goal.trials do numbers[i] = i end
  for i, shot in ipairs(subject.shots) do names[i] = shot.name end
  return core.public.experiment {
    name = name,
    sweep = {
      trial = numbers,
      goal = { request.goal },
      picture = { ("%dx%d"):format(request.size.width, request.size.height) },
      views = { table.concat(names, ", ") },
    },
    run = runner(subject, place),
  }
end

return trials

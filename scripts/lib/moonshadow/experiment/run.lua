-- Runs an experiment's cases, or one shard of them, and leaves the results in a folder.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local inputs = require "moonshadow.experiment.inputs"
local json = require "moonshadow.experiment.json"
local machine = require "moonshadow.experiment.machine"
local output = require "moonshadow.experiment.output"
local params = require "moonshadow.params"
local plan = require "moonshadow.experiment.plan"
local pool = require "moonshadow.experiment.pool"
local progress = require "moonshadow.experiment.progress"
local record = require "moonshadow.experiment.record"
local resume = require "moonshadow.experiment.resume"
local slurm = require "moonshadow.experiment.slurm"
local sweep = require "moonshadow.experiment.sweep"
local text = require "moonshadow.experiment.text"

local run = {}

---@param experiment ms.Experiment
---@param script string
---@param files table<string, string>
---@return Record
local function new_record(experiment, script, files)
  local file = script:match "[^/]*$"
  local results = {
    name = experiment.name or file:gsub("%.lua$", ""),
    description = experiment.description,
    script = file,
    program = require "moonshadow.version",
    build = core.file_digest "/proc/self/exe",
    settings = params.settings,
    parameters = {},
    declared = {},
    files = files,
    machines = json.list(),
    cases = {},
  }
  results.sweep, results.plots = plan.read(experiment)
  for _, param in ipairs(params.scope.list) do
    results.parameters[param.name], results.declared[param.name] = sweep.label(param.value), true
  end
  for name in pairs(params.settings) do
    if results.sweep[name] and not results.declared[name] then
      error(("--set %s: %s sweeps '%s', so it cannot be set"):format(name, script, name), 0)
    end
  end
  return results
end

---@param name string
---@param options table
---@return string
local function folder_for(name, options)
  if options.out and not options.several then return options.out end
  local safe = name:gsub("[\0-\31/]", "-"):gsub("^%.", "-"):gsub("^$", "-")
  return (options.out or "results") .. "/" .. safe:sub(1, (utf8.offset(text.utf8(safe), 60) or 0) - 1)
end

---@param name string
---@param options table
---@return { index: integer, count: integer } shard, string folder for its results
local function choose_shard(name, options)
  local folder, task = folder_for(name, options), options.slurm_task
  local shard, advice = options.shard or { index = 1, count = 1 }, nil
  if task and not options.shard then shard, advice = slurm.shard(task, folder) end
  if task then
    local line = ("%s: Slurm task %d runs shard %d/%d"):format(name, task.id, shard.index, shard.count)
    io.stderr:write(line, advice and "; " .. advice or "", "\n")
  end
  if options.out or shard.count == 1 then return shard, folder end
  return shard, ("%s/shard-%d-of-%d"):format(folder, shard.index, shard.count)
end

---Cases are dealt to shards in turn, so that each gets its share of the costly ones.
---@param results Record
---@param shard { index: integer, count: integer }
---@return table<string, Label>[] cases still to run, integer total
local function pending_cases(results, shard)
  local cases, total = {}, 0
  for index, values in sweep.each(results.sweep) do
    if (index - 1) % shard.count + 1 == shard.index then
      local case = results.cases[sweep.key(values)]
      if not case or case.status ~= "ok" then cases[#cases + 1] = values end
      total = total + 1
    end
  end
  return cases, total
end

---@param script string
---@param command? string[] that stands in for `batch`, with its options
---@return string[]
local function worker_arguments(script, command)
  local arguments = command or { "batch" }
  arguments[#arguments + 1] = "--worker"
  for _, name in ipairs(data.keys(params.settings)) do
    arguments[#arguments + 1] = ("--set=%s=%s"):format(name, params.settings[name])
  end
  return table.move({ "--", script }, 1, 2, #arguments + 1, arguments)
end

---@param results Record
---@param files table<string, string>
local function note_files(results, files)
  local changed = inputs.add(results.files, files)
  if changed then error(("%s changed while the experiment ran, so it was stopped"):format(changed), 0) end
end

---@param results Record
---@param folder string
---@param meter table
---@param work Work which gets its functions here
local function run_cases(results, folder, meter, work)
  local this_machine = record.add_machine(results, machine.describe(work.jobs))
  local journal <close> = record.journal(folder, results)
  local warned = false
  function work.ready(reply) note_files(results, reply.files) end
  function work.finished(values, reply, seconds)
    local ok, case = reply.status == "ok", { values = values, status = reply.status, machine = this_machine }
    case.results, case.images, case.seconds = reply.results or {}, reply.images or {}, math.floor(seconds * 1e4) / 1e4
    case.warnings, case.unread = reply.warnings, reply.unread
    -- What a failed case has read is not held against the results: mending it is the next step.
    local entry = { case = case, files = ok and reply.files or {}, declared = reply.declared or {} }
    note_files(results, entry.files)
    journal.add(entry)
    results.cases[sweep.key(values)] = case
    for name in pairs(entry.declared) do results.declared[name] = true end
    meter.done, meter.failed = meter.done + 1, meter.failed + (ok and 0 or 1)
    if not ok then meter.say(("%s: %s: %s"):format(results.name, sweep.title(values), case.status)) end
    for name in pairs(ok and not warned and #work.cases > 1 and params.settings or {}) do
      if not results.declared[name] then
        meter.say(("warning: --set %s: no case has declared it so far"):format(name))
      end
    end
    warned = warned or ok
  end
  work.tick = meter.show
  pool.run(work)
end

---@param experiment ms.Experiment
---@param script string
---@param files table<string, string> what the script has read
---@param options table of the command line; `advise` adds its `advice` and `worker_command`
---@return boolean ok whether every case succeeded, Record results
function run.experiment(experiment, script, files, options)
  local results, start = new_record(experiment, script, files), core.clock()
  local shard, folder = choose_shard(results.name, options)
  local _ <close> = core.lock_folder(folder)
  results.advice = options.advice
  resume.adopt(results, folder, script, options)
  local cases, total = pending_cases(results, shard)
  local meter = progress.new(results.name, total, total - #cases)
  local part = shard.count > 1 and (" in shard %d/%d"):format(shard.index, shard.count) or ""
  local earlier = #cases < total and (", of which %d are already done"):format(total - #cases) or ""
  meter.say(("%s: %s%s%s"):format(results.name, text.count(total, "case"), part, earlier))

  core.hold_interrupts(true)
  local ran, problem = true, nil
  if cases[1] then
    ran, problem = pcall(run_cases, results, folder, meter, {
      arguments = worker_arguments(script, options.worker_command and options.worker_command(folder, shard)),
      cases = cases,
      folder = core.resolve(folder, false),
      jobs = options.jobs or 1,
      time_limit = options["time-limit"] or experiment.time_limit or math.huge,
    })
  end
  meter.say()
  local written, write_problem = pcall(output.write, folder, results)
  local summary = ("%s: %d of %d cases done"):format(results.name, meter.done - meter.failed, total)
  if meter.failed > 0 then summary = ("%s, %d failed"):format(summary, meter.failed) end
  if core.interrupted() then meter.say(summary .. "; interrupted, and the same command goes on from here") end
  core.hold_interrupts(false)
  if not (ran and written) then error(("%s\n%s, and kept"):format(problem or write_problem, summary), 0) end
  meter.say(("%s, in %s; see %s/report.html"):format(summary, text.duration(core.clock() - start), folder))

  -- A shard with no cases cannot know what they would declare.
  for name in pairs(total == 0 and params.settings or results.declared) do
    params.declared[name] = params.declared[name] or { name = name }
  end
  return meter.failed == 0, results
end

return run

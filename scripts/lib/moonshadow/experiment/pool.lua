-- Hands cases to worker processes, and replaces a worker whose case has failed.
local core = require "moonshadow.core"
local json = require "moonshadow.experiment.json"
local text = require "moonshadow.experiment.text"

local pool = {}

local TICK, SECONDS_TO_EXIT = 0.25, 10

---@class Work
---@field arguments string[] that make the program a worker
---@field cases table<string, Label>[]
---@field folder string absolute
---@field jobs integer
---@field time_limit number
---@field ready fun(reply: table) a worker has run the script
---@field finished fun(values: table, reply: table, seconds: number)
---@field tick fun()

---@class Worker
---@field channel userdata
---@field parts string[] of a line
---@field values? table the case that it is running
---@field start? number of that case
---@field deadline number
---@field leaving? boolean

---@param worker Worker
---@return string
local function cause_of_death(worker)
  local number, signal = core.end_worker(worker.channel)
  return signal and ("crashed: %s (signal %d)"):format(signal, number) or ("exited with status %d"):format(number)
end

---@param worker Worker
---@return table? reply, boolean? ended
local function hear(worker)
  local part = core.channel_receive(worker.channel)
  if not part then return nil, true end
  worker.parts[#worker.parts + 1] = part
  if part:sub(-1) ~= "\n" then return nil end
  local reply = json.decode(table.concat(worker.parts))
  worker.parts = {}
  if type(reply) ~= "table" then return { status = "error: the worker's reply was garbled" } end
  return reply.fatal and error(reply.fatal, 0) or reply
end

---Gives a worker a case, or else leave to exit, which flushes the files that the script has open.
---@param worker Worker
---@param values? table
---@param work Work
local function assign(worker, values, work)
  worker.values, worker.leaving, worker.start = values, not values, core.clock()
  worker.deadline = worker.start + (values and work.time_limit or SECONDS_TO_EXIT)
  local request = { values = values, folder = work.folder, shares_machine = work.jobs > 1 and #work.cases > 1 }
  core.channel_send(worker.channel, (values and json.encode(request) or "") .. "\n")
end

---@param worker Worker
---@param readable boolean
---@param work Work
---@param take fun(): table? gives the next case
---@return boolean alive
local function attend(worker, readable, work, take)
  local reply, ended
  if readable then reply, ended = hear(worker) end
  local late = not readable and core.clock() > worker.deadline
  if ended or late then
    local cause = cause_of_death(worker)
    if worker.leaving or core.interrupted() then return false end
    if not worker.values then error(("a worker %s while it ran the top of the script"):format(cause), 0) end
    if late then cause = ("timeout: past the time limit of %s s"):format(text.number(work.time_limit)) end
    work.finished(worker.values, { status = cause }, core.clock() - worker.start)
    return false
  end
  if not reply or worker.leaving then return true end
  if worker.values then work.finished(worker.values, reply, core.clock() - worker.start) else work.ready(reply) end
  -- A failed case may have left anything behind it.
  assign(worker, (reply.status or "ok") == "ok" and take() or nil, work)
  return true
end

---Returns when all cases are finished or the user interrupts. No worker outlives it.
---@param work Work
function pool.run(work)
  local workers, taken = {}, 0
  local _ <close> = setmetatable({}, {
    __close = function()
      for _, worker in ipairs(workers) do core.end_worker(worker.channel) end
    end,
  })
  local function take()
    taken = taken + 1
    return work.cases[taken]
  end
  while (workers[1] or taken < #work.cases) and not core.interrupted() do
    for _ = 1, math.min(work.jobs - #workers, #work.cases - taken) do
      local channel = core.start_worker(table.unpack(work.arguments))
      workers[#workers + 1] = { channel = channel, parts = {}, deadline = math.huge }
    end
    local channels, wait = {}, TICK
    for i, worker in ipairs(workers) do
      channels[i], wait = worker.channel, math.min(wait, worker.deadline - core.clock())
    end
    local readable = core.channel_wait(channels, wait)
    for i = #workers, 1, -1 do
      if not attend(workers[i], readable[channels[i]], work, take) then table.remove(workers, i) end
    end
    work.tick()
  end
end

return pool

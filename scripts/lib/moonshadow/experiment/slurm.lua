-- Gives each task of a Slurm job array its shard. Slurm's variables describe only one submission, so the first array's
-- numbering is kept beside the results, and a later submission of some of its tasks is taken as a retry.
local core = require "moonshadow.core"
local json = require "moonshadow.experiment.json"
local usage = require "moonshadow.usage"

local slurm = {}

local FILE, FORMAT, VERSION = "slurm-array.json", "moonshadow slurm array", 1

---@class SlurmTask
---@field id integer
---@field count integer of the tasks that were submitted with it
---@field min integer
---@field max integer

---@class SlurmArray evenly spaced tasks
---@field first integer
---@field step integer
---@field count integer

---@return SlurmTask? task that this process belongs to
function slurm.task()
  local function number(name) return math.tointeger(tonumber(os.getenv("SLURM_ARRAY_TASK_" .. name) or "")) end
  local id, count, min = number "ID", number "COUNT", number "MIN" or 1
  if not id or not count then return nil end
  return { id = id, count = count, min = min, max = number "MAX" or min + (count - 1) * (number "STEP" or 1) }
end

---@param array SlurmArray
---@param id integer
---@return integer? index from 1, if the array has such a task
local function place_in(array, id)
  local index = (id - array.first) // array.step + 1
  return (id - array.first) % array.step == 0 and index >= 1 and index <= array.count and index or nil
end

---@param task SlurmTask
---@param array SlurmArray
---@return boolean
local function is_submitted_from(task, array)
  local first, last = place_in(array, task.min), place_in(array, task.max)
  return (first and last and task.count <= last - first + 1 and place_in(array, task.id) ~= nil) or false
end

---Slurm's own STEP is not used, since it is 1 for some evenly spaced lists.
---@param task SlurmTask
---@return SlurmArray
local function array_of(task)
  local step = math.max((task.max - task.min) // math.max(task.count - 1, 1), 1)
  local array = { first = task.min, step = step, count = task.count }
  if not is_submitted_from(task, array) then
    usage.fail "the tasks of this Slurm array are not evenly numbered, and retry no earlier array; give --shard I/N"
  end
  return array
end

---@param path string
---@return SlurmArray?
local function load_array(path)
  if not core.file_kind(path) then return nil end
  local file <close> = assert(io.open(path, "rb"))
  local ok, array = pcall(json.decode, file:read(1 << 12) or "")
  ok = ok and type(array) == "table" and array.format == FORMAT and array.version == VERSION
  for name, least in pairs { first = 0, step = 1, count = 1 } do
    ok = ok and math.type(array[name]) == "integer" and array[name] >= least
  end
  if not ok then error(path .. " is damaged, or is from a later Moonshadow; remove it, or give --shard I/N", 0) end
  return array
end

---@param task SlurmTask
---@param folder string that the array's results go into
---@return { index: integer, count: integer } shard, string? advice for the user, if the shard may be a surprise
function slurm.shard(task, folder)
  local path, advice = folder .. "/" .. FILE, nil
  local array = load_array(path)
  if not (array and is_submitted_from(task, array)) then
    array = array_of(task)
    local stored = { format = FORMAT, version = VERSION, first = array.first, step = array.step, count = array.count }
    core.write(path, json.encode(stored) .. "\n")
    if task.min > 1 or task.count == 1 then advice = "if it retries a task of a larger array, give --shard I/N" end
  elseif task.count < array.count then
    advice = ("it retries a task of the earlier array; to share out the cases anew, remove %s"):format(path)
  end
  return { index = place_in(array, task.id), count = array.count }, advice
end

return slurm

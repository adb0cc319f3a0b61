local core = require "moonshadow.core"
local inputs = require "moonshadow.experiment.inputs"
local params = require "moonshadow.params"
local scripts = require "moonshadow.scripts"
local slurm = require "moonshadow.experiment.slurm"
local usage = require "moonshadow.usage"

---@param text string
---@return { index: integer, count: integer }?, string?
local function read_shard(text)
  local index, count = text:match "^(%d+)/(%d+)$"
  index, count = math.tointeger(tonumber(index)), math.tointeger(tonumber(count))
  if index and count and index >= 1 and index <= count then return { index = index, count = count } end
  return nil, "I/N, with I from 1 to N"
end

---@param path string
---@param options table
---@return boolean ok
local function run_script(path, options)
  local news = inputs.follow(path)
  local result = scripts.start(path)
  if core.type(result) ~= "experiment" then return true end
  os.setlocale "C" -- the script's own would change the order of columns
  return require("moonshadow.experiment.run").experiment(result, path, news(), options)
end

---@type Command
return {
  operands = "SCRIPT.lua...",
  least = 1,
  most = math.maxinteger,
  help = "Runs each script to its end, then the experiment if it returns one. No display is needed.",
  options = {
    { name = "out", value = "DIR", help = "for the results (results/NAME); with several scripts, DIR/NAME" },
    { name = "jobs", value = "N", read = usage.number(1, 256, true), help = "how many cases run at a time (1)" },
    { name = "shard", value = "I/N", read = read_shard, help = "runs every Nth case, from the Ith on" },
    { name = "time-limit", value = "S", read = usage.number(0.001, 1e9), help = "seconds that a case may take" },
    { name = "fresh", help = "discards the results in the folder" },
    { name = "reuse", help = "keeps the results in the folder, although what made them has changed" },
    usage.SET,
    { name = "worker" },
  },
  run = function(operands, options)
    if options.worker then return require("moonshadow.experiment.worker").main(operands[1]) end
    if options.fresh and options.reuse then usage.fail "--fresh and --reuse cannot both be given" end
    local status = 0
    options.several, options.slurm_task = #operands > 1, slurm.task()
    for _, path in ipairs(operands) do
      local ran, result = scripts.protect(run_script, usage.script(path), options)
      if not ran and (usage.failed or not options.several) then error(result, 0) end
      if not ran then io.stderr:write("moonshadow: ", result, "\n") end
      if not (ran and result) then status = 1 end
    end
    if status == 0 then params.check_settings() end
    return status
  end,
}

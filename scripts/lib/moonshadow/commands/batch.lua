local params = require "moonshadow.params"
local scripts = require "moonshadow.scripts"
local usage = require "moonshadow.usage"

---@type Command
return {
  operands = "SCRIPT.lua...",
  least = 1,
  most = math.maxinteger,
  help = "Runs each script to its end. No display is needed.",
  options = { usage.SET },
  run = function(operands)
    for _, path in ipairs(operands) do scripts.start(usage.script(path)) end
    params.check_settings()
  end,
}

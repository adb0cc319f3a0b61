-- A thousand cases that do nothing. Each hundredth notes the memory of its worker, and of the process that leads it.
local ms = require "moonshadow"

local numbers = {}
for i = 1, 1000 do numbers[i] = i end

local function status(process, field)
  local file <close> = assert(io.open("/proc/" .. process .. "/status"))
  return tonumber(file:read("a"):match(field .. ":%s*(%d+)"))
end

return ms.experiment {
  name = "empty",
  sweep = { number = numbers },
  run = function(case)
    if case.number % 100 ~= 0 then return end
    return { leader_kb = status(status("self", "PPid"), "VmRSS"), worker_kb = status("self", "VmRSS") }
  end,
}

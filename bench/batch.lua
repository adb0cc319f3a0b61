-- What ground truth and a sweep cost: a traced shadow image, and 1,000 empty cases.
local ms = require "moonshadow"

local function output_of(command)
  local pipe = assert(io.popen(command))
  local text = pipe:read "a"
  assert(pipe:close(), command .. " failed")
  return text
end

local function quoted(word) return "'" .. word:gsub("'", "'\\''") .. "'" end

local function seconds_for(work)
  local start = tonumber(output_of "date +%s.%N")
  work()
  return tonumber(output_of "date +%s.%N") - start
end

local function traced_shadow()
  local times = {}
  for i = 1, 5 do
    local scene = ms.load_scene("scenes/measuring.lua", { view = "hills-walk" })
    local renderer = ms.renderer { width = 1280, height = 720 }
    times[i] = seconds_for(function() renderer:trace(scene, { output = "shadow", cache = false }) end)
  end
  local first = times[1]
  table.sort(times)
  print(("traced 1280x720 shadow image of hills.obj: %.3f s at first, median %.3f s (target: 0.5 s)"):format(
    first, times[3]))
end

local function empty_sweep()
  local script = debug.getinfo(1, "S").source:gsub("^@(.*)%.lua$", "%1/empty.lua")
  local folder = output_of("mktemp -d"):match "[^\n]+"
  local seconds = seconds_for(function()
    output_of(("/proc/$PPID/exe batch %s --out %s"):format(quoted(script), quoted(folder)))
  end)
  local memory = {}
  for line in io.lines(folder .. "/results.csv") do
    local number, leader, worker = line:match "^(%d+),(%d+),(%d+),ok$"
    if number then memory[tonumber(number)] = { leader = leader / 1000, worker = worker / 1000 } end
  end
  output_of("rm -r " .. quoted(folder))
  print(("1,000 empty cases: %.2f ms a case, with start-up and report (target: 20 ms)"):format(seconds))
  for _, process in ipairs { "worker", "leader" } do
    print(("  memory of the %s: %.1f MB at case 100, %.1f MB at case 1,000"):format(
      process, memory[100][process], memory[1000][process]))
  end
end

traced_shadow()
empty_sweep()

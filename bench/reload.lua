-- The time from a save to the new picture, at 1280x720, for a shadowed scene that holds the 70K-triangle bunny.
local SAVES, TARGET_MS = 15, 300

local function quote(word) return "'" .. word:gsub("'", "'\\''") .. "'" end

local function shell(command)
  local pipe <close> = assert(io.popen(command))
  return pipe:read "l"
end

local function write(path, text)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(text))
end

local folder = shell "mktemp -d"
local _ <close> = setmetatable({}, { __close = function() os.execute("rm -rf " .. quote(folder)) end })
local program = shell "readlink /proc/$PPID/exe"

-- A torus with as many triangles, for when the bunny is not at hand.
local function write_stand_in(path)
  local lines, side = {}, 187
  for i = 0, side * side - 1 do
    local u, v = 2 * math.pi * (i // side) / side, 2 * math.pi * (i % side) / side
    local radius = 2 + math.cos(v)
    lines[#lines + 1] = ("v %f %f %f"):format(radius * math.cos(u), radius * math.sin(u), math.sin(v))
  end
  local function at(row, column) return row % side * side + column % side + 1 end
  for i = 0, side * side - 1 do
    local y, x = i // side, i % side
    lines[#lines + 1] = ("f %d %d %d %d"):format(i + 1, at(y + 1, x), at(y + 1, x + 1), at(y, x + 1))
  end
  write(path, table.concat(lines, "\n") .. "\n")
  return path
end

local data = os.getenv "MOONSHADOW_DATA"
if not data then print "MOONSHADOW_DATA is not set, so a torus of 70K triangles stands in for the bunny" end
local model = data and shell("realpath " .. quote(data .. "/models/bunny/stanford-bunny.obj"))
  or write_stand_in(folder .. "/torus.obj")

local SCENE = [[
local ms = require "moonshadow"
local scene = ms.scene {}
scene.camera = ms.camera { position = { 2, 3, 6 }, target = { 0, 1.3, 0 }, fov = 40 }
scene:add { mesh = ms.mesh.plane { size = 20 } }
local model = scene:add { mesh = ms.mesh.load(%q):fit(3), material = { color = { %f, 0.4, 0.3 } }, moving = true }
scene:add(ms.light.directional {})
%s
return scene
]]
local TURNS = "function scene:update(time) model.rotation.y = 30 * time end"

local function now() return tonumber(shell "date +%s.%N") end

-- The program prints "reloaded" once the picture is in the file or on the screen.
local function measure(title, launcher, arguments, more)
  local path = folder .. "/scene.lua"
  write(path, SCENE:format(model, 0, more))
  local command = ("echo $$; exec %s %s 2>&1"):format(quote(program), arguments)
  command = ("cd %s && exec %s sh -c %s 2>/dev/null"):format(quote(folder), launcher, quote(command))
  local log <close> = assert(io.popen(command))
  local pid = assert(log:read "n", "the program did not start")
  local _ <close> = setmetatable({}, { __close = function() os.execute("kill " .. pid) end })
  local function await(word)
    repeat
      local line = assert(log:read "l", "the program ended")
      assert(not line:find "^moonshadow: " or line:find "warning", line)
    until line:find(word)
  end
  await "^watching"
  local times = {}
  for i = 1, SAVES do
    os.execute(("sleep %.3f"):format(0.9 + 0.1 * math.random()))
    local started = now()
    write(path, SCENE:format(model, i / SAVES, more))
    await "^reloaded"
    times[i] = 1000 * (now() - started)
  end
  table.sort(times)
  local median = times[(SAVES + 1) // 2]
  local verdict = median < TARGET_MS and "yes" or "NO"
  print(("%-26s %6.0f %6.0f %6.0f   %s"):format(title, median, times[1], times[SAVES], verdict))
end

print(("%-26s %6s %6s %6s   under %d ms"):format("save to picture, in ms", "median", "least", "most", TARGET_MS))
measure("render --watch, to a PNG", "", "render scene.lua --watch -o out.png", "")
local launcher = (os.getenv "DISPLAY" or os.getenv "WAYLAND_DISPLAY") and ""
  or shell "command -v xvfb-run" and "xvfb-run -a -s '-screen 0 1280x720x24'"
if not launcher then return print "There is no display and no xvfb-run, so the window is skipped" end
measure("window, still scene", launcher, "run scene.lua --size 1280x720", "")
measure("window, moving scene", launcher, "run scene.lua --size 1280x720", TURNS)

-- What the tests share. A test file declares its tests with `t.test`, and tests/run runs it with `moonshadow batch`.
local ms = require "moonshadow"
local luaunit = require "luaunit"

local t = {}

t.program = assert(os.getenv "MOONSHADOW_PROGRAM", "run the tests with ./dev test")
t.root = os.getenv "MOONSHADOW_ROOT"
t.equal, t.near, t.contains = luaunit.assertEquals, luaunit.assertAlmostEquals, luaunit.assertStrContains

local SKIP = {}

local function trace(problem)
  local lines = { tostring(problem) }
  for place in debug.traceback():gmatch "test_[%w_]+%.lua:%d+" do lines[#lines + 1] = "from " .. place end
  return table.concat(lines, "\n")
end

-- Runs one test. MOONSHADOW_ONLY picks those whose names hold its text.
function t.test(name, body)
  if not name:find(os.getenv "MOONSHADOW_ONLY" or "", 1, true) then return end
  local ok, problem = xpcall(body, function(e) return e == SKIP and e or trace(e) end)
  print((ok and "ok      " or problem == SKIP and "skipped " or "FAILED  ") .. name)
  if not ok and problem ~= SKIP then print((("\n" .. problem):gsub("\n", "\n        "):sub(2))) end
  io.stdout:flush()
end

-- The path of a public data file. It skips the test if MOONSHADOW_DATA is not set.
function t.data(name)
  return (os.getenv "MOONSHADOW_DATA" or error(SKIP)) .. "/" .. name
end

function t.below(value, limit, what)
  if value <= limit then return end
  error(("%s is %.6g, above %.6g"):format(what or "the value", value, limit), 2)
end

function t.above(value, limit, what)
  if value >= limit then return end
  error(("%s is %.6g, below %.6g"):format(what or "the value", value, limit), 2)
end

-- Asserts that `body` raises an error that holds each of the texts, and gives the message.
function t.raises(body, ...)
  local ok, problem = pcall(body)
  assert(not ok, "no error was raised")
  for _, text in ipairs { ... } do t.contains(problem, text) end
  return problem
end

function t.quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

function t.read(path)
  local file = io.open(path, "rb")
  if not file then return nil end
  local text = file:read "a"
  file:close()
  return text
end

function t.write(path, text)
  local file = assert(io.open(path, "wb"))
  assert(file:write(text))
  file:close()
  return path
end

local folders = 0

-- A new folder holding these files, by name. tests/run removes it.
function t.folder(files)
  folders = folders + 1
  local folder = ("%s/%d"):format(os.getenv "MOONSHADOW_SCRATCH", folders)
  assert(os.execute("mkdir -p " .. t.quote(folder)))
  for name, text in pairs(files or {}) do
    if name:find "/" then assert(os.execute("mkdir -p " .. t.quote(folder .. "/" .. name:match "^(.*)/"))) end
    t.write(folder .. "/" .. name, text)
  end
  return folder
end

-- Runs a shell command in a folder, and gives its `status`, `out` and `err`. A sanitizer's report fails the test.
function t.shell(folder, command)
  local errors = os.getenv "MOONSHADOW_SCRATCH" .. "/stderr"
  local pipe = assert(io.popen(("cd %s && { %s\n} 2>%s"):format(t.quote(folder), command, t.quote(errors))))
  local out = pipe:read "a"
  local _, how, code = pipe:close()
  local result = { out = out, err = t.read(errors), status = how == "exit" and code or 128 + code }
  assert(not result.err:find "Sanitizer" and not result.err:find "runtime error:", result.err)
  return result
end

-- Runs the program in a folder; `arguments` is shell text.
function t.run(folder, arguments)
  return t.shell(folder, t.quote(t.program) .. " " .. arguments)
end

-- Starts a shell command in the background. Keep the result in a <close> variable, which ends it.
function t.start(folder, command)
  folders = folders + 1
  local log = ("%s/log-%d"):format(os.getenv "MOONSHADOW_SCRATCH", folders)
  local line = ("exec %s >%s 2>&1"):format(command, t.quote(log))
  local pid = t.shell(folder, ("(%s) >/dev/null & echo $!"):format(line)).out:match "%d+"
  local process = { pid = pid }
  function process.log() return t.read(log) or "" end
  function process.alive() return (t.read("/proc/" .. pid .. "/stat") or ") Z"):match "%) (%a)" ~= "Z" end
  return setmetatable(process, {
    __close = function()
      os.execute("kill " .. pid .. " 2>/dev/null")
      assert(not process.log():find "Sanitizer" and not process.log():find "runtime error:", process.log())
    end,
  })
end

-- Waits until `condition` gives a true value, and gives it. The limit only keeps a failing test from hanging.
function t.eventually(what, condition)
  local start = os.time()
  while true do
    local result = condition()
    if result then return result end
    if os.time() - start > 40 then error("gave up waiting for " .. what, 2) end
    os.execute "sleep 0.05"
  end
end

-- The mean of the red channel, or of `channel`, over the image or a rectangle { x, y, width, height }.
function t.mean(image, rectangle, channel)
  local left, top, width, height = table.unpack(rectangle or { 0, 0, image.width, image.height })
  local sum = 0
  for y = top, top + height - 1 do
    for x = left, left + width - 1 do sum = sum + select(channel or 1, image:pixel(x, y)) end
  end
  return sum / (width * height)
end

function t.finite(image)
  local errors = ms.compare(image, image)
  assert(errors.mae == 0, "the image has NaN or infinity in it")
end

-- Compares the renderer's output with the ray tracer's.
function t.score(scene, output, width, height, samples)
  local renderer = ms.renderer { width = width or 240, height = height or 160 }
  local request = { output = output, samples = samples }
  return ms.compare(renderer:render(scene, request), renderer:trace(scene, request)), renderer
end

-- The room of assets/measuring/corner.obj with its camera and spot light, and the light.
function t.corner()
  local scene = ms.scene { ambient = 0, background = 0 }
  scene.camera = ms.camera { position = { 1.5, 2.4, 5.5 }, target = { -0.3, 0.9, 0 }, fov = 45 }
  scene:add { mesh = ms.mesh.load("measuring/corner.obj", { smooth = 0 }) }
  local spot = ms.light.spot { position = { 2.5, 4.5, 3 }, target = { -0.8, 0.6, -0.8 }, angle = 30, intensity = 60 }
  return scene, scene:add(spot)
end

return t

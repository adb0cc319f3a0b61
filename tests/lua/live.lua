-- What the tests of reloading and of the window share: a scene of one colour, and a running program to save files for.
local t = require "support"

local live = {}

-- A script whose picture is its background, of this colour; `more` is Lua that starts on line 4.
function live.script(color, more)
  return ([[
local ms = require "moonshadow"
local scene = ms.scene { background = %s }
scene:add(ms.light.directional { shadow = false })
%s
return scene
]]):format(color, more or "")
end

local Program = {}
Program.__index = Program

function Program:__close()
  local _ <close> = self.process
end

function Program:log()
  return self.process.log()
end

-- How often the log holds this text.
function Program:count(text)
  return select(2, self:log():gsub(text:gsub("%p", "%%%0"), ""))
end

-- Waits for a condition, and puts the log into the failure.
function Program:wait(what, condition)
  local ok, result = pcall(t.eventually, what, function() return condition() or assert(self.process.alive()) == nil end)
  if not ok then error(("gave up waiting for %s (%s); the log:\n%s"):format(what, result, self:log()), 2) end
  return result
end

-- Does something, then waits until the log has gained this text, and gives all that it has gained.
function Program:after(action, text)
  local known = #self:log()
  action()
  self:wait(text, function() return self:log():find(text, known + 1, true) end)
  return self:log():sub(known + 1)
end

-- Saves a file as editors do, by renaming, and waits for the reload or for this text.
function Program:save(name, text, expected)
  local path = self.folder .. "/" .. name
  return self:after(function() assert(os.rename(t.write(path .. "~", text), path)) end, expected or "reloaded ")
end

-- Resident memory, in megabytes.
function Program:memory()
  return t.read("/proc/" .. self.process.pid .. "/status"):match "VmRSS:%s*(%d+)" / 1024
end

-- Starts the program in a new folder of these files. Keep it in a <close> variable.
function live.launch(files, arguments, environment)
  local folder = t.folder(files)
  local process = t.start(folder, ("env %s %s %s"):format(environment or "", t.quote(t.program), arguments))
  return setmetatable({ folder = folder, process = process }, Program)
end

-- The same, but it waits for the program's first outcome.
function live.start(files, arguments, environment)
  local program = live.launch(files, arguments, environment)
  local ok, problem = pcall(program.wait, program, "the first load", function()
    return program:log():find "watching " or program:log():find "moonshadow: [^w]"
  end)
  local _ <close> = not ok and program or nil
  return assert(ok and program, problem)
end

return live

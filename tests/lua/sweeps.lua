-- What the tests of experiments share.
local t = require "support"

local sweeps = {}

-- Starting the graphics driver is most of what a small batch costs, so those that draw nothing go without it.
sweeps.program = "env __EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent " .. t.quote(t.program)

-- Runs the program, checks its exit status, and gives what t.shell does.
function sweeps.run(folder, arguments, status)
  local result = t.shell(folder, sweeps.program .. " " .. arguments)
  t.equal(result.status, status or 0, result.err)
  return result
end

-- A script whose experiment has these fields. Its cases may call `note(text)`, which adds a line to ran.txt.
function sweeps.script(fields)
  return [[local ms = require "moonshadow"
local function note(text) local file <close> = io.open("ran.txt", "a") file:write(text, "\n") end
return ms.experiment { ]] .. fields .. " }\n"
end

-- What has been noted since the last call, joined by spaces.
function sweeps.noted(folder)
  local text = t.read(folder .. "/ran.txt") or ""
  os.remove(folder .. "/ran.txt")
  return (text:gsub("\n$", ""):gsub("\n", " "))
end

function sweeps.csv(folder)
  return t.read(folder .. "/results.csv")
end

return sweeps

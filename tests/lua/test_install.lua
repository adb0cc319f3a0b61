-- The tree that `./dev install` makes.
local ms = require "moonshadow"
local t = require "support"

local home = t.folder()
local installed = t.shell(home, ("%s %s first && mv first 'moved tree'"):format(
  t.quote(t.root .. "/tools/install"), t.quote(t.program)))
local tree = home .. "/moved tree"

t.test("an installed tree works after it is moved, from another folder and through a link", function()
  t.equal(installed.status, 0, installed.err)
  local folder = t.folder { ["e.lua"] = [[return require("moonshadow").experiment { run = function() end }]] }
  local list = "find " .. t.quote(tree) .. " -printf '%p %T@\\n'"
  local before = t.shell(folder, list).out
  local result = t.shell(folder, "ln -s " .. t.quote(tree .. "/bin/moonshadow") .. [[ link &&
    ./link new mine.lua && ./link render mine.lua --size 64x36 -o mine.png && ./link batch e.lua]])
  t.equal(result.status, 0, result.err)
  t.above(t.mean(ms.image.load(folder .. "/mine.png")), 0.02)
  t.contains(t.read(folder .. "/results/e/report.html"), "1 case done")
  t.equal(t.shell(folder, list).out, before)
end)

t.test("it reads its own scripts, and not the checkout's", function()
  t.write(tree .. "/share/moonshadow/scripts/lib/moonshadow/version.lua", 'return "moved"')
  t.equal(t.shell(tree, "bin/moonshadow --version").out, "moonshadow moved\n")
end)

t.test("the man page has an entry for every option of --help", function()
  local page, count = t.read(tree .. "/share/man/man1/moonshadow.1"):gsub("\\%-", "-"), 0
  for option in t.run(home, "--help").out:gmatch "\n +(%-.-)  " do
    t.contains(page, ".TP\n\\fB" .. option .. "\\fR\n")
    count = count + 1
  end
  t.above(count, 10)
  t.contains(page, ".SH EXIT STATUS")
end)

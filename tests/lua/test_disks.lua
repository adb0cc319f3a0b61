-- Locks, power cuts and permissions. The release program runs under the shim, since the sanitizers must load first.
local ms = require "moonshadow"
local sweeps = require "sweeps"
local t = require "support"

local tools = t.folder()
local source = t.quote(t.root .. "/tests/lua/disk_shim.c")
local built = t.shell(tools, "cc -D_GNU_SOURCE -shared -fPIC -o shim.so " .. source)
assert(built.status == 0, built.err)
local BATCH = ("env __EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent LD_PRELOAD=%s %s batch --out out "):format(
  t.quote(tools .. "/shim.so"), t.quote(t.root .. "/build/bin/moonshadow"))
local PLAIN = sweeps.script "run = function() return { a = 1 } end"

t.test("where only a file that is open for writing can be locked, a second batch is still kept out", function()
  local second = ("run = function() return { first = os.execute(%q) == nil } end"):format(BATCH .. "e.lua 2>second.txt")
  local folder = t.folder { ["e.lua"] = PLAIN, ["outer.lua"] = sweeps.script(second) }
  t.equal(t.shell(folder, BATCH .. "outer.lua").status, 0)
  t.contains(t.read(folder .. "/second.txt"), "another moonshadow is writing to out")
  t.equal(t.shell(folder, "ls -A out").out, "report.html\nresults.csv\nresults.json\n")
end)

t.test("where nothing can be locked, a batch runs with a warning", function()
  local result = t.shell(t.folder { ["e.lua"] = PLAIN }, "NO_LOCKS=1 " .. BATCH .. "e.lua")
  t.equal(result.status, 0)
  t.contains(result.err, "warning: out cannot be locked")
end)

t.test("results are on the disk, under their names, before the journal is removed", function()
  local log = t.shell(t.folder { ["e.lua"] = PLAIN }, BATCH .. "e.lua").err
  local _, stored = log:find("[sync file][rename results.json][sync folder]", 1, true)
  t.contains(log:sub((assert(stored, log))), "[remove journal.jsonl]")
end)

t.test("a file that is written again keeps its permissions", function()
  local folder, image = t.folder(), ms.image.new { width = 1, height = 1 }
  for _, mode in ipairs { "600", "664", "444" } do
    t.shell(folder, "touch a.png; chmod " .. mode .. " a.png")
    image:save(folder .. "/a.png")
    t.equal(t.shell(folder, "test -s a.png && stat -c %a a.png").out, mode .. "\n")
  end
end)

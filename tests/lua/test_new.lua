-- `moonshadow new`.
local ms = require "moonshadow"
local t = require "support"

t.test("the starter scene renders with a shadow, and completion points at the shipped definitions", function()
  local folder = t.folder()
  local made = t.run(folder, "new 'my work/first.lua'")
  t.equal({ made.status, made.out }, { 0, "" })
  t.contains(made.err, "moonshadow run 'my work/first.lua'")
  t.below(t.score(ms.load_scene(folder .. "/my work/first.lua"), "shadow").mae, 0.01, "its shadow error")
  t.contains(t.read(folder .. "/my work/.luarc.json"), ('"workspace.library": ["%s/scripts/types"]'):format(t.root))
end)

t.test("the starter experiment gives a report", function()
  local folder = t.folder()
  t.equal(t.run(folder, "new sizes.lua --experiment").status, 0)
  local result = t.run(folder, "batch sizes.lua --shard 1/8 --out found")
  t.equal(result.status, 0, result.err)
  t.contains(t.read(folder .. "/found/results.csv"), "ok")
  t.contains(t.read(folder .. "/found/report.html"), "map size")
end)

t.test("nothing is overwritten", function()
  local folder = t.folder { ["mine.lua"] = "precious", [".luarc.json"] = "{}" }
  local refused = t.run(folder, "new mine.lua")
  t.equal(refused.status, 1)
  t.contains(refused.err, "exists already")
  local made = t.run(folder, "new other.lua")
  t.equal(made.status, 0)
  t.contains(made.err, "for completion, add")
  t.equal({ t.read(folder .. "/mine.lua"), t.read(folder .. "/.luarc.json") }, { "precious", "{}" })
  t.equal(t.run(folder, "new scene.txt").status, 2)
end)

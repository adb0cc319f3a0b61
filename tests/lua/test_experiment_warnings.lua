-- Sweeps that would give equal or empty rows with no word: unread names, lost seeds, and the warnings of cases.
local ms = require "moonshadow"
local sweeps = require "sweeps"
local t = require "support"

local HEAD = 'local ms = require "moonshadow" '
local SCENES = {
  ["sized.lua"] = HEAD .. 'return ms.scene { ambient = ms.param("size", 1) }',
  ["random.lua"] = HEAD .. "return ms.scene { ambient = math.random() }",
  ["outer.lua"] = HEAD .. 'return ms.load_scene "random.lua"',
  ["fixed.lua"] = HEAD .. "math.randomseed(42) return ms.scene { ambient = math.random() }",
  ["seeded.lua"] = HEAD .. 'math.randomseed(ms.param("seed", 0)) return ms.scene { ambient = math.random() }',
}
local folder = t.folder(SCENES)

-- Runs an experiment, and gives its warnings on standard error, its table and its report.
local function batch(fields, options)
  t.write(folder .. "/e.lua", sweeps.script(fields))
  local said = {}
  for line in sweeps.run(folder, "batch e.lua --out out --fresh " .. (options or "")).err:gmatch "warning: ([^\n]*)" do
    said[#said + 1] = line
  end
  return said, sweeps.csv(folder .. "/out"), t.read(folder .. "/out/report.html")
end

t.test("a swept name that nothing reads is named with its likely spelling, also after a merge", function()
  local said, _, report = batch 'sweep = { szie = { 1, 2 } }, run = function(c) ms.load_scene("sized.lua", c) end'
  local words = "'szie' is swept, but neither a scene nor 'run' reads it, so it changes nothing; did you mean 'size'?"
  t.equal(said, { words })
  t.contains(report, "did you mean &#39;size&#39;?")
  for i = 1, 2 do sweeps.run(folder, ("batch e.lua --shard %d/2 --out shard%d"):format(i, i)) end
  t.contains(sweeps.run(folder, "report shard1 shard2 --out merged").err, words)
  t.equal(batch "sweep = { szie = { 1, 2 } }, run = function(c) return { y = c.size } end", { words })
  t.contains(batch('sweep = { size = { 1, 2 } }, run = function() ms.load_scene "sized.lua" end')[1], "pass the case")
end)

t.test("names that a scene or only some cases read are quiet, and a case acts as a plain table", function()
  t.equal(batch [[sweep = { size = { 1 }, a = { true, false }, b = { 3 } },
    run = function(c) ms.load_scene("sized.lua", c) return { y = c.a and c.b } end]], {})
  local said, csv = batch [[sweep = { size = { 64 } }, run = function(c) return { y = ms.shadow.map(c).size } end]]
  t.equal({ said, csv }, { {}, "size,y,status\n64,64,ok\n" })
  said, csv = batch [[sweep = { way = { 1, 2, 3, 4, 5, 6 }, x = { 7 } }, run = function(c)
    local function sum(...) local all = 0 for _, value in ... do all = all + value end return all - c.way end
    return { y = ({
      function() return sum(pairs(c)) end,
      function() return sum(next, c) end,
      function() return rawget(c, "x") end,
      function() return setmetatable(c, { __index = { z = 0 } }).x + c.z end,
      function() c.x = nil return c.x or 7 end,
      function() c.size = 7 return ms.load_scene("sized.lua", c).ambient[1] end,
    })[c.way]() // 1 } end]]
  t.equal(said, {})
  t.equal(select(2, csv:gsub(",7,7,ok\n", "")), 6, csv)
end)

t.test("a --set that load_scene overrides is named, unless the script passes it on", function()
  local fixed = 'sweep = { a = { 1 } }, run = function(c) ms.load_scene("sized.lua", { size = c.a }) end'
  t.contains(batch(fixed, "--set size=2")[1], "--set size=2 does not reach a scene")
  t.equal(batch(fixed, "--set size=1"), {})
  t.equal(batch((fixed:gsub("c%.a", 'c.a + ms.param("size", 0)')), "--set size=2"), {})
end)

t.test("a seed reaches a scene and the scenes that it loads through load_scene, and is 0 by default", function()
  local function first(seed)
    math.randomseed(seed)
    return math.random()
  end
  for _, name in ipairs { "/random.lua", "/outer.lua" } do
    t.equal(ms.load_scene(folder .. name, nil, { seed = 7 }).ambient[1], first(7))
    t.equal(ms.load_scene(folder .. name).ambient[1], first(0))
  end
  t.raises(function() ms.load_scene(folder .. "/random.lua", nil, { seed = 0.5 }) end, "whole number")
  t.raises(function() ms.load_scene(folder .. "/random.lua", nil, { sede = 1 }) end, "seed")
end)

t.test("a seed that does not reach a random scene gets a warning that shows how to pass it", function()
  local function sweep_seed(body)
    return batch("sweep = { seed = { 1, 2 } }, run = function(c) math.randomseed(c.seed) " .. body .. " end")
  end
  local said = sweep_seed 'ms.load_scene "random.lua" ms.load_scene "fixed.lua"'
  t.equal(#said, 2)
  t.contains(said[1], "math.randomseed does not reach random.lua")
  t.contains(said[1], "ms.load_scene(path, values, { seed = 1 })")
  t.contains(said[2], "fixed.lua calls math.randomseed itself")
  t.contains(sweep_seed('ms.load_scene "outer.lua"')[1], "does not reach outer.lua")
  t.equal(sweep_seed [[ms.load_scene "sized.lua" ms.load_scene("seeded.lua", c)
    ms.load_scene("outer.lua", c, { seed = c.seed })]], {})
end)

t.test("the report gives each case's warnings, and no figure where there is none", function()
  local _, csv, report = batch [[sweep = { grey = { 1, 0 } }, run = function(c)
    local function flat(color) return ms.image.new { width = 1, height = 1, color = color } end
    return { error = ms.compare(flat(1), flat(c.grey)).relative } end]]
  t.equal(csv, "grey,error,status\n1,0,ok\n0,nan,ok\n")
  assert(report:find "In grey ?= ?0: ms.compare: the reference is black", "the report lacks the warning")
  t.contains(report, ">undefined</td>")
end)

t.test("times taken beside other cases are flagged, and a report's picture of a traced shadow is not", function()
  t.write(folder .. "/e.lua", sweeps.script [[sweep = { size = { 1, 2 } }, run = function(c)
    local scene, renderer = ms.load_scene("sized.lua", c), ms.renderer { width = 2, height = 2 }
    local truth = renderer:trace(scene, { output = "shadow" })
    return { ms = renderer:benchmark(scene, { frames = 1 }).min_ms, truth = truth }
  end]])
  t.contains(t.run(folder, "batch e.lua --out out --fresh --jobs 2").err, "measure them with --jobs 1")
  t.equal(t.run(folder, "batch e.lua --out out --fresh").err:find "warning", nil)
end)

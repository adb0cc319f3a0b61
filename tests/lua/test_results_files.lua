-- Stored results: those of format 1 stay readable, and damaged ones give an error.
local sweeps = require "sweeps"
local t = require "support"

local SAMPLES = { ["results.json"] = "results-1", ["journal.jsonl"] = "journal-1" }
local FIRST_ROWS = [[
kind,size,error,far,none,text,status
a,1,-0.5,inf,nan,"<""é"">
",ok
a,2,-0.25,inf,nan,"<""é"">
",ok
b,1,-0.5,inf,nan,"<""é"">
",ok
]]

local function copy_of(name)
  local folder = t.folder()
  t.shell(folder, ("cp -R %s in"):format(t.quote(t.root .. "/tests/formats/" .. SAMPLES[name])))
  return folder, t.read(folder .. "/in/" .. name)
end

t.test("results of format 1 are read, and written again unchanged", function()
  local folder, sample = copy_of "results.json"
  sweeps.run(folder, "report in --out out", 1)
  t.equal(sweeps.csv(folder .. "/out"), FIRST_ROWS .. "b,2,,,,,error: sample.lua:6: no light\n")
  t.equal(t.read(folder .. "/out/results.json"), sample)
end)

t.test("the journal of a killed run of format 1 is read", function()
  local folder = copy_of "journal.jsonl"
  t.contains(sweeps.run(folder, "report in", 1).err, "kind=b size=2: missing")
  t.equal(sweeps.csv(folder .. "/in"), FIRST_ROWS)
end)

t.test("results that are cut off, newer or point outside their folder are refused with the cause", function()
  local folder, sample = copy_of "results.json"
  for cause, text in pairs {
    ["results.json:2: these results are damaged: it is cut off"] = sample:sub(1, 20),
    ["has format version 2"] = sample:gsub('"version": 1', '"version": 2'),
    ["'cases.3.images.picture' is missing or wrong"] = sample:gsub("images/", "images/../../"),
    ["is not Moonshadow's results"] = "[]",
    ["less nesting"] = ("["):rep(100000),
  } do
    t.write(folder .. "/in/results.json", text)
    t.contains(sweeps.run(folder, "report in", 1).err, cause)
    t.equal(t.read(folder .. "/in/results.json"), text)
  end
end)

local VALUES = { "null", "true", "0", "-1", "1.5", "1e999", "-1e308", "9223372036854775807", '""', '"status"', '"size"',
  '"\\ud800"', '"%s\\u0000"', "[]", "{}", "[[]]", '{"a": 1}' }

-- Most changes keep the syntax, so that they reach the checks behind the parser, and the report behind those.
local function mutate(text)
  local at, way = math.random(#text), math.random(8)
  local head, tail = text:sub(1, at), text:sub(at + 1)
  if way == 1 then return head end
  if way == 2 then return head .. string.char(math.random(0, 255)) .. tail:sub(2) end
  if way == 3 then return head .. tail:gsub('"[%w_]+": [^,%[{]+,', "", 1) end
  local pattern = ({ ": %b[]", ": %b{}", ': "[^"\\]*"', ": %-?[%d.]+", ": %-?[%d.]+" })[way - 3]
  return head .. tail:gsub(pattern, function() return ": " .. VALUES[math.random(#VALUES)] end, 1)
end

for name in pairs(SAMPLES) do
  t.test("randomly damaged " .. name .. " gives a report or an error that names it", function()
    -- The readers are Lua, so the sanitizers would only slow this down.
    local command = t.quote(t.root .. "/build/bin/moonshadow") .. " report in --out out --fresh"
    local folder, sample = copy_of(name)
    local refused, rounds = 0, 150
    math.randomseed(1)
    for _ = 1, rounds do
      local text = mutate(sample)
      t.write(folder .. "/in/" .. name, text)
      local result = t.shell(folder, command)
      local named = result.err:find("moonshadow: in/" .. name, 1, true) or result.err:find "cannot read the image"
      assert(result.status <= 1 and (named or result.err:find "; see out/report.html\n$"), result.err .. text)
      refused = refused + (named and 1 or 0)
    end
    t.above(refused, rounds / 5, "the number refused")
    t.above(rounds - refused, rounds / 5, "the number read")
  end)
end

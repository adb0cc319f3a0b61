-- ms.experiment and `moonshadow batch`: the table that a sweep gives, and cases that fail.
local ms = require "moonshadow"
local sweeps = require "sweeps"
local t = require "support"

t.test("a sweep has a row for each combination, in one order for any number of jobs", function()
  local folder = t.folder { ["e.lua"] = 'print "top" ' .. sweeps.script [[
    sweep = { b = { 10, 20 }, a = { 3, 1, 2 } },
    run = function(case) return { sum = case.a + case.b, part = { half = case.a / 2 }, odd = case.a % 2 == 1 } end]] }
  t.equal(sweeps.run(folder, "batch e.lua").out, "top\n")
  t.equal(sweeps.csv(folder .. "/results/e"), [[
a,b,odd,part.half,sum,status
3,10,true,1.5,13,ok
3,20,true,1.5,23,ok
1,10,true,0.5,11,ok
1,20,true,0.5,21,ok
2,10,false,1,12,ok
2,20,false,1,22,ok
]])
  sweeps.run(folder, "batch e.lua --jobs 3 --out three")
  t.equal(sweeps.csv(folder .. "/three"), sweeps.csv(folder .. "/results/e"))
end)

t.test("a case that raises, exits, crashes, hangs or returns nonsense is recorded, and the others go on", function()
  local folder = t.folder { ["e.lua"] = sweeps.script [[
    sweep = { kind = { "raise", "exit", "quit", "crash", "hang", "nonsense", "fine" } },
    time_limit = 3,
    run = function(case)
      if case.kind == "raise" then error "no light" end
      if case.kind == "exit" then os.exit(3) end
      if case.kind == "quit" then os.exit(0) end
      if case.kind == "crash" then os.execute "kill -KILL $PPID" end
      if case.kind == "hang" then os.execute "sleep 100" end
      return { value = case.kind == "nonsense" and print or 1 }
    end]] }
  t.contains(sweeps.run(folder, "batch e.lua --out out --jobs 2", 1).err, "1 of 7 cases done, 6 failed")
  local csv = sweeps.csv(folder .. "/out")
  for _, row in ipairs {
    "raise,,error: e.lua:6: no light\n",
    "exit,,exited with status 3\n",
    "quit,,exited with status 0\n",
    "crash,,crashed: Killed (signal 9)\n",
    "hang,,timeout: past the time limit of 3 s\n",
    "nonsense,,\"error: e.lua:5: 'value' in what 'run' returns must be",
    "fine,1,ok\n",
  } do
    t.contains(csv, row)
  end
end)

t.test("text never becomes a formula, and numbers stay numbers", function()
  local folder = t.folder { ["e.lua"] = sweeps.script [[
    sweep = { ["=x"] = { "=1+1", "-2", -2, "@a", " +b", 'say "a,b"\nc', "\xFF", { 1, 2.5 }, false } },
    run = function() return { n = -1.5e-7, third = 1 / 3, undefined = 0 / 0 } end]] }
  sweeps.run(folder, "batch e.lua --out out")
  local expected = "'=x,n,third,undefined,status\n"
  for _, cell in ipairs { "'=1+1", "'-2", "-2", "'@a", "' +b", '"say ""a,b""\nc"', "\\xFF", '"1,2.5"', "false" } do
    expected = expected .. cell .. ",-1.5e-07,0.3333333333333333,nan,ok\n"
  end
  t.equal(sweeps.csv(folder .. "/out"), expected)
  t.contains(sweeps.run(folder, "batch e.lua --out out").err, "9 are already done")
  t.equal(sweeps.csv(folder .. "/out"), expected)
end)

t.test("a comma-decimal locale leaves points in CSV, JSON and SVG", function()
  local folder = t.folder { ["e.lua"] = 'assert(os.setlocale "") ' .. sweeps.script [[
    sweep = { x = { 0.5, 1.5 } },
    run = function(case) return { y = case.x / 2, seen = ("%.1f"):format(case.x) } end,
    plots = { { x = "x", y = "y" } }]] }
  t.equal(t.shell(folder, "localedef -i de_DE -f ISO-8859-1 ./de_DE").status, 0)
  local result = t.shell(folder, 'LOCPATH="$PWD" LC_ALL=de_DE ' .. sweeps.program .. " batch e.lua --out out")
  t.equal(result.status, 0, result.err)
  t.equal(sweeps.csv(folder .. "/out"), 'x,seen,y,status\n0.5,"0,5",0.25,ok\n1.5,"1,5",0.75,ok\n')
  t.contains(t.read(folder .. "/out/results.json"), '"y": 0.25}')
  t.contains(t.read(folder .. "/out/plots/1-y-x.svg"), ">1.5</text>")
end)

t.test("--set reaches the scenes that cases load, and a name that none declares is an error", function()
  local folder = t.folder {
    ["scene.lua"] = [[local ms = require "moonshadow"
      return ms.scene { ambient = ms.param("a", 0) * ms.param("gain", 1) }]],
    ["e.lua"] = sweeps.script [[sweep = { a = { 1, 2 }, other = { "x" } },
      run = function(case) return { red = ms.load_scene("scene.lua", case).ambient[1] } end]],
  }
  sweeps.run(folder, "batch e.lua --out out --set gain=3")
  t.equal(sweeps.csv(folder .. "/out"), "a,other,red,status\n1,x,3,ok\n2,x,6,ok\n")
  t.contains(sweeps.run(folder, "batch e.lua --out typo --set gian=3", 1).err, "did you mean 'gain'?")
  t.contains(sweeps.run(folder, "batch e.lua --out swept --set a=3", 1).err, "sweeps 'a'")
end)

t.test("of several scripts, one that fails does not stop the next", function()
  local folder = t.folder { ["bad.lua"] = "\nerror 'broken'", ["e.lua"] = sweeps.script "run = function() end" }
  t.contains(sweeps.run(folder, "batch bad.lua e.lua --out out", 1).err, "bad.lua:2: broken")
  t.equal(sweeps.csv(folder .. "/out/e"), "status\nok\n")
end)

t.test("a wrong experiment is refused at its line", function()
  local function refused(fields, text)
    fields.run = print
    t.raises(function() ms.experiment(fields) end, "test_experiment.lua:", text)
  end
  local hundred = {}
  for i = 1, 100 do hundred[i] = i end
  refused({ swep = {} }, "did you mean 'sweep'?")
  refused({ sweep = { size = 512 } }, "a list of one or more values")
  refused({ sweep = { size = {} } }, "a list of one or more values")
  refused({ sweep = { size = { 1, 1.0 } } }, "holds 1 twice")
  refused({ sweep = { size = { 0 / 0 } } }, "each of 'sweep.size'")
  refused({ sweep = { status = { 1 } } }, 'other than "status"')
  refused({ sweep = { a = hundred, b = hundred, c = hundred } }, "1000000 cases, past the limit")
  refused({ plots = { x = "a", y = "b" } }, "'plots' of ms.experiment")
  refused({ sweep = { size = { 1 } }, plots = { { x = "a", y = "b", where = { sise = 1 } } } }, "did you mean 'size'?")
  t.raises(function() ms.experiment {} end, "'run'")
end)

t.test("wrong options are wrong usage", function()
  local folder = t.folder { ["e.lua"] = sweeps.script "run = function() end" }
  for _, options in ipairs { "--shard 0/2", "--shard 3/2", "--jobs 0", "--fresh --reuse", "--worker" } do
    sweeps.run(folder, "batch e.lua " .. options, 2)
  end
end)

t.test("the lesson's experiment shows that its depth bias is needed, and records the driver", function()
  local folder = t.folder()
  local result = t.run(folder, "batch experiments/lesson.lua --set width=96 --set frames=1 --shard 2/24 --out out")
  t.equal(result.status, 0, result.err)
  local csv = sweeps.csv(folder .. "/out")
  local function error_of(bias) return tonumber(csv:match("\n" .. bias .. ",1,512,([^,]+),[%d.]+,ok")) end
  t.above(error_of "no depth bias", 5 * error_of "lesson")
  t.above(error_of "lesson", error_of "automatic")
  local json = t.read(folder .. "/out/results.json")
  for _, text in ipairs { '"renderer": "llvmpipe', '"processor": ', '"program": "' .. ms.version, '"width": 96' } do
    t.contains(json, text)
  end
  t.equal(ms.image.load(folder .. "/out/" .. json:match '"truth": "([^"]+)"').width, 96)
end)

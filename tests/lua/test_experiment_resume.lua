-- Nothing finished is lost, and nothing stale is reused.
local sweeps = require "sweeps"
local t = require "support"

-- Case 3 waits in a child process for as long as the folder `hold` is there.
local HELD = sweeps.script [[sweep = { n = { 1, 2, 3, 4 } }, run = function(case)
  if case.n == 3 then os.execute "if [ -d hold ]; then echo $PPID $$ >pids; exec sleep 100; fi" end
  note(case.n)
  return { square = case.n ^ 2 }
end]]
local SQUARES = "n,square,status\n1,1,ok\n2,4,ok\n3,9,ok\n4,16,ok\n"

local function has_ended(pid)
  return (t.read("/proc/" .. pid .. "/stat") or ") Z"):match "%) (%a)" == "Z"
end

for _, signal in ipairs { "KILL", "INT", "TERM" } do
  t.test("after SIG" .. signal .. " no worker is left, and the same command resumes", function()
    local folder = t.folder { ["e.lua"] = HELD, ["hold/file"] = "" }
    local batch <close> = t.start(folder, sweeps.program .. " batch e.lua --out out")
    local pids = t.eventually("case 3", function() return (t.read(folder .. "/pids") or ""):match "%d+ %d+\n" end)
    t.contains(sweeps.run(folder, "batch e.lua --out out", 1).err, "another moonshadow is writing to out")
    t.shell(folder, ("kill -%s %s"):format(signal, batch.pid))
    for pid in (pids .. batch.pid):gmatch "%d+" do
      t.eventually("the end of a process", function() return has_ended(pid) end)
    end
    t.equal(sweeps.noted(folder), "1 2")
    if signal == "KILL" then
      local journal = folder .. "/out/journal.jsonl"
      t.write(journal, t.read(journal) .. '{"case": {"images": {}, "mach')
    else
      t.equal(sweeps.csv(folder .. "/out"), "n,square,status\n1,1,ok\n2,4,ok\n")
    end
    t.shell(folder, "rm -r hold")
    sweeps.run(folder, "batch e.lua --out out")
    t.equal(sweeps.noted(folder), "3 4")
    t.equal(sweeps.csv(folder .. "/out"), SQUARES)
  end)
end

t.test("failed cases, and those whose image has gone, are run again", function()
  local folder = t.folder { ["e.lua"] = sweeps.script [[sweep = { n = { 1, 2, 3 } }, run = function(case)
    note(case.n)
    assert(case.n ~= 3 or io.open "late.txt")
    return { picture = ms.image.new { width = 2, height = 2 } }
  end]] }
  sweeps.run(folder, "batch e.lua --out out", 1)
  t.equal(sweeps.noted(folder), "1 2 3")
  t.shell(folder, "touch late.txt; rm out/images/picture-1-*")
  sweeps.run(folder, "batch e.lua --out out")
  t.equal(sweeps.noted(folder), "1 3")
end)

t.test("after a change to anything that was used, results are neither reused nor overwritten unasked", function()
  local files = {
    ["e.lua"] = 'ms_gain = require("moonshadow").param("gain", 1) ' .. sweeps.script [[sweep = { n = { 1, 2 } },
      run = function(case) note(case.n) ms.load_scene "scene.lua" return { text = io.lines "data.txt"() } end]],
    ["scene.lua"] = [[local ms = require "moonshadow" require "helper" ms.mesh.load "m.obj" return ms.scene()]],
    ["helper.lua"] = "",
    ["m.obj"] = "mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
    ["m.mtl"] = "newmtl a\nKd 1 0 0\n",
    ["data.txt"] = "old\n",
  }
  local folder = t.folder(files)
  sweeps.run(folder, "batch e.lua --out out")
  local before = t.read(folder .. "/out/results.json")
  sweeps.noted(folder)
  for name, text in pairs(files) do
    t.write(folder .. "/" .. name, text .. "\n")
    t.contains(sweeps.run(folder, "batch e.lua --out out", 1).err, "before a change to " .. name .. ".")
    t.write(folder .. "/" .. name, text)
  end
  t.contains(sweeps.run(folder, "batch e.lua --out out --set gain=2", 1).err, "the --set values")
  t.equal(t.read(folder .. "/out/results.json"), before)
  t.write(folder .. "/out/results.json", (before:gsub('"build": "%x+"', '"build": "0"')))
  t.contains(sweeps.run(folder, "batch e.lua --out out", 1).err, "the build of Moonshadow")

  t.write(folder .. "/e.lua", (files["e.lua"]:gsub("{ 1, 2 }", "{ 1, 2, 3 }")))
  t.write(folder .. "/data.txt", "new\n")
  sweeps.run(folder, "batch e.lua --out out --reuse")
  sweeps.run(folder, "batch e.lua --out out")
  t.equal(sweeps.noted(folder), "3")
  t.equal(sweeps.csv(folder .. "/out"), "n,text,status\n1,old,ok\n2,old,ok\n3,new,ok\n")
  sweeps.run(folder, "batch e.lua --out out --fresh")
  t.equal(sweeps.csv(folder .. "/out"), "n,text,status\n1,new,ok\n2,new,ok\n3,new,ok\n")
end)

t.test("another program's results.csv is not overwritten", function()
  local folder = t.folder { ["e.lua"] = HELD, ["out/results.csv"] = "mine" }
  t.contains(sweeps.run(folder, "batch e.lua --out out", 1).err, "out/results.csv is in the way")
  t.equal(sweeps.csv(folder .. "/out"), "mine")
end)

t.test("when a file can grow no more the error names it, and the finished cases are kept", function()
  local folder = t.folder { ["e.lua"] = sweeps.script [[sweep = { n = { 1, 2, 3, 4 } },
    run = function(case) note(case.n) return { text = ("x"):rep(20000) } end]] }
  local result = t.shell(folder, "prlimit --fsize=50000 " .. sweeps.program .. " batch e.lua --out out")
  t.equal(result.status, 1, result.err)
  t.contains(result.err, "cannot write out/journal.jsonl: File too large")
  t.equal(sweeps.noted(folder), "1 2 3")
  sweeps.run(folder, "batch e.lua --out out")
  t.equal(sweeps.noted(folder), "3 4")
end)

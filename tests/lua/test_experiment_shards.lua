-- Shards, their schedulers, and `moonshadow report`.
local sweeps = require "sweeps"
local t = require "support"

local SCRIPT = sweeps.script [[sweep = { a = { 1, 2, 3, 4 }, b = { "x", "y" } }, run = function(case)
  return { noise = math.random(1000), picture = ms.image.new { width = case.a, height = 1 } }
end, plots = { { x = "a", y = "noise", by = "b" } }]]

local folder = t.folder { ["sweep.lua"] = SCRIPT }
sweeps.run(folder, "batch sweep.lua --out whole")

local function is_whole(name)
  t.equal(sweeps.csv(folder .. "/" .. name), sweeps.csv(folder .. "/whole"))
  for _, part in ipairs { "/images", "/plots" } do
    t.equal(t.shell(folder, "diff -r whole" .. part .. " " .. name .. part).status, 0)
  end
end

t.test("shards run by GNU parallel merge to the table, images and plots of one run", function()
  local result = t.shell(folder, ('HOME="$PWD" parallel %s batch sweep.lua --shard {}/3 --out shard-{} ::: 1 2 3')
    :format(t.quote(sweeps.program)))
  t.equal(result.status, 0, result.err)
  sweeps.run(folder, "report shard-3 shard-1 shard-2 shard-1 --out merged")
  is_whole "merged"
end)

t.test("a merge names each missing case, and takes the late shard afterwards", function()
  local errors = sweeps.run(folder, "report shard-1 shard-2 --out partial", 1).err
  t.equal(errors:match "^(.*missing\n)", "sweep: a=2 b=x: missing\nsweep: a=3 b=y: missing\n")
  t.contains(t.read(folder .. "/partial/report.html"), "<li>a=3 b=y</li>")
  sweeps.run(folder, "report shard-3 --out partial")
  is_whole "partial"
end)

t.test("the tasks of a Slurm array pick their shards, also when numbered from 0", function()
  for id = 0, 1 do
    local task = "SLURM_ARRAY_TASK_ID=%d SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_MAX=1 SLURM_ARRAY_TASK_COUNT=2 "
    t.contains(t.shell(folder, task:format(id) .. sweeps.program .. " batch sweep.lua").err, "4 cases in shard")
  end
  sweeps.run(folder, "report results/sweep/shard-* --out results/sweep")
  is_whole "results/sweep"
end)

t.test("a shard with no cases merges too", function()
  sweeps.run(folder, "batch sweep.lua --shard 9/9 --out none")
  sweeps.run(folder, "report none whole --out with-none")
  is_whole "with-none"
end)

t.test("shards of different scripts, and folders without results, are refused", function()
  local other = t.folder { ["sweep.lua"] = SCRIPT:gsub("1000", "2000") }
  sweeps.run(other, "batch sweep.lua --shard 2/3 --out out")
  t.contains(sweeps.run(folder, "report --out x shard-1 " .. t.quote(other) .. "/out", 1).err, "differ in sweep.lua")
  t.contains(sweeps.run(other, "report out --out " .. t.quote(folder .. "/whole"), 1).err, "holds results that differ")
  t.contains(sweeps.run(folder, "report shard-1 absent --out x", 1).err, "absent does not exist")
  t.contains(sweeps.run(folder, "report results --out x", 1).err, "holds no results.json")
end)

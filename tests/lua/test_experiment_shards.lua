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

t.test("shards merge to the table, images and plots of one run", function()
  for i = 1, 3 do sweeps.run(folder, ("batch sweep.lua --shard %d/3 --out shard-%d"):format(i, i)) end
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

-- Runs one task of a submission in a folder, and gives what t.shell does.
local function slurm_task(where, id, min, max, count)
  local task = "SLURM_ARRAY_TASK_ID=%d SLURM_ARRAY_TASK_MIN=%d SLURM_ARRAY_TASK_MAX=%d SLURM_ARRAY_TASK_COUNT=%d "
  return t.shell(where, task:format(id, min, max, count) .. sweeps.program .. " batch sweep.lua")
end

t.test("the tasks of a Slurm array pick their shards, also when numbered from 0", function()
  for id = 0, 1 do t.contains(slurm_task(folder, id, 0, 1, 2).err, "4 cases in shard") end
  sweeps.run(folder, "report results/sweep/shard-* --out results/sweep")
  is_whole "results/sweep"
end)

t.test("a retry of some Slurm tasks keeps the shards of the stored array, and a larger array replaces it", function()
  local stored = t.read(t.root .. "/tests/formats/slurm-array-1.json") -- tasks 0 to 3
  local where = t.folder { ["sweep.lua"] = SCRIPT, ["results/sweep/slurm-array.json"] = stored }
  t.contains(slurm_task(where, 2, 2, 2, 1).err, "task 2 runs shard 3/4; it retries")
  t.contains(slurm_task(where, 1, 0, 3, 3).err, "task 1 runs shard 2/4; it retries")
  t.equal(t.shell(where, "ls results/sweep").out, "shard-2-of-4\nshard-3-of-4\nslurm-array.json\n")
  t.contains(slurm_task(where, 5, 1, 7, 4).err, "task 5 runs shard 3/4\n")
  t.contains(slurm_task(where, 7, 7, 7, 1).err, "task 7 runs shard 4/4; it retries")
end)

t.test("a Slurm task that cannot know its shard says what to do", function()
  local where = t.folder { ["sweep.lua"] = SCRIPT }
  local uneven = slurm_task(where, 2, 1, 8, 3)
  t.equal(uneven.status, 2)
  t.contains(uneven.err, "give --shard I/N")
  t.contains(slurm_task(where, 3, 3, 4, 2).err, "shard 1/2; if it retries a task of a larger array, give --shard I/N")
  t.write(where .. "/results/sweep/slurm-array.json", "{")
  t.contains(slurm_task(where, 3, 3, 4, 2).err, "slurm-array.json is damaged")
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

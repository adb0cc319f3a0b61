-- Runs the commands of docs/clusters.md. They start the release program, since they start it some forty times.
local sweeps = require "sweeps"
local t = require "support"

local SCRIPT = sweeps.script "sweep = { a = { 1, 2, 3, 4, 5 } }, run = function(case) return { b = case.a ^ 2 } end"
local TABLE = "a,b,status\n1,1,ok\n2,4,ok\n3,9,ok\n4,16,ok\n5,25,ok\n"

local PROGRAM = ([[
#!/bin/sh
__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent exec %s "$@"
]]):format(t.quote(t.root .. "/build/bin/moonshadow"))

local tools = t.folder {
  ["bin/moonshadow"] = PROGRAM,
  ["one/.local/bin/moonshadow"] = PROGRAM,
  ["two/.local/bin/moonshadow"] = PROGRAM,
  -- Each machine is a folder, and has only the path that a real sshd gives.
  ["bin/ssh"] = [[
#!/bin/sh
cd "$(dirname "$0")/../$1" && shift || exit 255
[ "$1" != -- ] || shift
exec env -i HOME="$PWD" SHELL=/bin/bash PATH=/usr/bin:/bin bash -c "$*"
]],
  -- Runs the job at once. The task that LOST names never starts.
  ["bin/sbatch"] = [[
#!/bin/bash
array=$(printf '%s\n' "$@" | sed -n 's/^--array=//p')
[ -n "$array" ] || exec sh -c "${*: -1}"
export SLURM_ARRAY_TASK_MIN=${array%-*} SLURM_ARRAY_TASK_MAX=${array#*-}
export SLURM_ARRAY_TASK_COUNT=$((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1))
for id in $(seq "$SLURM_ARRAY_TASK_MIN" "$SLURM_ARRAY_TASK_MAX"); do
    [ "$id" = "$LOST" ] || SLURM_ARRAY_TASK_ID=$id sh -c "${*: -1}" >&2
done
echo 1
]],
}
assert(t.shell(tools, "chmod +x bin/* */.local/bin/*").status == 0)

local blocks = {}
for code in t.read(t.root .. "/docs/clusters.md"):gmatch "\n```sh\n(.-)\n```" do blocks[#blocks + 1] = code end

local function run_block(folder, index, variables)
  local command = 'env -u PARALLEL_SSH %s HOME="$PWD" PATH=%s:"$PATH" bash -ec %s'
  return t.shell(folder, command:format(variables or "", t.quote(tools .. "/bin"), t.quote(blocks[index])))
end

local function completes(folder, index)
  local result = run_block(folder, index)
  t.equal(result.status, 0, result.err)
  t.equal(sweeps.csv(folder .. "/results/sweep"), TABLE)
  return result
end

for index, name in ipairs { "by hand", "with GNU parallel", "over ssh" } do
  t.test("the recipe " .. name .. " gives the whole table", function()
    completes(t.folder { ["sweep.lua"] = SCRIPT }, index)
  end)
end

t.test("the Slurm recipe names the case of a lost task, and the retry runs that case alone", function()
  t.equal(#blocks, 5)
  local folder = t.folder { ["sweep.lua"] = SCRIPT }
  t.contains(run_block(folder, 4, "LOST=3").err, "a=3: missing")
  t.contains(completes(folder, 5).err, "1 case in shard 3/4")
end)

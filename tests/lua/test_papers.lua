-- The experiment that reproduces the five sources, at its smallest.
local t = require "support"

local json = debug.getregistry()["moonshadow.globals"].require "moonshadow.experiment.json"

t.test("every claim of the five sources is measured and judged, and the clear ones are judged rightly", function()
  local folder = t.folder()
  local result = t.run(folder, "batch experiments/papers.lua --set quick=true --out out")
  assert(result.status == 0, result.err)
  local verdicts, sources = {}, {}
  for _, case in ipairs(json.decode(t.read(folder .. "/out/results.json")).cases) do
    local item, measured = case.values.item, case.results.measured
    assert(measured:find "%d" and not measured:find "nan" and not measured:find "inf ", item .. ": " .. measured)
    verdicts[item], sources[item:match "^[^,]*"] = case.results.verdict, true
  end
  t.equal(sources, { Kwon = true, Zheng = true, ["The lesson"] = true, ["Kim and Kim"] = true, Kim = true })
  for item, verdict in pairs {
    ["Kwon, figure 4-2"] = "holds",
    ["Kwon, table of experiment 1"] = "not timed",
    ["Zheng, Oh and Paik, figure 10"] = "holds",
    ["The lesson, without the offset"] = "holds",
    ["Kim and Kim, figure 2"] = "holds",
    ["Kim, table 2, memory"] = "holds",
    ["Kim, table 2, inter-reflection"] = "does not hold",
  } do
    t.equal(verdicts[item], verdict, item)
  end
  t.contains(t.read(folder .. "/out/report.html"), "region adjustment keeps")
  t.contains(t.shell(folder, "ls out/images").out, "Kwon-figure-4-2")
end)

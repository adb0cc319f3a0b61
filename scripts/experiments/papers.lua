-- The tables and pictures of all five sources, each with its claim beside what we measure.
--     moonshadow batch experiments/papers.lua
--     moonshadow batch experiments/papers.lua --set source=kwon
--     moonshadow batch experiments/papers.lua --set quick=true    # only shows that it runs
local ms = require "moonshadow"
local lab = require "papers.lab"

local SOURCES = { "kwon", "zheng", "lesson", "hatching", "hybrid" }
local wanted = ms.param("source", "all", { choices = { "all", table.unpack(SOURCES) }, help = "runs only this one" })

---@class Claim
---@field item string where it stands in its source
---@field claim string what the source says, in our words
---@field criterion string what we must measure for it to hold
---@field timed? boolean whether it is judged by times
---@field run fun(): string, boolean, ms.FigureFields? gives what was measured, whether the claim holds, and a figure

local names, claims = {}, {}
for _, name in ipairs(SOURCES) do
  local source = require("papers." .. name)
  for _, claim in ipairs((wanted == "all" or wanted == name) and source or {}) do
    names[#names + 1] = source.title .. ", " .. claim.item
    claims[names[#names]] = claim
  end
end

return ms.experiment {
  name = "papers",
  description = "Each row sets a claim of one of the five sources beside what its published variant gives here. The "
    .. "sources' models and machines are not ours, so times are compared as ratios. Where a source judges by eye, "
    .. "the criterion is ours, and the ray tracer is the judge. Diagrams that only explain a method are left out. "
    .. "Ctrl-click a figure to open it whole."
    .. (lab.quick and " This is a quick trial, whose scenes and pictures are too small to cite." or ""),
  sweep = { item = names },
  run = function(case)
    local claim = claims[case.item]
    local measured, holds, fields = claim.run()
    local result = { claim = claim.claim, criterion = claim.criterion, measured = measured }
    result.verdict = lab.quick and claim.timed and "not timed" or holds and "holds" or "does not hold"
    if fields then
      fields.caption = ("%s. %s %s"):format(case.item, claim.claim, measured)
      result.figure = ms.figure(fields):image()
    end
    return result
  end,
}

-- Techniques in different slots work together.
local ms = require "moonshadow"
local t = require "support"
local slots = dofile "../../scripts/experiments/combinations/slots.lua"

local SLOTS = { "shadow", "shading", "filter", "light", "indirect", "transfer" }

local function each_pair(case, visit)
  for i, first in ipairs(SLOTS) do
    for _, second in ipairs { table.unpack(SLOTS, i + 1) } do
      if case[first] and case[second] then visit(("%s=%s %s=%s"):format(first, case[first], second, case[second])) end
    end
  end
end

-- A case for each shadow with each shading, and then for each pair that is still missing. Its other slots take
-- whichever choice makes the most new pairs.
local function covering_cases()
  local cases, seen, seen_count = {}, {}, 0
  local function complete(case)
    for _, slot in ipairs(SLOTS) do
      local choices, best, most = case[slot] and { case[slot] } or slots.CHOICES[slot], nil, -1
      for i = 1, #choices do
        local new = 0
        case[slot] = choices[(i + #cases) % #choices + 1]
        each_pair(case, function(pair) new = new + (seen[pair] and 0 or 1) end)
        if new > most or (new == most and case[slot] == "none") then best, most = case[slot], new end
      end
      case[slot] = best
    end
    each_pair(case, function(pair) seen[pair], seen_count = true, seen_count + (seen[pair] and 0 or 1) end)
    cases[#cases + 1] = case
  end
  for i, first in ipairs(SLOTS) do
    for _, second in ipairs { table.unpack(SLOTS, i + 1) } do
      for _, a in ipairs(slots.CHOICES[first]) do
        for _, b in ipairs(slots.CHOICES[second]) do
          local case = { [first] = a, [second] = b }
          each_pair(case, function(pair) return seen[pair] or complete(case) end)
        end
      end
    end
  end
  return cases, seen_count
end

t.test("every pair of choices among light, shadow, filter, indirect, transfer and shading gives a picture", function()
  local cases, pairs_seen = covering_cases()
  local all_pairs, choices_before = 0, 0
  for _, choices in pairs(slots.CHOICES) do
    all_pairs, choices_before = all_pairs + choices_before * #choices, choices_before + #choices
  end
  t.equal(pairs_seen, all_pairs)

  local renderer = ms.renderer { width = 64, height = 36 }
  local blank = renderer:render(ms.scene { environment = ms.environment { color = { 0.12, 0.16, 0.24 } } })
  for _, case in ipairs(cases) do
    local scene, what = slots.scene(case), ""
    for _, slot in ipairs(SLOTS) do what = what .. case[slot] .. " " end
    local image = renderer:render(scene)
    t.finite(image)
    t.above(ms.compare(image, blank).mae, 0.005, what)
    if case.shading == "phong" and case.shadow ~= "projective" then
      t.below(ms.compare(image, renderer:trace(scene, { samples = 16 })).relative, 0.15, what)
    end
  end
end)

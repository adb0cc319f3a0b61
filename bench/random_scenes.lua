-- Shadow error in 10,000 seeded random scenes at 96x72, with every light, technique and filter at its default size.
local ms = require "moonshadow"

local first = ms.param("first", 1, { min = 1, max = 1e9, step = 1, help = "the first seed" })
local count = ms.param("count", 10000, { min = 1, max = 1e6, step = 1, help = "how many scenes" })

local random_scenes = dofile("../tests/lua/random_scenes.lua")

local results, sum, over = {}, 0, 0
for seed = first, first + count - 1 do
  local error, description = random_scenes.score(seed)
  if error then
    results[#results + 1], sum = { error = error, description = description }, sum + error
    over = over + (error > random_scenes.MOST_ERROR and 1 or 0)
  end
end
table.sort(results, function(a, b) return a.error > b.error end)

print(("%d scenes have %d scored pixels or more. Their mean error is %.2f%%, and %d are above %g%%. The worst:"):format(
  #results, random_scenes.LEAST_PIXELS, 100 * sum / #results, over, 100 * random_scenes.MOST_ERROR))
for i = 1, math.min(#results, 10) do print(("%5.1f%%  %s"):format(100 * results[i].error, results[i].description)) end

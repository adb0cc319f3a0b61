-- Shadows in seeded random scenes, against the ray tracer. `./dev bench random_scenes` runs many more.
local random_scenes = require "random_scenes"
local t = require "support"

t.test("no random room, roof, bowl or tunnel has over 8% shadow error", function()
  local scored = 0
  for seed = 1, 200 do
    local error, description = random_scenes.score(seed)
    scored = scored + (error and 1 or 0)
    t.below(error or 0, random_scenes.MOST_ERROR, description)
  end
  t.above(scored, 100, "the number of scenes with enough scored pixels")
end)

t.test("scenes that need a tile's range of depth, or a survey of moving walls, have under 2% error", function()
  for seed, filter in pairs { [729] = "pcss", [883] = "geometric", [2755] = "pcss" } do
    local error, description = random_scenes.score(seed, filter)
    t.below(error, 0.02, description)
  end
end)

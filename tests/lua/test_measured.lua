-- The figures that the project is measured by, against truth traced elsewhere.
local ms = require "moonshadow"
local t = require "support"

local VIEWS = { "avenue-street", "avenue-into-sun", "avenue-above", "hills-walk" }
local renderer = ms.renderer { width = 1280, height = 720 }
local truths = {}

local function mean_error(technique, size, filter)
  local sum = 0
  for _, view in ipairs(VIEWS) do
    local case = { view = view, technique = technique, size = size, filter = filter }
    local scene = ms.load_scene("scenes/measuring.lua", case)
    truths[view] = truths[view] or renderer:trace(scene, { output = "shadow" })
    sum = sum + ms.compare(renderer:render(scene, { output = "shadow" }), truths[view]).mae
  end
  return sum / #VIEWS
end

t.test("a plain 1024 map with one tap has at most 1% shadow error on the four views", function()
  t.below(mean_error("map", 1024, "hard"), 0.01)
end)

t.test("the automatic view-dependent map meets its targets on the four views", function()
  t.below(mean_error("view_dependent", 256, "hard"), 0.0135)
  t.below(mean_error("view_dependent", 1024, "hard"), 0.0038)
  t.below(mean_error("view_dependent", 256, "geometric"), 0.0074)
  t.below(mean_error("view_dependent", 1024, "geometric"), 0.0012)
end)

-- The reference's rays start about 0.002 above each surface, which moves its shadows' edges by a fraction of a pixel.
t.test("traced shadows differ from the reference only along edges, and in under 0.04% of its scored pixels", function()
  for _, view in ipairs(VIEWS) do
    local reference = ms.image.load(t.data("scenes/truth/" .. view .. ".png"), { srgb = false })
    local traced = renderer:trace(ms.load_scene("scenes/measuring.lua", { view = view }), { output = "shadow" })
    local scored, wrong, off_edge, pixel = 0, 0, 0, traced.pixel
    for y = 1, 718, 2 do
      for x = 1, 1278 do
        local expected = pixel(reference, x, y)
        if expected == 0 or expected == 1 then
          scored = scored + 1
          if pixel(traced, x, y) ~= expected then
            wrong = wrong + 1
            off_edge = off_edge + (t.mean(reference, { x - 1, y - 1, 3, 3 }) == expected and 1 or 0)
          end
        end
      end
    end
    t.below(wrong / scored, 0.0004, view)
    t.below(off_edge / scored, 0.00001, view .. ", away from edges")
  end
end)

local small = ms.renderer { width = 160, height = 120 }

t.test("direct light in the corner is within 3% of the reference, and 0.3% when traced", function()
  local reference = ms.image.load(t.data "scenes/truth/corner-direct.pfm")
  t.below(ms.compare(small:render(t.corner(), { output = "direct" }), reference).relative, 0.03)
  t.below(ms.compare(small:trace(t.corner(), { output = "direct" }), reference).relative, 0.003)
end)

t.test("one traced bounce in the corner has the reference's energy within 1%", function()
  local reference = ms.image.load(t.data "scenes/truth/corner-indirect.pfm")
  local traced = small:trace(t.corner(), { output = "indirect", samples = 32 })
  for channel = 1, 3 do t.near(t.mean(traced, nil, channel) / t.mean(reference, nil, channel), 1, 0.01) end
end)

-- The filters that blur their map.
local ms = require "moonshadow"
local t = require "support"

local renderer, SHADOW = ms.renderer { width = 128, height = 32 }, { output = "shadow" }

-- The most light, seen from below them, deep in the shadow of a roof over which lies the edge of a higher one.
local function bleeding(filter)
  local camera = { position = { 0, 0.5, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 0.5 }
  local scene = ms.scene { camera = camera }
  scene:add { mesh = ms.mesh.plane { size = 6 } }
  scene:add { mesh = ms.mesh.plane { size = 4 }, position = { 0, 1, 0 } }
  scene:add { mesh = ms.mesh.plane { size = 3 }, position = { 1.5, 4, 0 } }
  local shadow = ms.shadow.map { size = 64, fit = false, filter = filter, kernel = 9 }
  scene:add(ms.light.directional { direction = { 0, -1, 0 }, shadow = shadow })
  local image, most = renderer:render(scene, SHADOW), 0
  for x = 0, image.width - 1 do most = math.max(most, (image:pixel(x, 16))) end
  return most
end

-- The mean error on the four measuring views, with a kernel of 3.
local views, truths, wide = {}, {}, ms.renderer { width = 320, height = 180 }
local function measured(filter)
  local sum = 0
  for i, view in ipairs { "avenue-street", "avenue-into-sun", "avenue-above", "hills-walk" } do
    views[i] = views[i] or ms.load_scene("scenes/measuring.lua", { view = view })
    views[i].lights[1].shadow = ms.shadow.view_dependent { size = 256, filter = filter }
    truths[i] = truths[i] or wide:trace(views[i], SHADOW)
    sum = sum + ms.compare(wide:render(views[i], SHADOW), truths[i]).mae
  end
  return sum / #views
end

local of_pcf = measured "pcf"

t.test('"vsm" bleeds as much as Chebyshev\'s bound says, and has at most 4 times the error of "pcf"', function()
  -- With a share p at 4 above the floor and the rest at 1, the bound is 9p(1 - p) / (1 + 15p), which peaks at 0.36.
  t.near(bleeding "vsm", 0.36, 0.02)
  t.below(measured "vsm", 4 * of_pcf)
end)

t.test('"evsm" does not bleed between two roofs, and has at most 1.5 times the error of "pcf"', function()
  t.below(bleeding "evsm", 0.01)
  t.below(measured "evsm", 1.5 * of_pcf)
end)

t.test('"moments" does not bleed between two roofs, and has at most 1.5 times the error of "pcf"', function()
  t.below(bleeding "moments", 0.02)
  t.below(measured "moments", 1.5 * of_pcf)
end)

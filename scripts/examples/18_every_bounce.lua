-- One room under each technique for bounce light. In the window, choose one on the panel and press T for the truth.
-- With `moonshadow batch --set sheet=room.png`, it prints their errors and saves them beside the truth.
local ms = require "moonshadow"

local TECHNIQUES = {
  ["one bounce"] = ms.vpl { count = 256 },
  vpl = ms.vpl { count = 256, bounces = "all" },
  probes = ms.probes { count = 2000 },
}
local NAMES = { "one bounce", "vpl", "probes" }
local technique = ms.param("technique", "vpl", { choices = NAMES })
local sheet = ms.param("sheet", "", { help = "a PNG, SVG or PDF to write, with every technique and the truth" })

local scene = ms.scene { background = { 0.5, 0.7, 1 }, indirect = TECHNIQUES[technique] }
scene.camera = ms.camera { position = { 2.4, 1.5, 2.7 }, target = { -0.8, 1.1, -1 }, fov = 55 }

local function block(size, position, color)
  scene:add { mesh = ms.mesh.box { size = size }, position = position, material = { color = color or 0.75 } }
end
block({ 6.4, 0.2, 6.4 }, { 0, -0.1, 0 }, { 0.75, 0.55, 0.35 })
block({ 6.4, 0.2, 6.4 }, { 0, 3.1, 0 })
block({ 6.4, 3, 0.2 }, { 0, 1.5, -3.1 }, { 0.3, 0.55, 0.6 })
block({ 6.4, 3, 0.2 }, { 0, 1.5, 3.1 })
block({ 0.2, 3, 6 }, { 3.1, 1.5, 0 })
-- The last wall has two windows.
block({ 0.2, 0.8, 6 }, { -3.1, 0.4, 0 })
block({ 0.2, 0.4, 6 }, { -3.1, 2.8, 0 })
for z = -2.6, 2.7, 2.6 do block({ 0.2, 1.8, 0.8 }, { -3.1, 1.7, z }) end
block({ 0.8, 1.4, 0.8 }, { 0.3, 0.7, -2 }, { 0.8, 0.2, 0.12 })
scene:add { mesh = ms.mesh.sphere { radius = 0.45 }, position = { -0.6, 0.45, 0.2 } }

local sun = scene:add(ms.light.directional { direction = { 1, -0.8, -0.3 }, intensity = 14 })
sun.shadow = ms.shadow.view_dependent { filter = "geometric" }

if sheet ~= "" then
  local renderer, row = ms.renderer { width = 320, height = 180 }, { images = {}, comparisons = {} }
  local truth = renderer:trace(scene, { output = "indirect", bounces = "all", noise = 0.02 })
  for i, name in ipairs(NAMES) do
    scene.indirect = TECHNIQUES[name]
    local errors = ms.compare(renderer:render(scene, { output = "indirect" }), truth)
    print(("%-10s %.1f%% error in the bounced light"):format(name, 100 * errors.relative))
    row.images[i], row.comparisons[i] = renderer:render(scene), errors
  end
  row.reference = renderer:trace(scene, { bounces = "all", samples = 256 })
  ms.figure { columns = NAMES, rows = { row }, scores = "relative", legend = "Error of the bounced light" }:save(sheet)
end

return scene

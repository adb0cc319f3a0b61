-- How wrong is a shadow? This script prints the error of each technique; run it with `moonshadow batch`.
local ms = require "moonshadow"

local scene = ms.load_scene("scenes/thesis.lua")
local sun = scene.lights[1]
local renderer = ms.renderer { width = 640, height = 360 }
local truth = renderer:trace(scene, { output = "shadow" })

for _, technique in ipairs { "map", "cascaded", "view_dependent" } do
  sun.shadow = ms.shadow[technique] { size = 256, filter = "hard" }
  local errors = ms.compare(renderer:render(scene, { output = "shadow" }), truth)
  print(errors.warnings[1] or ("%-15s %.2f%%"):format(technique, 100 * errors.mae))
end

return scene

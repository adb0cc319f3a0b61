-- A picture of each example, and of the demo scene.
local ms = require "moonshadow"

local renderer = ms.renderer { width = 480, height = 270, antialias = 3 }
local listing = assert(io.popen "ls scripts/examples/*.lua")
for path in listing:lines() do
  local name = path:match "([%w_]+)%.lua$"
  local scene = ms.load_scene(name == "10_experiment" and "scenes/model.lua" or "examples/" .. name .. ".lua")
  local image = renderer:render(scene)
  if name == "06_score" or name == "10_experiment" then -- these two are about the error
    scene.lights[1].shadow = ms.shadow.map { size = 64 }
    image = ms.compare(renderer:render(scene, { output = "shadow" }), renderer:trace(scene, { output = "shadow" })).map
  end
  image:save("../../docs/pictures/example_" .. name .. ".png")
end
listing:close()

renderer.width, renderer.height = 800, 450
renderer:render(ms.load_scene "scenes/demo.lua"):save "../../docs/pictures/demo.png"

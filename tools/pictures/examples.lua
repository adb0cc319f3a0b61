-- A picture of each example.
local ms = require "moonshadow"

local renderer = ms.renderer { width = 480, height = 270, antialias = 3 }

---@param scene ms.Scene
---@return ms.Figure
local function error_figure(scene)
  local small = ms.renderer { width = 238, height = 134 }
  local errors = ms.compare(small:render(scene, { output = "shadow" }), small:trace(scene, { output = "shadow" }))
  return ms.figure {
    columns = { "A shadow map of 64 × 64", "Ray traced" },
    rows = { { images = { small:render(scene) }, reference = small:trace(scene), comparisons = { errors } } },
    legend = "Error of the light's visibility",
    caption = "Bright pixels are lit where they should be in shadow, or the reverse.",
    width = 300,
  }
end

local listing = assert(io.popen "ls scripts/examples/*.lua")
for path in listing:lines() do
  local name = path:match "([%w_]+)%.lua$"
  local scene = ms.load_scene(name == "10_experiment" and "scenes/model.lua" or "examples/" .. name .. ".lua")
  local image = renderer:render(scene)
  if name == "06_score" or name == "10_experiment" then -- these two are about the error
    scene.lights[1].shadow = ms.shadow.map { size = 64 }
    image = error_figure(scene):image()
  end
  image:save("../../docs/pictures/example_" .. name .. ".png")
end
listing:close()

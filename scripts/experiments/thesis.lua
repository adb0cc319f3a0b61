-- The two comparisons of Kwon, "View-dependent Shadow Maps Using Projective Geometry", with the error added.
--     moonshadow batch experiments/thesis.lua
local ms = require "moonshadow"

local width = ms.param("width", 1280, { min = 64, max = 3840, step = 1, help = "of the images, in pixels" })
local frames = ms.param("frames", 15, { min = 1, max = 1000, step = 1, help = "timed in each case" })
local height = width * 9 // 16

-- The thesis crops the standard map too, and puts the plane at the objects' mean height.
local METHODS = {
  standard = { technique = "map" },
  published = { technique = "view_dependent", variant = "published" },
  automatic = { technique = "view_dependent" },
}

-- The median time of each pass, by name, as the camera walks.
local function pass_times(renderer, scene)
  local times = { shadow = {}, scene = {} }
  for frame = 1, frames do
    renderer:benchmark(scene, { frames = 1, time = frame / 30 })
    for _, pass in ipairs(renderer.stats.passes) do table.insert(times[pass.name] or {}, pass.ms) end
  end
  for name, list in pairs(times) do
    table.sort(list)
    times[name] = list[(#list + 1) // 2]
  end
  return times
end

return ms.experiment {
  name = "thesis",
  description = "256 x 256 maps with one tap, drawn again in each frame. The close-ups show shadows near and far.",
  sweep = { place = { "street", "wood" }, method = { "standard", "published", "automatic" } },
  run = function(case)
    local parameters = { place = case.place, size = 256, filter = "hard" }
    for name, value in pairs(METHODS[case.method]) do parameters[name] = value end
    local scene = ms.load_scene("../scenes/thesis.lua", parameters)
    local renderer = ms.renderer { width = width, height = height }
    local truth = renderer:trace(scene, { output = "shadow" })
    local errors = ms.compare(renderer:render(scene, { output = "shadow" }), truth)
    local view = renderer:render(scene)
    local results = {
      percent = 100 * errors.mae,
      errors = errors.map,
      view = view,
      near = view:crop(width // 5, height * 2 // 3, width // 3, height // 3),
      far = view:crop(width * 2 // 5, height // 4, width // 5, height // 5),
      map = renderer:shadow_map(),
      texels = renderer:render(scene, { output = "texels" }),
      triangles = 0,
    }
    for _, object in ipairs(scene.objects) do results.triangles = results.triangles + object.mesh.triangles end
    local times = pass_times(renderer, scene)
    results.map_ms, results.scene_ms = times.shadow, times.scene
    return results
  end,
  plots = {
    { x = "place", y = "percent", by = "method", title = "Shadow error", y_label = "Error (%)" },
    { x = "place", y = "map_ms", by = "method", title = "Making the map" },
    { x = "place", y = "scene_ms", by = "method", title = "Drawing the scene" },
  },
}

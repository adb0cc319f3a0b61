-- The figures of Kim's "A Hybrid Generation Method of Visual Effects for Mobile Entertainment Applications", in the
-- published and the improved variant. Models and the sky may be your own:
--     moonshadow batch experiments/hybrid_figures.lua --set car=car.gltf --set sculpture=dragon.obj --set sky=park.hdr
local ms = require "moonshadow"

local width = ms.param("width", 640, { min = 16, max = 3840, step = 1, help = "of the images, in pixels" })
local frames = ms.param("frames", 5, { min = 1, max = 1000, step = 1, help = "timed in each case" })
local models = {}
for _, name in ipairs { "car", "sculpture", "bookshelf" } do
  models[name] = ms.param(name, "", { help = "a model file in place of the built-in one" })
end
models.dunes = models.car

-- A name, a scene and its parameters.
local FIGURES = {
  { "car, wireframe", "car", { stage = "wireframe" } },
  { "car, transfer", "car", { stage = "transfer" } },
  { "car, and highlights", "car", { stage = "highlights" } },
  { "car, and shadow map", "car", { stage = "shadow" } },
  { "unbaked background", "dunes", {} },
  { "sculpture, matte", "sculpture", { transfer = false, highlights = false } },
  { "sculpture, matte, transfer", "sculpture", { highlights = false } },
  { "sculpture, glossy", "sculpture", { transfer = false } },
  { "sculpture, glossy, transfer", "sculpture", {} },
  { "bookshelf", "bookshelf", { transfer = false, shadow = false } },
  { "bookshelf, shadow map", "bookshelf", { transfer = false } },
  { "bookshelf, transfer", "bookshelf", { shadow = false } },
  { "bookshelf, both", "bookshelf", {} },
  { "Gouraud", "gouraud", { shading = "gouraud" } },
  { "Phong", "gouraud", { shading = "phong" } },
}

local names, by_name = {}, {}
for i, figure in ipairs(FIGURES) do names[i], by_name[figure[1]] = figure[1], figure end

return ms.experiment {
  name = "hybrid figures",
  description = "Each picture of the paper, with the time of a frame while the sun moves.",
  sweep = { figure = names, variant = { "published", "improved" } },
  run = function(case)
    local _, script, given = table.unpack(by_name[case.figure])
    local parameters = { model = models[script], variant = script ~= "gouraud" and case.variant or nil }
    for name, value in pairs(given) do parameters[name] = value end
    local scene = ms.load_scene(("../scenes/%s.lua"):format(script), parameters)
    local renderer = ms.renderer { width = width, height = width * 9 // 16, antialias = 2 }
    local image = renderer:render(scene, { time = 0 })
    renderer.antialias = 1
    return { image = image, ms = renderer:benchmark(scene, { frames = frames }).median_ms }
  end,
  plots = { { x = "figure", y = "ms", by = "variant" } },
}

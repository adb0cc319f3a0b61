-- Tables 1 and 2 of Kim's paper: the time and memory of a bake and of a frame, with the paper's figures beside ours.
--     moonshadow batch experiments/transfer_table.lua --set car=car.gltf --set sculpture=dragon.obj
--     moonshadow batch experiments/transfer_table.lua --set detail=0.05 --set samples=500    # a quick trial
local ms = require "moonshadow"

local width = ms.param("width", 640, { min = 16, max = 3840, step = 1, help = "of the frames, in pixels" })
local frames = ms.param("frames", 10, { min = 1, max = 1000, step = 1, help = "timed in each case" })
local detail = ms.param("detail", 1, { min = 0.01, max = 3, help = "multiplies the built-in models' triangles" })

local function triangles_param(name, default, help)
  return ms.param(name, default, { min = 1000, max = 1000000, step = 1000, help = help })
end

-- The time of the hemicubes grows as the square of the triangles, so the paper's 300,000 take hours without a GPU.
local FINE = {
  improved = triangles_param("fine", 300000, "triangles of the fine sculpture, baked by rays"),
  published = triangles_param("fine_published", 32000, "triangles of the fine sculpture, baked by hemicubes"),
}
local METHODS = { published = "hemicube", improved = "rays" }

local models = {}
for _, name in ipairs { "car", "sculpture", "bookshelf" } do
  models[name] = ms.param(name, "", { help = "a model file in place of the built-in one" })
end

-- Table 1. The car's row also has table 2, which is for a scene of about 50,000 triangles.
local PAPER = {
  car = { triangles = 53126, bake_seconds = 804, mesh_megabytes = 2.63, megabytes = 58.37 },
  sculpture = { triangles = 16111, bake_seconds = 207, mesh_megabytes = 0.98, megabytes = 17.62 },
  ["fine sculpture"] = { triangles = 300000, bake_seconds = 33739, mesh_megabytes = 18.3, megabytes = 330.7 },
  bookshelf = { triangles = 76, bake_seconds = 1, mesh_megabytes = 0.008, megabytes = 0.001 },
}
PAPER.car.baked_megabytes, PAPER.car.drawing_megabytes, PAPER.car.fps = 60, 65, 30

local function sculpture_triangles(usual) return math.min(math.max(usual * detail // 1000, 1), 1000) * 1000 end

local function scene_of(row, variant)
  local script, parameters = row, { model = models[row], variant = variant, method = METHODS[variant], bounces = 0 }
  if row == "car" then parameters.detail = detail end
  if row == "sculpture" then parameters.triangles = sculpture_triangles(16000) end
  if row == "fine sculpture" then script, parameters.triangles = "sculpture", sculpture_triangles(FINE[variant]) end
  local scene = ms.load_scene(("../scenes/%s.lua"):format(script), parameters)
  -- The paper's bookshelf stands on no floor.
  if row == "bookshelf" and variant == "published" then scene:remove(scene.objects[1]) end
  return scene
end

local function seconds_of(renderer, name)
  for _, pass in ipairs(renderer.stats.passes) do
    if pass.name == name then return pass.ms / 1000 end
  end
end

-- Memory is counted from the sizes of the data. It leaves out the program, the driver and the picture.
local function add_memory(result, renderer, scene)
  local transfer, map = renderer.stats.transfer, scene.lights[1].shadow and renderer:shadow_map()
  local baked = transfer.mesh_bytes + transfer.coefficient_bytes
  result.mesh_megabytes = transfer.mesh_bytes / 1e6
  result.baked_megabytes = baked / 1e6
  result.drawing_megabytes = (baked + transfer.light_bytes + (map and 4 * map.width * map.height or 0)) / 1e6
end

local plots = {}
for i, y in ipairs { "bake_seconds", "megabytes", "drawing_megabytes", "fps" } do
  plots[i] = { x = "row", y = y, by = "variant" }
end

return ms.experiment {
  name = "transfer table",
  description = "Each model is baked afresh and loaded again from its file: by hemicubes as published, and by rays as "
    .. "improved. `megabytes` is that file. `baked_megabytes` is the meshes and coefficients in memory, and "
    .. "`drawing_megabytes` adds the vertices' light and the shadow map, at 4 bytes a texel. The paper's figures are "
    .. "for other models on another machine, so compare the ratios between rows.",
  sweep = { variant = { "published", "improved" }, row = { "car", "sculpture", "fine sculpture", "bookshelf" } },
  run = function(case)
    local scene = scene_of(case.row, case.variant)
    local result = { triangles = 0, paper = PAPER[case.row] }
    for _, object in ipairs(scene.objects) do result.triangles = result.triangles + object.mesh.triangles end
    local path = os.tmpname()
    local _ <close> = setmetatable({}, { __close = function() os.remove(path) end })
    os.remove(path)
    scene.transfer.cache = path
    local baker = ms.renderer { width = 16, height = 9 }
    local renderer = ms.renderer { width = width, height = width * 9 // 16 }
    baker:render(scene)
    result.bake_seconds = seconds_of(baker, "bake")
    result.image = renderer:render(scene)
    result.load_seconds = seconds_of(renderer, "load transfer")
    add_memory(result, renderer, scene)
    local file <close> = assert(io.open(path, "rb"))
    result.megabytes = file:seek "end" / 1e6
    result.fps = 1000 / renderer:benchmark(scene, { frames = frames }).median_ms
    return result
  end,
  plots = plots,
}

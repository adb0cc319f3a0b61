-- Table 1 of Kim's paper: the time of a bake and the size of its file, with the paper's figures beside ours.
--     moonshadow batch experiments/transfer_table.lua --set car=car.gltf --set sculpture=dragon.obj
local ms = require "moonshadow"

local width = ms.param("width", 640, { min = 16, max = 3840, step = 1, help = "of the frames, in pixels" })
local frames = ms.param("frames", 10, { min = 1, max = 1000, step = 1, help = "timed in each case" })
local fine = ms.param("fine", 300000, { min = 1000, max = 1000000, step = 1000, help = "triangles of that row" })

local function own(name) return ms.param(name, "", { help = "a model file in place of the built-in one" }) end

-- A scene and its parameters, then the paper's triangles, seconds and megabytes.
local ROWS = {
  car = { "car", { model = own "car" }, 53126, 804, 58.37 },
  sculpture = { "sculpture", { model = own "sculpture" }, 16111, 207, 17.62 },
  ["fine sculpture"] = { "sculpture", { triangles = fine }, 300000, 33739, 330.7 },
  bookshelf = { "bookshelf", { model = own "bookshelf", bounces = 0 }, 76, 1, 0.001 },
}

local function seconds_of(renderer, name)
  for _, pass in ipairs(renderer.stats.passes) do
    if pass.name == name then return pass.ms / 1000 end
  end
end

return ms.experiment {
  name = "transfer table",
  description = "Each model is baked afresh, and loaded again from its file. The paper's figures are for other "
    .. "models, on another machine.",
  sweep = { row = { "car", "sculpture", "fine sculpture", "bookshelf" } },
  run = function(case)
    local script, parameters, triangles, seconds, megabytes = table.unpack(ROWS[case.row])
    local scene = ms.load_scene(("../scenes/%s.lua"):format(script), parameters)
    local result = { triangles = 0, paper = { triangles = triangles, bake_seconds = seconds, megabytes = megabytes } }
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
    local file <close> = assert(io.open(path, "rb"))
    result.megabytes = file:seek "end" / 1e6
    result.fps = 1000 / renderer:benchmark(scene, { frames = frames }).median_ms
    return result
  end,
  plots = { { x = "row", y = "bake_seconds" }, { x = "row", y = "megabytes" }, { x = "row", y = "fps" } },
}

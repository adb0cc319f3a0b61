-- Kim, "A Hybrid Generation Method of Visual Effects for Mobile Entertainment Applications".
local lab = require "papers.lab"
local ms = require "moonshadow"

local DIRECT, SKY = { output = "direct" }, { output = "environment" }

-- The time of the hemicubes grows as the square of the triangles, so the paper's 300,000 take hours without a GPU.
local FINE = ms.param("fine", lab.sized(32000, 2000), { min = 2000, max = 1000000, step = 1000, help = "triangles" })

---Rays give the coefficients that hemicubes do, much sooner, so only the times of table 1 are taken with hemicubes.
---@param name string
---@param parameters? table<string, any>
---@return ms.Scene
local function published(name, parameters)
  parameters = parameters or {}
  parameters.variant, parameters.samples = "published", lab.sized(10000, 64)
  if name == "car" then parameters.detail = lab.sized(1, 0.03) end
  if name == "sculpture" then parameters.triangles = parameters.triangles or lab.sized(16000, 1000) end
  local scene = lab.scene(name, parameters)
  if lab.quick and name == "bookshelf" then scene.objects[1].mesh = ms.mesh.plane { size = 16, segments = 8 } end
  return scene
end

local function gouraud_and_phong()
  local row, renderer = { images = {}, comparisons = {} }, lab.renderer()
  for i, shading in ipairs { "gouraud", "phong" } do
    local scene = lab.scene("gouraud", { shading = shading })
    row.images[i] = renderer:render(scene)
    row.comparisons[i] = ms.compare(renderer:render(scene, DIRECT), renderer:trace(scene, DIRECT))
  end
  local gouraud, phong = row.comparisons[1].relative, row.comparisons[2].relative
  local MEASURED = "The direct light is %.1f%% from the ray tracer's by Gouraud shading, and %.1f%% by Phong shading."
  local figure = { columns = { "Gouraud", "Phong" }, rows = { row }, scores = "relative" }
  return MEASURED:format(100 * gouraud, 100 * phong), gouraud > 2 * phong, figure
end

---Draws a scene in four ways, and scores its sky light with and without the transfer.
---@param name string
---@param panels table[] each a label, and the scene's parameters
local function four_panels(name, panels)
  local renderer, rows = lab.renderer(), { { images = {}, notes = {} }, { images = {}, notes = {} } }
  for i, panel in ipairs(panels) do
    local row = rows[(i + 1) // 2]
    table.insert(row.images, renderer:render(published(name, panel[2]), { time = 0 }))
    table.insert(row.notes, panel[1])
  end
  local scene = published(name)
  scene.shading = ms.shading.phong {}
  local truth = renderer:trace(scene, { output = "environment", bounces = 0, samples = lab.rays })
  local with = ms.compare(renderer:render(scene, SKY), truth).relative
  scene.transfer = nil
  local without = ms.compare(renderer:render(scene, SKY), truth).relative
  local MEASURED = "The sky's light is %.1f%% from the ray tracer's with the transfer, and %.1f%% without it."
  return MEASURED:format(100 * with, 100 * without), with < without / 2, { rows = rows }
end

---Bakes a scene afresh into a file.
---@param scene ms.Scene
---@return { triangles: integer, seconds: number, bytes: integer }
local function baked(scene)
  local path, renderer = os.tmpname(), ms.renderer { width = 16, height = 9 }
  local _ <close> = setmetatable({}, { __close = function() os.remove(path) end })
  os.remove(path)
  scene.transfer.cache = path
  renderer:render(scene)
  local file <close> = assert(io.open(path, "rb"))
  local result = { triangles = lab.triangles(scene), seconds = 0, bytes = file:seek "end" }
  for _, pass in ipairs(renderer.stats.passes) do
    if pass.name == "bake" then result.seconds = result.seconds + pass.ms / 1000 end
  end
  return result
end

---@param method string
---@return table[] rows the car, the sculpture, the fine sculpture and the bookshelf
local function table_1(method)
  local bookshelf = published("bookshelf", { method = method })
  bookshelf:remove(bookshelf.objects[1]) -- the paper's stands on no floor
  return {
    baked(published("car", { method = method })),
    baked(published("sculpture", { method = method })),
    baked(published("sculpture", { method = method, triangles = FINE })),
    baked(bookshelf),
  }
end

---@param rows table[]
---@param words_of fun(row: table): string
---@return string
local function listed(rows, words_of)
  local parts = {}
  for i, row in ipairs(rows) do parts[i] = ("%s for %d"):format(words_of(row), row.triangles) end
  return table.concat(parts, ", ", 1, #parts - 1) .. " and " .. parts[#parts] .. " triangles"
end

local function bake_times()
  local rows = table_1 "hemicube"
  local power = math.log(rows[3].seconds / rows[2].seconds, rows[3].triangles / rows[2].triangles)
  local times = listed(rows, function(row) return ("%.1f s"):format(row.seconds) end)
  local MEASURED = "They take %s. Between the two sculptures, time grows as triangles to the power %.2f."
  return MEASURED:format(times, power), math.abs(power - 1.74) < 0.4
end

local function file_sizes()
  local rows = table_1 "rays"
  local coarse, fine = rows[2].bytes / rows[2].triangles, rows[3].bytes / rows[3].triangles
  local sizes = listed(rows, function(row) return ("%.3f MB"):format(row.bytes / 1e6) end)
  local MEASURED = "The files take %s: %.0f and %.0f bytes a triangle for the two sculptures."
  return MEASURED:format(sizes, coarse, fine), lab.within(coarse, fine, 1.25)
end

local function memory()
  local scene, renderer = published "car", lab.renderer()
  renderer:render(scene)
  local transfer, scale = renderer.stats.transfer, 50000 / lab.triangles(scene) / 1e6
  local after_bake = (transfer.mesh_bytes + transfer.coefficient_bytes) * scale
  local drawing = after_bake + transfer.light_bytes * scale + 4 * scene.lights[1].shadow.size ^ 2 / 1e6
  local MEASURED = "Scaled to 50,000 triangles, the car's meshes and coefficients take %.1f MB, and %.1f MB with the "
    .. "vertices' light and the shadow map."
  return MEASURED:format(after_bake, drawing), after_bake <= 60 and drawing <= 65
end

local function interreflection()
  local scene, renderer = published "bookshelf", lab.renderer()
  scene.shading = ms.shading.phong {}
  local function brightness(image) return lab.mean(function(x, y) return (image:pixel(x, y)) end) end
  local function traced(bounces)
    return brightness(renderer:trace(scene, { output = "environment", bounces = bounces, samples = lab.rays }))
  end
  local unbounced = traced(0)
  local ours, all = brightness(renderer:render(scene, SKY)) / unbounced, traced "all" / unbounced
  local MEASURED = "On the bookshelf, its transfer gives %.2f times the unbounced sky light, and all bounces %.2f."
  return MEASURED:format(ours, all), ours > (1 + all) / 2
end

local function frame_rate()
  local scene = published(lab.sized("dunes", "car"))
  local figure = { rows = { { images = { lab.renderer():render(scene, { time = 0 }) } } }, width = 240 }
  local rate = 1000 / lab.frame_time(scene)
  local MEASURED = "With %d triangles in all, this machine draws %.0f frames a second at %d x %d."
  return MEASURED:format(lab.triangles(scene), rate, lab.width, lab.height), rate >= 30, figure
end

local HALVES = "The transfer at least halves the error of the sky's light."

---@type Claim[]|{ title: string }
return {
  title = "Kim",
  {
    item = "figure 6",
    claim = "Phong shading draws highlights that Gouraud shading smears.",
    criterion = "Gouraud shading has over twice the error.",
    run = gouraud_and_phong,
  },
  {
    item = "figure 10",
    claim = "The transfer gives a car soft shadows, to which highlights and a hard shadow are added.",
    criterion = HALVES,
    run = function()
      return four_panels("car", {
        { "Wireframe", { stage = "wireframe" } },
        { "Transfer", { stage = "transfer" } },
        { "With highlights", { stage = "highlights" } },
        { "With the shadow map", { stage = "shadow" } },
      })
    end,
  },
  {
    item = "figure 11",
    claim = "The transfer shows a sculpture's shadows in its own folds.",
    criterion = HALVES,
    run = function()
      return four_panels("sculpture", {
        { "Matte", { transfer = false, highlights = false } },
        { "Matte, with transfer", { highlights = false } },
        { "Glossy", { transfer = false } },
        { "Glossy, with transfer", {} },
      })
    end,
  },
  {
    item = "figure 12",
    claim = "The transfer serves even a bookshelf of very few triangles.",
    criterion = HALVES,
    run = function()
      return four_panels("bookshelf", {
        { "Neither", { transfer = false, shadow = false } },
        { "Shadow map", { transfer = false } },
        { "Transfer", { shadow = false } },
        { "Both", {} },
      })
    end,
  },
  {
    item = "table 1, times",
    claim = "Bakes by hemicubes take 804 s for 53,126, 207 s for 16,111, 33,739 s for 300,000 and 1 s for 76 "
      .. "triangles. Between the two heads, time grows as triangles to the power 1.74.",
    criterion = "Our power is within 0.4 of that.",
    timed = true,
    run = bake_times,
  },
  {
    item = "table 1, files",
    claim = "Their coefficients take 58.37, 17.62, 330.7 and 0.001 MB: 1,100 bytes a triangle for either head.",
    criterion = "The bytes a triangle of our two sculptures are within a factor of 1.25 of each other.",
    run = file_sizes,
  },
  {
    item = "table 2, memory",
    claim = "A scene of 50,000 triangles needs 60 MB for its bake and 65 MB to be drawn.",
    criterion = "Ours needs no more.",
    run = memory,
  },
  {
    item = "table 2, inter-reflection",
    claim = "The method has light that bounces between surfaces. (Its text bakes none.)",
    criterion = "It has over half of the sky's bounced light.",
    run = interreflection,
  },
  {
    item = "table 2, frame rate",
    claim = "A baked model on a background of 150,000 triangles is drawn at 30 frames a second.",
    criterion = "This machine reaches 30. The paper gives no second time, so there is no ratio to compare.",
    timed = true,
    run = frame_rate,
  },
}

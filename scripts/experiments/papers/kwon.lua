-- Kwon, "View-dependent Shadow Maps Using Projective Geometry". All maps are 256 x 256, with one tap.
local lab = require "papers.lab"
local ms = require "moonshadow"

local SHADOW = { output = "shadow" }
local COLUMNS = { "Standard map", "View-dependent map" }

---The thesis crops its standard map as tightly as it can, so ours is the default one.
---@param place string
---@return ms.Scene[] scenes in the order of COLUMNS
local function both(place)
  return {
    lab.scene("thesis", { place = place, size = 256, filter = "hard", technique = "map" }),
    lab.scene("thesis", { place = place, size = 256, filter = "hard", variant = "published" }),
  }
end

local function grids()
  local pictures, maps, errors = {}, {}, {}
  for i, scene in ipairs(both "street") do
    local renderer = lab.renderer()
    pictures[i], maps[i] = renderer:render(scene, { output = "texels" }), renderer:shadow_map()
    local function near(image) return image:crop(0, lab.height // 2, lab.width, lab.height // 2) end
    errors[i] = ms.compare(near(renderer:render(scene, SHADOW)), near(renderer:trace(scene, SHADOW))).edge
  end
  local MEASURED = "In the nearer half of the picture, edges are off by %.2f pixels with the standard map, and by "
    .. "%.2f with the view-dependent one."
  local rows = {
    { label = "The texels on the scene: green covers one pixel, yellow 4, and red 16 or more", images = pictures },
    { label = "The maps", images = maps },
  }
  return MEASURED:format(errors[1], errors[2]), errors[2] < errors[1] / 2, { columns = COLUMNS, rows = rows }
end

local function region_adjustment()
  local rows, errors, heights = {}, {}, {}
  for _, fit in ipairs { false, true } do
    local scene, renderer = ms.scene(), lab.renderer()
    scene:add { mesh = ms.mesh.plane { size = 12 } }
    for i = 0, 8 do
      local mesh = i % 2 == 0 and ms.mesh.torus() or ms.mesh.box()
      scene:add { mesh = mesh, position = { i % 3 * 4 - 4, 1, i // 3 * 4 - 4 } }
    end
    local shadow = ms.shadow.view_dependent { variant = "published", size = 256, filter = "hard", fit = fit }
    scene:add(ms.light.directional { direction = { 0.5, -1, -0.3 }, shadow = shadow })
    local row, sum = { label = fit and "With region adjustment" or "Without it", images = {} }, 0
    for i, height in ipairs { 24, 12, 6, 3 } do
      scene.camera = ms.camera { position = { 0, height, 22 }, target = { 0, 0, 0 }, fov = 45 }
      sum = sum + ms.compare(renderer:render(scene, SHADOW), renderer:trace(scene, SHADOW)).mae / 4
      row.images[i], heights[i] = renderer:shadow_map(), ("Eye at a height of %d"):format(height)
    end
    rows[#rows + 1], errors[#errors + 1] = row, sum
  end
  local MEASURED = "Over four heights of the eye, the shadow error is %.2f%% without it and %.2f%% with it."
  local figure = { columns = heights, rows = rows }
  return MEASURED:format(100 * errors[1], 100 * errors[2]), errors[2] < errors[1] / 1.25, figure
end

---@param place string
local function pictures(place)
  local row = { images = {}, comparisons = {} }
  row.insets = { lab.inset(0.2, 0.62, 0.25, "Near"), lab.inset(0.4, 0.3, 0.125, "Far") }
  local maps = { label = "The maps", images = {} }
  for i, scene in ipairs(both(place)) do
    local renderer = lab.renderer()
    row.comparisons[i] = ms.compare(renderer:render(scene, SHADOW), renderer:trace(scene, SHADOW))
    row.images[i], maps.images[i] = renderer:render(scene), renderer:shadow_map()
    row.reference = row.reference or renderer:trace(scene)
  end
  local standard, warped = row.comparisons[1].mae, row.comparisons[2].mae
  local MEASURED = "The shadow error is %.2f%% with the standard map and %.2f%% with the view-dependent one."
  local figure = { columns = COLUMNS, rows = { row, maps }, legend = "Error of the shadow" }
  return MEASURED:format(100 * standard, 100 * warped), warped < standard / 1.25, figure
end

---@param list number[]
---@return number
local function median(list)
  table.sort(list)
  return list[(#list + 1) // 2]
end

---The two maps take turns as the camera walks, so that other work on the machine disturbs both alike.
---@param place string
local function speed(place)
  local scenes, renderers = both(place), { lab.renderer(), lab.renderer() }
  local ratios = { frame = {}, shadow = {}, scene = {} }
  for frame = 1, 6 * lab.frames do
    local times = {}
    for i, renderer in ipairs(renderers) do
      times[i] = { frame = renderer:benchmark(scenes[i], { frames = 1, time = frame / 30 }).median_ms }
      for _, pass in ipairs(renderer.stats.passes) do times[i][pass.name] = pass.ms end
    end
    for name, list in pairs(ratios) do list[frame] = times[2][name] / times[1][name] end
  end
  local MEASURED = "With %d triangles, the view-dependent map's frame takes %.2f times as long, its map %.2f times, "
    .. "and its scene %.2f times."
  local frame, triangles = median(ratios.frame), renderers[2].stats.light_triangles
  return MEASURED:format(triangles, frame, median(ratios.shadow), median(ratios.scene)), frame < 1.15
end

local LESS_ERROR = "The standard map's shadow error is at least 1.25 times as large."
local SAME_SPEED = "A frame takes under 1.15 times as long as with the standard map."

---@type Claim[]|{ title: string }
return {
  title = "Kwon",
  {
    item = "figures 1-1 and 3-1",
    claim = "A standard map's texels look large near the eye, and a view-dependent map's do not.",
    criterion = "Near the eye, the shadows' edges are off by under half as many pixels.",
    run = grids,
  },
  {
    item = "figure 4-2",
    claim = "As the eye nears the shadow plane, region adjustment keeps the objects large in the map.",
    criterion = "The shadow error is at least 1.25 times as large without it.",
    run = region_adjustment,
  },
  {
    item = "figure 5-1",
    claim = "In a scene of 8,069 triangles, the view-dependent map has less aliasing.",
    criterion = LESS_ERROR,
    run = function() return pictures "street" end,
  },
  {
    item = "table of experiment 1",
    claim = "With 8,069 triangles it costs no speed: its frame takes 0.98 times as long, its map 0.95, its scene 1.03.",
    criterion = SAME_SPEED,
    timed = true,
    run = function() return speed "street" end,
  },
  {
    item = "figure 5-2",
    claim = "In a scene of 16,257 triangles, the view-dependent map has less aliasing.",
    criterion = LESS_ERROR,
    run = function() return pictures "wood" end,
  },
  {
    item = "table of experiment 2",
    claim = "With 16,257 triangles it costs no speed: its frame takes as long, its map 0.92 times, its scene 0.93.",
    criterion = SAME_SPEED,
    timed = true,
    run = function() return speed "wood" end,
  },
}

-- Zheng, Oh and Paik, "A Scalable Global Illumination Algorithm for Animated Graphics".
local lab = require "papers.lab"
local ms = require "moonshadow"

local INDIRECT = { output = "indirect" }
local COUNT = lab.sized(250, 48)

local models = {}
for _, name in ipairs { "bunny", "dragon" } do
  models[name] = ms.param(name, "", { help = "the model of that name in table 1; the teapot stands in without it" })
end

---@param parameters table<string, any>
---@return ms.Scene
local function corner(parameters)
  parameters.variant, parameters.count = "published", parameters.count or COUNT
  local scene = lab.scene("corner", parameters)
  if lab.quick then
    scene.indirect.size, scene.indirect.map_size = 32, 16
    for _, object in ipairs(scene.objects) do
      if object.mesh.triangles > 100 then object.mesh = ms.mesh.sphere { radius = 0.3, segments = 6 } end
    end
  end
  return scene
end

local function steps()
  local renderer, moving = lab.renderer(), corner {}
  local function insides(label)
    local quadtree, maps = renderer:vpl_picture "quadtree", renderer:vpl_picture "maps"
    return { label = label, images = { renderer:vpl_picture "scene", renderer:shadow_map(), quadtree, maps } }
  end
  renderer:render(corner { balls = 0 })
  local rows = { insides "Once, with the static objects" }
  renderer:render(moving, { time = 1 })
  local cached = renderer:render(moving, { output = "indirect", time = 0 })
  renderer:render(moving)
  rows[2] = insides "In each frame, with the moving objects"
  moving.indirect.cache = false
  local difference = ms.compare(cached, renderer:render(moving, INDIRECT)).relative
  local MEASURED = "The bounce light from the cached maps differs by %.3f%% from that of maps drawn afresh."
  local columns = { "The VPLs", "The light's map", "The quadtrees", "The VPLs' maps" }
  return MEASURED:format(100 * difference), difference < 0.001, { columns = columns, rows = rows }
end

local function picture()
  local renderer, scene = lab.renderer(), corner { model = models.bunny }
  local whole, bounce = renderer:render(scene, { time = 0 }), renderer:render(scene, INDIRECT)
  local truth = renderer:trace(scene, { output = "indirect", samples = lab.rays })
  local errors = ms.compare(bounce, truth)
  local row = { images = { whole, bounce }, comparisons = { false, errors }, reference = truth }
  local figure = { columns = { "The picture", "Its bounce light", "Ray traced" }, rows = { row }, scores = "relative" }
  local MEASURED = "With %d static VPLs, the bounce light is %.1f%% from the ray tracer's."
  return MEASURED:format(renderer.stats.vpls.static, 100 * errors.relative), errors.relative < 0.25, figure
end

-- For each model: the static VPLs, and the frames a second with 0, 13 and 41 moving ones.
local TABLE_1 = {
  bunny = { { 250, 50.22, 15.71, 10.11 }, { 664, 23.47, 7.34, 4.50 } },
  dragon = { { 220, 30.63, 15.10, 8.25 }, { 523, 14.62, 6.97, 4.80 } },
}

-- The paper does not say how many balls its moving VPLs lay on.
local MOVING = { { vpls = 0, balls = 0 }, { vpls = 13, balls = 1 }, { vpls = 41, balls = 4 } }

---@param model string
---@param count integer
---@param moving { vpls: integer, balls: integer }
---@return number
local function time_of(model, count, moving)
  count = lab.sized(count, 16 + count // 100)
  local scene = corner { model = models[model], count = count, moving_count = moving.vpls, balls = moving.balls }
  return lab.frame_time(scene)
end

---@param model string
---@return Claim
local function table_1(model)
  local lines, theirs = TABLE_1[model], {}
  for _, line in ipairs(lines) do
    for i = 2, 4 do theirs[#theirs + 1] = lines[1][2] / line[i] end
  end
  local RATIOS = "with 0, 13 and 41 moving VPLs a frame takes %.1f, %.1f and %.1f units of time, and with the larger "
    .. "number of static ones %.1f, %.1f and %.1f."
  return {
    item = "table 1, " .. model,
    claim = ("For %d and %d static VPLs: " .. RATIOS):format(lines[1][1], lines[2][1], table.unpack(theirs)),
    criterion = "Each of our ratios is within a factor of 2 of the paper's.",
    timed = true,
    run = function()
      local ours, first, holds = {}, nil, true
      for _, line in ipairs(lines) do
        for _, moving in ipairs(MOVING) do
          local time = time_of(model, line[1], moving)
          first = first or time
          ours[#ours + 1] = time / first
          holds = holds and lab.within(time / first, theirs[#ours], 2)
        end
      end
      local name = models[model] == "" and "the teapot" or models[model]
      return ("For %s, in units of %.0f ms: " .. RATIOS):format(name, first, table.unpack(ours)), holds
    end,
  }
end

local function more_vpls()
  local ratio = time_of("bunny", 664, MOVING[2]) / time_of("bunny", 250, MOVING[2])
  return ("With 13 moving VPLs, a frame takes %.1f times as long for 664 as for 250."):format(ratio), ratio < 1.5
end

local function more_objects()
  local function growth(cache)
    local function time(copies)
      return lab.frame_time(corner { copies = copies, cache = cache, count = lab.sized(128, 16) })
    end
    return time(4) / time(1)
  end
  local cached, uncached = growth(true), growth(false)
  local MEASURED = "With four copies of the model a frame takes %.2f times as long as with one; uncached, %.2f times."
  return MEASURED:format(cached, uncached), cached < 1.5
end

local function hidden_walls()
  local renderer, images, bounces = lab.renderer(), {}, {}
  local scene = lab.scene("hidden_walls", { variant = "published", count = COUNT })
  if lab.quick then scene.indirect.size, scene.indirect.map_size = 32, 16 end
  for i, visibility in ipairs { false, true } do
    scene.indirect.visibility = visibility
    images[i], bounces[i] = renderer:render(scene), renderer:render(scene, INDIRECT)
  end
  bounces[3] = renderer:trace(scene, { output = "indirect", samples = lab.rays })
  local reference = renderer:trace(scene, { samples = lab.rays })
  -- The model's pixels are those whose depth changes when it is taken away.
  local with = renderer:render(scene, { output = "depth" })
  scene:remove(scene.objects[#scene.objects])
  local without, blues = renderer:render(scene, { output = "depth" }), {}
  for i, bounce in ipairs(bounces) do
    local function mean(channel)
      return lab.mean(function(x, y)
        return with:pixel(x, y) ~= without:pixel(x, y) and select(channel, bounce:pixel(x, y))
      end)
    end
    blues[i] = mean(3) / mean(1)
  end
  local row = { images = images, reference = reference, insets = { lab.inset(0.26, 0.44, 0.3) } }
  row.comparisons = { ms.compare(bounces[1], bounces[3]), ms.compare(bounces[2], bounces[3]) }
  local columns = { "Reflective shadow map", "With the VPLs' maps", "Ray traced" }
  local MEASURED = "The bounce light on the model has %.2f as much blue as red without the VPLs' maps, %.2f with them, "
    .. "and %.2f when traced."
  local holds = math.abs(blues[2] - blues[3]) < math.abs(blues[1] - blues[3]) / 2
  return MEASURED:format(table.unpack(blues)), holds, { columns = columns, rows = { row }, scores = "relative" }
end

---@type Claim[]|{ title: string }
return {
  title = "Zheng, Oh and Paik",
  {
    item = "figures 1 to 8",
    claim = "Drawing only the moving objects over cached maps gives the VPLs' exact visibility.",
    criterion = "The bounce light is within 0.1% of what redrawing everything gives.",
    run = steps,
  },
  {
    item = "figure 9",
    claim = "The method gives a correct picture of a model and moving balls in a corner.",
    criterion = "The bounce light is within 25% of one ray-traced bounce.",
    run = picture,
  },
  {
    item = "figure 10",
    claim = "A plain reflective shadow map lets hidden blue and green walls tint the model, and this method does not.",
    criterion = "The model's ratio of blue to red is under half as far from the ray tracer's.",
    run = hidden_walls,
  },
  table_1 "bunny",
  table_1 "dragon",
  {
    item = "section 4",
    claim = "With few moving VPLs, more static ones cost little speed. (Its own table has 2.1 times the time.)",
    criterion = "A frame takes under 1.5 times as long with 664 as with 250.",
    timed = true,
    run = more_vpls,
  },
  {
    item = "section 5",
    claim = "The speed depends little on the number of static objects.",
    criterion = "A frame takes under 1.5 times as long with four times the static triangles.",
    timed = true,
    run = more_objects,
  },
}

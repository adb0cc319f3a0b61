-- Measures one setting in every view: its error, time, memory and flicker.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local ms = core.public

local measure = {}

local TIMED_MS, LEAST_FRAMES, MOST_FRAMES = 300, 2, 30 -- for all views together; and frames for each
local LEAST_SPREAD = 0.05 -- of a time, as a share of it: settings are timed seconds apart, and a machine drifts
local SLOW_MS = 2000
local NORMALS = { output = "normal" }
local NOISE, LEAST_SAMPLES = 0.03, 32 -- that a truth should have; and paths a pixel
local MOST_SAMPLES = { shadow = 64, indirect = 512, environment = 512 }

measure.INSET = 5 -- times smaller than the picture

---@class Bench
---@field subject Subject
---@field timer ms.Renderer that keeps the rest of the scene's caches from one shadow to the next
---@field truths table<JudgedView, { key: integer, image: ms.Image, sums: table }>
---@field flicker_view? JudgedView
---@field bare_bytes? integer that a renderer holds with nothing in the slot
---@field bare_warnings? table<string, boolean> that it gives then

---@param subject Subject
---@return Bench
function measure.bench(subject)
  return { subject = subject, timer = ms.renderer(subject.size), truths = {} }
end

---A first trace tells how many paths the second needs. If even the most leave it noisy, the verdict says so.
---@param subject Subject
---@return ms.Image
local function trace(subject)
  local renderer, scene, samples = ms.renderer(subject.scored_size), subject.stage.scene, LEAST_SAMPLES
  local function with(count)
    return renderer:trace(scene, { output = subject.output, bounces = "all", samples = count })
  end
  local image = with(samples)
  local noise = image.noise or 0
  -- A shadow's noise lies along its edges, where it counts for much more than its share of the picture.
  local needed = subject.output == "shadow" and noise > 0 and math.huge or samples * (noise / NOISE) ^ 2
  while samples < math.min(needed, MOST_SAMPLES[subject.output]) do samples = 2 * samples end
  return samples > LEAST_SAMPLES and with(samples) or image
end

---Shows a shot, and gives its truth. That is traced again if the scene has not come back to the state that it had.
---@param bench Bench
---@param shot JudgedView
---@param technique any
---@return { image: ms.Image, sums: table }
local function show_with_truth(bench, shot, technique)
  local subject, stage = bench.subject, bench.subject.stage
  subject.use(nil)
  stage.show(shot)
  local key, truth = stage.look(shot.time), bench.truths[shot]
  if not truth or truth.key ~= key then
    local image = trace(subject)
    truth = { key = key, image = image, sums = core.image_sums(image) }
    bench.truths[shot] = truth
  end
  subject.use(technique)
  return truth
end

---Bounce light is dim, so its pictures are brightened, all of one view alike.
---@param subject Subject
---@param image ms.Image
---@param sums table of the view's truth
---@return ms.Image
local function for_display(subject, image, sums)
  if subject.output == "shadow" or sums.total == 0 then return image end
  local gain = 0.2 * sums.pixels / sums.total
  local function pixel(x, y)
    local r, g, b = image:pixel(x, y)
    return r * gain, g * gain, b * gain
  end
  return ms.image.new { width = image.width, height = image.height, pixel = pixel }
end

---A shadow's views count by the length of their edges, so that the error is that of one picture made of them all.
---@param bench Bench
---@param renderer ms.Renderer
---@param technique any
---@param result table
local function score(bench, renderer, technique, result)
  local subject, errors, noises, weights, worst = bench.subject, 0, 0, 0, -1
  for number, shot in ipairs(subject.shots) do
    local truth = show_with_truth(bench, shot, technique)
    local image = renderer:render(subject.stage.scene, { output = subject.output })
    local figures, is_edge = ms.compare(image, truth.image), subject.goal.measure == "edge"
    local weight, noise = is_edge and truth.sums.gradient or 1, truth.image.noise or 0
    if weight > 0 and truth.sums.total > 0 then
      errors, weights = errors + weight * figures[subject.goal.measure], weights + weight
      noises = noises + noise * (is_edge and truth.sums.total or 1)
    end
    local width, height = math.max(image.width // measure.INSET, 1), math.max(image.height // measure.INSET, 1)
    local x, y, amount = core.image_peak(figures.map, width, height)
    amount = amount / (is_edge and 1 or truth.sums.total)
    if amount > worst then
      worst, result.worst_view, result.worst_x, result.worst_y = amount, number, x / image.width, y / image.height
    end
    result["image" .. number] = for_display(subject, image, truth.sums)
  end
  result.error, result.noise = errors / weights, noises / weights
  if result.error ~= result.error then error("its picture has no finite error", 0) end
end

---@param bench Bench
---@param renderer ms.Renderer
---@param result table
local function time(bench, renderer, result)
  local subject, median, spread, cached = bench.subject, 0, 0, {}
  local scene, count, frames = subject.stage.scene, #subject.shots, LEAST_FRAMES
  local started, worked = core.clock(), core.resources()
  for _, shot in ipairs(subject.shots) do
    subject.stage.show(shot)
    local timing = renderer:benchmark(scene, { frames = frames, time = shot.time })
    local affordable = math.min(math.floor(TIMED_MS / count / math.max(timing.median_ms, 0.01)), MOST_FRAMES)
    if affordable > 2 * frames then
      frames = affordable
      timing = renderer:benchmark(scene, { frames = frames, time = shot.time })
    end
    median, spread = median + timing.median_ms / count, spread + (timing.median_ms - timing.min_ms) / count
    for name, kept in pairs(timing.cached) do
      if kept > frames / 2 then cached[name] = (cached[name] or 0) + 1 end
    end
  end
  -- A software driver keeps at least one core at work, unless other programs take it. The fastest frames are then the
  -- least disturbed.
  local is_software = core.driver().renderer:find "pipe" ~= nil
  result.busy = is_software and core.resources() - worked < 0.8 * (core.clock() - started)
  result.ms = result.busy and median - spread or median
  result.spread = math.max(spread, LEAST_SPREAD * result.ms)
  local names = data.keys(cached)
  for i, name in ipairs(names) do
    if cached[name] < count then names[i] = ("%s in %d of %d views"):format(name, cached[name], count) end
  end
  result.cached = table.concat(names, ", ")
end

---Bounce light that is made anew for seconds in every frame is not worth timing closely.
---@param subject Subject
---@param renderer ms.Renderer
---@param result table
---@return boolean timed whether it is that slow, so that one frame has served
local function time_if_slow(subject, renderer, result)
  if subject.output == "shadow" or not subject.moves or result.first_ms < SLOW_MS then return false end
  local timing = renderer:benchmark(subject.stage.scene, { frames = 1, time = subject.shots[1].time })
  if timing.median_ms < SLOW_MS then return false end
  result.ms, result.spread = timing.median_ms, LEAST_SPREAD * timing.median_ms
  result.cached = table.concat(data.keys(timing.cached), ", ")
  return true
end

---@return integer
local function bytes_in_use()
  collectgarbage()
  return core.driver().bytes
end

---Draws a new renderer's first frame, and gives the memory and the time that this takes.
---@param subject Subject
---@return ms.Renderer renderer, integer bytes, number ms
local function start_renderer(subject)
  local before, renderer = bytes_in_use(), ms.renderer(subject.size)
  subject.stage.show(subject.shots[1])
  local start = core.clock()
  renderer:render(subject.stage.scene, { output = subject.output })
  local passed = 1000 * (core.clock() - start)
  return renderer, bytes_in_use() - before + renderer.stats.probes.bytes, passed
end

---@param subject Subject
---@return table<string, boolean> warnings of a frame with nothing in the slot
---@return integer bytes
local function bare_frame(subject)
  subject.use(nil)
  start_renderer(subject) -- meshes and textures, which all renderers share, are uploaded by the first
  local renderer, bytes = start_renderer(subject)
  local warnings = {}
  for _, warning in ipairs(renderer.stats.warnings) do warnings[warning] = true end
  return warnings, bytes
end

---Flicker is costly, so it is measured in one view: for shadows, that in which the default map flickers most.
---@param bench Bench
---@return JudgedView
local function view_for_flicker(bench)
  local subject, most = bench.subject, 0
  local worst, renderer = subject.shots[1], ms.renderer(subject.flicker_size)
  for _, shot in ipairs(subject.output == "shadow" and subject.shots[2] and subject.shots or {}) do
    subject.use(ms.shadow.map {})
    subject.stage.show(shot)
    local flicker = renderer:flicker(subject.stage.scene, { output = "shadow", frames = 2, time = shot.time })
    if flicker > most then worst, most = shot, flicker end
  end
  return worst
end

---@param bench Bench
---@param technique any
---@return table result for a case of the experiment
function measure.setting(bench, technique)
  local subject, result, warnings = bench.subject, {}, {}
  if not bench.bare_bytes then bench.bare_warnings, bench.bare_bytes = bare_frame(subject) end
  bench.flicker_view = bench.flicker_view or view_for_flicker(bench)
  subject.use(technique)
  local renderer, bytes, first_ms = start_renderer(subject)
  result.megabytes, result.first_ms = math.max(bytes - bench.bare_bytes, 0) / 1e6, first_ms
  for _, warning in ipairs(renderer.stats.warnings) do
    if not bench.bare_warnings[warning] then warnings[#warnings + 1] = warning end
  end
  result.warnings = table.concat(warnings, "\n")
  if not time_if_slow(subject, renderer, result) then
    time(bench, subject.output == "shadow" and bench.timer or renderer, result)
  end
  renderer.width, renderer.height = subject.scored_size.width, subject.scored_size.height
  score(bench, renderer, technique, result)
  renderer.width, renderer.height = subject.flicker_size.width, subject.flicker_size.height
  subject.stage.show(bench.flicker_view)
  local fields = { output = subject.output, frames = result.ms < 10 and 5 or 2, time = bench.flicker_view.time }
  result.flicker = renderer:flicker(subject.stage.scene, fields)
  return result
end

---@param bench Bench
function measure.trace_truths(bench)
  for _, shot in ipairs(bench.subject.shots) do show_with_truth(bench, shot, nil) end
end

---Adds each view's picture in colour, its truth, and its normals, by which the report shows shapes in the dark.
---@param bench Bench
---@param result table
function measure.add_views(bench, result)
  local subject = bench.subject
  for number, shot in ipairs(subject.shots) do
    local truth = show_with_truth(bench, shot, subject.own)
    result["truth" .. number] = for_display(subject, truth.image, truth.sums)
    result["view" .. number] = bench.timer:render(subject.stage.scene)
    result["shape" .. number] = bench.timer:render(subject.stage.scene, NORMALS)
  end
end

return measure

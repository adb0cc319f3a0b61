-- The path tracer beside Blender's Cycles, in Sponza's atrium at 160x90 with all bounces. A tracer's efficiency is
-- 1 / (seconds x noise^2). `./dev bench tracer` installs Blender, and MOONSHADOW_DATA must name the public data.
--
-- Noise is measured the same way for both, from two images with different seeds: the sum of their differences over
-- sqrt(2), relative to the bounced light. Times leave out loading the model, but not building its tree.
local ms = require "moonshadow"

local rounds = ms.param("rounds", 3, { min = 1, max = 100, step = 1, help = "each traces two images with each tracer" })
local samples = ms.param("samples", 256, { min = 4, max = 100000, step = 4, help = "paths a pixel" })

local data = os.getenv "MOONSHADOW_DATA"
if not data then return print "MOONSHADOW_DATA is not set, so the tracer's benchmark on Sponza is skipped." end

local core = debug.getregistry()["moonshadow.modules"]["moonshadow.core"]
local MODEL, WIDTH, HEIGHT = data .. "/models/sponza/clay.obj", 160, 90
local VIEW = '{"position": [-11, 2, 0.6], "target": [4, 4.2, -0.6], "fov": 62, "sun": [0.25, -1, 0.22], '
  .. '"intensity": 14, "albedo": 0.6}'

local scene = ms.scene { background = 0, camera = { position = { -11, 2, 0.6 }, target = { 4, 4.2, -0.6 }, fov = 62 } }
scene:add { mesh = ms.mesh.load(MODEL, { smooth = 0 }), material = { color = 0.6 } }
scene:add(ms.light.directional { direction = { 0.25, -1, 0.22 }, intensity = 14 })
local renderer = ms.renderer { width = WIDTH, height = HEIGHT }

---@param seed integer
---@return ms.Image, number seconds
local function ours(seed)
  renderer:trace(ms.scene(), { output = "depth" }) -- so that the tree is built again
  local started = core.clock()
  local image = renderer:trace(scene, { bounces = "all", samples = samples, seed = seed, cache = false })
  return image, core.clock() - started
end

---@param seed integer
---@return ms.Image, number seconds
local function cycles(seed)
  local path = os.tmpname()
  local command = ("blender -b -P bench/cycles_peer.py -- '%s' '%s' 64 %d %d %d %s.exr %d"):format(
    MODEL:gsub("'", "'\\''"), VIEW, samples, WIDTH, HEIGHT, path, seed)
  local pipe = assert(io.popen(command))
  local seconds = tonumber(pipe:read("a"):match "SECONDS (%S+)")
  assert(pipe:close() and seconds, "Blender did not run; start this with ./dev bench tracer")
  local image = ms.image.load(path .. ".exr")
  os.remove(path)
  os.remove(path .. ".exr")
  return image, seconds
end

local direct = renderer:trace(scene, { output = "direct" })

---Cycles' pixels are not quite points, so those along the edges of sunlight are left out.
---@param x integer
---@param y integer
local function away_from_sunlight(x, y)
  for i = 0, 8 do
    local column = math.min(math.max(x + i % 3 - 1, 0), WIDTH - 1)
    local row = math.min(math.max(y + i // 3 - 1, 0), HEIGHT - 1)
    if (direct:pixel(column, row) > 0) ~= (direct:pixel(x, y) > 0) then return 0, 0, 0 end
  end
  return 1, 1, 1
end
local mask = ms.image.new { width = WIDTH, height = HEIGHT, pixel = away_from_sunlight }

---@param tracer fun(seed: integer): ms.Image, number
---@param round integer
---@return { seconds: number, noise: number, efficiency: number, bounced: number }
local function measure(tracer, round)
  local first, first_seconds = tracer(2 * round)
  local second, second_seconds = tracer(2 * round + 1)
  local difference, bounced = 0, 0
  for y = 0, HEIGHT - 1 do
    for x = 0, WIDTH - 1 do
      local a, b, counts = first:pixel(x, y), second:pixel(x, y), mask:pixel(x, y)
      difference = difference + counts * math.abs(a - b)
      bounced = bounced + counts * ((a + b) / 2 - direct:pixel(x, y))
    end
  end
  local seconds, noise = (first_seconds + second_seconds) / 2, difference / math.sqrt(2) / bounced
  return { seconds = seconds, noise = noise, efficiency = 1 / (seconds * noise ^ 2), bounced = bounced }
end

local ratios = {}
for round = 1, rounds do
  local own, peer = measure(ours, round), measure(cycles, round)
  ratios[round] = own.efficiency / peer.efficiency
  local more = own.bounced / peer.bounced - 1
  print(("ours %.1f s, noise %.1f%%; Cycles %.1f s, noise %.1f%%; efficiency %.2f times; bounced light %+.1f%%"):format(
    own.seconds, 100 * own.noise, peer.seconds, 100 * peer.noise, ratios[round], 100 * more))
end
table.sort(ratios)
print(("Our efficiency is %.2f times that of Cycles (%.2f to %.2f)."):format(
  (ratios[(rounds + 1) // 2] + ratios[rounds // 2 + 1]) / 2, ratios[1], ratios[rounds]))

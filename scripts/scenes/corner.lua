-- Bounce light in a three-walled corner, with a model that stands still and balls that move.
local ms = require "moonshadow"
local stage = require "stage"

local balls = ms.param("balls", 4, { min = 0, max = 64, step = 1, help = "how many move" })
local copies = ms.param("copies", 1, { min = 1, max = 8, step = 1, help = "of the model" })
local light = ms.param("light", "spot", { choices = { "spot", "point", "directional" } })

local scene = ms.scene { ambient = 0, background = { 0.02, 0.02, 0.025 } }
scene.camera = ms.camera { position = { 3.3, 2.3, 4.3 }, target = { -0.3, 0.75, -0.2 }, fov = 38 }
scene.indirect = ms.vpl {
  variant = ms.param("variant", "improved", { choices = { "improved", "published" } }),
  count = ms.param("count", 256, { min = 16, max = 4096, step = 1, help = "VPLs on static objects" }),
  moving_count = ms.param("moving_count", 32, { min = 0, max = 256, step = 1, help = "VPLs on the balls" }),
  visibility = ms.param("visibility", true, { help = "gives static VPLs shadow maps" }),
  moving_visibility = ms.param("moving_visibility", false, { help = "gives moving VPLs shadow maps" }),
  cache = ms.param("cache", true, { help = "keeps what does not move from frame to frame" }),
}

local function slab(size, position, color)
  scene:add { mesh = ms.mesh.box { size = size }, position = position, material = { color = color } }
end
slab({ 4, 0.1, 4 }, { 0, -0.05, 0 }, { 0.7, 0.7, 0.7 })
slab({ 0.1, 3, 4 }, { -2.05, 1.5, 0 }, { 0.8, 0.1, 0.1 })
slab({ 4, 3, 0.1 }, { 0, 1.5, -2.05 }, { 0.1, 0.2, 0.8 })

-- Several copies stand in a ring, and are smaller.
local model, from_file = stage.model(1.7 / math.sqrt(copies))
for i = 1, copies do
  local out, angle = copies > 1 and 0.6 or 0, 2 * math.pi * i / copies
  scene:add {
    mesh = model,
    position = { out * math.cos(angle) - 0.3, 0, out * math.sin(angle) - 0.3 },
    rotation = { 0, 30, 0 },
    material = not from_file and { color = { 0.8, 0.8, 0.8 } } or nil,
  }
end

local LIGHTS = {
  spot = { position = { 0.9, 4.6, 3.4 }, target = { -0.6, 0.6, -0.6 }, angle = 32, softness = 0.2, intensity = 70 },
  point = { position = { 0.6, 2.4, 0.9 }, intensity = 18 },
  directional = { direction = { -0.4, -1, -0.8 } },
}
scene:add(ms.light[light](LIGHTS[light]))

local COLORS = { { 0.1, 0.8, 0.1 }, { 0.9, 0.75, 0.1 }, { 0.9, 0.35, 0.05 }, { 0.1, 0.75, 0.8 } }
local sphere, movers = ms.mesh.sphere { radius = 0.2 }, {}
for i = 1, balls do
  movers[i] = scene:add { mesh = sphere, moving = true, material = { color = COLORS[(i - 1) % #COLORS + 1] } }
end

-- They circle the model and bounce, in rings of eight, one above another.
function scene:update(time)
  for i, ball in ipairs(movers) do
    local angle, ring = 0.5 * time + 0.3 + 2 * math.pi * i / math.min(balls, 8), (i - 1) // 8
    local height = 0.2 + 0.42 * ring + 0.5 * math.abs(math.sin(1.6 * time + (i - 1) % 8))
    ball.position = { 1.35 * math.cos(angle) - 0.3, height, 1.35 * math.sin(angle) - 0.3 }
  end
end

return scene

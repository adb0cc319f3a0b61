-- The pictures of docs/bounce-light.md. It also prints that page's table of errors.
local ms = require "moonshadow"

local WIDTH, HEIGHT, GAP = 400, 300, 4

---Puts images side by side, each fitted to the same height.
---@param name string
---@param images ms.Image[]
local function save_row(name, images)
  local columns = {}
  for _, image in ipairs(images) do
    for _ = 1, #columns > 0 and GAP or 0 do columns[#columns + 1] = false end
    local scale = image.height / HEIGHT
    for x = 0, image.width // scale - 1 do columns[#columns + 1] = { image, x * scale, scale } end
  end
  local function pixel(x, y)
    if not columns[x + 1] then return 1 end
    local image, left, scale = table.unpack(columns[x + 1])
    local sum, side = ms.vec3(0, 0, 0), math.ceil(scale)
    for i = 0, side * side - 1 do
      local r, g, b = image:pixel((left + i % side * scale / side) // 1, (y + i // side / side) * scale // 1)
      sum = sum + ms.vec3(r, g, b) / (side * side)
    end
    return sum.x, sum.y, sum.z
  end
  ms.image.new({ width = #columns, height = HEIGHT, pixel = pixel }):save("../../docs/pictures/" .. name .. ".png")
end

local renderer = ms.renderer { width = WIDTH, height = HEIGHT, antialias = 3 }
local corner = ms.load_scene "../../scripts/scenes/corner.lua"
local whole, bounce = renderer:render(corner, { time = 0 }), renderer:render(corner, { output = "indirect" })
local indirect = corner.indirect
corner.indirect = nil
save_row("bounce", { renderer:render(corner), bounce, whole })

corner.indirect = indirect
renderer:render(corner)
local dotted = renderer:vpl_picture "scene"
local trees = {}
for i, variant in ipairs { "published", "improved" } do
  local scene = ms.load_scene("../../scripts/scenes/corner.lua", { variant = variant, balls = 0, visibility = false })
  renderer:render(scene)
  trees[i] = renderer:vpl_picture "quadtree"
end
save_row("bounce-vpls", { trees[1], trees[2], dotted })

local walls = {}
for i, visibility in ipairs { false, true } do
  walls[i] = renderer:render(ms.load_scene("../../scripts/scenes/hidden_walls.lua", { visibility = visibility }))
end
save_row("bounce-hidden-walls", walls)

local scene = ms.scene { camera = { position = { 1.5, 2.4, 5.5 }, target = { -0.3, 0.9, 0 }, fov = 45 } }
scene:add { mesh = ms.mesh.load("measuring/corner.obj", { smooth = 0 }) }
scene:add(ms.light.spot { position = { 2.5, 4.5, 3 }, target = { -0.8, 0.6, -0.8 }, angle = 30, intensity = 60 })
renderer = ms.renderer { width = 160, height = 120 }
local truth = renderer:trace(scene, { output = "indirect", samples = 2048 })
for _, count in ipairs { 16, 64, 256, 1024, 4096 } do
  local row = "| " .. count
  for i = 0, 3 do
    scene.indirect = ms.vpl { count = count, variant = i < 2 and "improved" or "published", visibility = i % 2 == 0 }
    row = row .. (" | %.1f%%"):format(100 * ms.compare(renderer:render(scene, { output = "indirect" }), truth).relative)
  end
  print(row .. " |")
end

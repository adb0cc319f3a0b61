-- The pictures of docs/bounce-light.md. It also prints that page's table of errors.
local ms = require "moonshadow"

local WIDTH, HEIGHT = 400, 300

---@param name string
---@param columns string[]
---@param images ms.Image[]
local function save_row(name, columns, images)
  ms.figure { columns = columns, rows = { { images = images } } }:save("../../docs/pictures/" .. name .. ".png")
end

local renderer = ms.renderer { width = WIDTH, height = HEIGHT, antialias = 3 }
local corner = ms.load_scene "../../scripts/scenes/corner.lua"
local whole, bounce = renderer:render(corner, { time = 0 }), renderer:render(corner, { output = "indirect" })
local indirect = corner.indirect
corner.indirect = nil
save_row("bounce", { "Direct light", "Bounce light", "Both" }, { renderer:render(corner), bounce, whole })

corner.indirect = indirect
renderer:render(corner)
local dotted = renderer:vpl_picture "scene"
local trees = {}
for i, variant in ipairs { "published", "improved" } do
  local scene = ms.load_scene("../../scripts/scenes/corner.lua", { variant = variant, balls = 0, visibility = false })
  renderer:render(scene)
  trees[i] = renderer:vpl_picture "quadtree"
end
local NAMES = { "The VPLs", "Published patches", "Improved patches" }
save_row("bounce-vpls", NAMES, { dotted, trees[1], trees[2] })

local walls = {}
for i, visibility in ipairs { false, true } do
  walls[i] = renderer:render(ms.load_scene("../../scripts/scenes/hidden_walls.lua", { visibility = visibility }))
end
save_row("bounce-hidden-walls", { "Without the VPLs' shadow maps", "With them" }, walls)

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

-- A bookshelf of a few flat boards, with and without transfer and the shadow map, as in figure 12 of Kim's paper.
-- The improved variant subdivides the boards; the published one has their corners alone.
local ms = require "moonshadow"
local daylight = require "parts.daylight"
local stage = require "stage"

local model = ms.param("model", "", { help = "a model file to show in place of the built-in one" })

local scene = ms.scene { environment = daylight.sky(), transfer = daylight.transfer(2) }
scene.camera = ms.camera { position = { 1.5, 1.6, 4.3 }, target = { 0.1, 0.95, 0 }, fov = 32 }
scene.shading = ms.shading.hybrid {
  transfer = ms.param("transfer", true),
  shadow = ms.param("shadow", true),
  variant = scene.transfer.variant,
}
daylight.sun(scene, stage.shadow { size = 2048 })
daylight.floor(scene)

if model ~= "" then
  scene:add { mesh = ms.mesh.load(model):fit(2) }
  return scene
end

local function board(size, position)
  scene:add { mesh = ms.mesh.box { size = size }, position = position, material = { color = { 0.72, 0.46, 0.24 } } }
end

-- Boards end where they meet, so that every compartment has vertices in its corners.
local GAP, THICK = 0.6, 0.05
for level = 0, 3 do
  local floor = level * (GAP + THICK)
  for _, x in ipairs { -0.675, 0.675 } do
    board({ THICK, THICK, 0.5 }, { x, floor + THICK / 2, 0 })
    if level < 3 then board({ THICK, GAP, 0.5 }, { x, floor + THICK + GAP / 2, 0 }) end
  end
  board({ 1.3, THICK, 0.5 }, { 0, floor + THICK / 2, 0 })
  if level < 3 then board({ 1.3, GAP, 0.001 }, { 0, floor + THICK + GAP / 2, -0.25 }) end
end

return scene

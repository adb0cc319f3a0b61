-- The four sunlit views on which shadow error is measured.
local ms = require "moonshadow"
local stage = require "stage"

local street = { position = { 0.5, 4, 56 }, target = { 0, 0, 40 } }
local VIEWS = {
  ["avenue-street"] = { "avenue", street, { -0.6, -0.75, -0.25 } },
  ["avenue-into-sun"] = { "avenue", street, { 0.15, -0.5, 0.85 } },
  ["avenue-above"] = { "avenue", { position = { 14, 14, 58 }, target = { 0, 0, 34 } }, { 0.6, -0.65, -0.1 } },
  ["hills-walk"] = { "hills", { position = { 5, 8, 57 }, target = { 0, 0, 36 } }, { 0.55, -0.7, -0.3 } },
}

local view = ms.param("view", "avenue-street", {
  choices = { "avenue-street", "avenue-into-sun", "avenue-above", "hills-walk" },
})
local model = ms.param("model", "", { help = "a model file, about 120 units wide, in place of the view's" })
local turn = ms.param("turn", 0, { min = 0, max = 30, help = "degrees a second by which the sun turns" })
local name, camera, direction = VIEWS[view][1], VIEWS[view][2], VIEWS[view][3]

local scene = ms.scene { ambient = { 0.13, 0.16, 0.22 }, background = { 0.36, 0.48, 0.66 } }
scene.camera = ms.camera { position = camera.position, target = camera.target, fov = 60, near = 0.5, far = 200 }
scene:add { mesh = ms.mesh.load(model ~= "" and model or "measuring/" .. name .. ".obj", { smooth = 0 }) }
local sun = scene:add(ms.light.directional { direction = direction, shadow = (stage.shadow()) })

function scene:update(time)
  local c, s = math.cos(math.rad(turn * time)), math.sin(math.rad(turn * time))
  sun.direction = { c * direction[1] + s * direction[3], direction[2], c * direction[3] - s * direction[1] }
end

return scene

-- Light from a sky, with its soft shadows baked into the vertices. The sky can still turn.
local ms = require "moonshadow"
local stage = require "stage"

local scene = ms.scene {}
scene.camera = ms.camera { position = { 2.2, 3.1, 5.2 }, target = { 0, 0.7, 0 }, fov = 30 }
scene:add { mesh = ms.mesh.plane { size = 100 } }
scene:add { mesh = stage.model(3) }

scene.environment = ms.environment {
  radiance = function(direction)
    local glow = math.max(direction:dot { -0.7, 0.6, 0.39 }, 0) ^ 6
    return ms.vec3(0.22, 0.32, 0.55) + ms.vec3(5, 3.4, 1.7) * glow
  end,
}
scene.transfer = ms.prt { samples = 1000 }

function scene:update(time)
  scene.environment.rotation.y = 30 * time
end

return scene

-- A baked model that turns on a background of 150,000 triangles, which is not baked: it gets the open sky and the
-- shadow map.
local ms = require "moonshadow"
local daylight = require "parts.daylight"
local stage = require "stage"

local scene = ms.scene { environment = daylight.sky(), transfer = daylight.transfer() }
scene.shading = ms.shading.hybrid { variant = scene.transfer.variant }
scene.camera = ms.camera { position = { 3, 2.6, 7 }, target = { 0, 1.2, 0 }, fov = 40 }
daylight.sun(scene, stage.shadow { size = 2048, technique = "cascaded" })

local ground = ms.mesh.parametric {
  columns = 274,
  rows = 274,
  position = function(u, v)
    local x, z = 70 * u - 35, 35 - 70 * v
    local rise = math.min(math.max(math.sqrt(x * x + z * z) - 3, 0) / 14, 1)
    local crests = math.abs(math.sin(0.23 * x + 0.13 * z + math.sin(0.31 * z))) + 0.4 * math.sin(0.4 * z - 0.17 * x)
    return { x, rise * (2.2 - 1.7 * crests + 0.04 * math.sin(4 * x + 3 * math.sin(z))), z }
  end,
}
scene:add { mesh = ground, material = { color = { 0.66, 0.5, 0.3 } }, baked = false }

local mesh, from_file = stage.model(3.4)
local glaze = { color = { 0.08, 0.3, 0.42 }, specular = 1.2, shininess = 64 }
local model = scene:add { mesh = mesh, moving = true, material = not from_file and glaze or nil }

local swing_sun = assert(scene.update)
function scene:update(time, dt)
  swing_sun(self, time, dt)
  model.rotation.y = 20 * time
end

return scene

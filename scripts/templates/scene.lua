-- Open this with `moonshadow run`, then edit and save: the window follows. Press H there for the keys.
local ms = require "moonshadow"

-- Each parameter appears on the window's panel, and can be given as --set NAME=VALUE.
local elevation = ms.param("elevation", 40, { min = 5, max = 90, step = 1, help = "height of the sun, in degrees" })
local size = ms.param("size", 1024, { choices = { 128, 256, 512, 1024, 2048 }, help = "side of the shadow map" })
local filter = ms.param("filter", "geometric", { choices = { "hard", "pcf", "geometric" }, help = "how it is read" })

local scene = ms.scene { ambient = { 0.14, 0.17, 0.23 }, background = { 0.36, 0.48, 0.66 } }
scene.camera = ms.camera { position = { 3, 3.5, 7 }, target = { 0, 0.6, 0 }, fov = 40 }

-- For a model of your own: scene:add { mesh = ms.mesh.load("model.glb"):fit(2) }
scene:add { mesh = ms.mesh.plane { size = 12 }, material = { color = { 0.62, 0.58, 0.52 } } }
scene:add { mesh = ms.mesh.box { size = 1.4 }, position = { 0, 0.7, 0 }, material = { color = { 0.1, 0.3, 0.55 } } }
local ball = scene:add {
  mesh = ms.mesh.sphere { radius = 0.5 },
  material = { color = { 0.8, 0.2, 0.1 }, specular = { 0.5, 0.5, 0.5 } },
  moving = true,
}

local angle = math.rad(elevation)
local sun = scene:add(ms.light.directional {})
sun.direction = { 0.8 * math.cos(angle), -math.sin(angle), -0.6 * math.cos(angle) }
sun.shadow = ms.shadow.view_dependent { size = size, filter = filter }

function scene:update(time)
  ball.position = { 2 * math.cos(time), 0.5, 2 * math.sin(time) }
end

return scene

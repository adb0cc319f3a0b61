-- A teapot among moving shapes, under a sun and a warm spot light.
local ms = require "moonshadow"
local stage = require "stage"

local shadow = stage.shadow()

local scene = ms.scene { ambient = { 0.13, 0.16, 0.22 }, background = { 0.36, 0.48, 0.66 } }
scene.camera = ms.camera { position = { 5.2, 3.4, 7.6 }, target = { 0, 0.9, 0 }, fov = 38 }

scene:add { mesh = ms.mesh.plane { size = 4000 }, material = { color = { 0.62, 0.58, 0.52 } } }
scene:add { mesh = ms.mesh.cylinder { radius = 1.7, height = 0.3, segments = 96 }, position = { 0, 0.15, 0 } }

local mesh, from_file = stage.model(3)
local glaze = { color = { 0.05, 0.22, 0.4 }, specular = { 0.9, 0.9, 0.9 }, shininess = 90 }
scene:add { mesh = mesh, position = { 0, 0.3, 0 }, material = not from_file and glaze or nil }

local column = ms.mesh.box { size = { 0.35, 3, 0.35 } }
for i = 1, 7 do
  local angle = math.rad(130 + 24 * i)
  local position = { 4.4 * math.cos(angle), 1.5, 4.4 * math.sin(angle) }
  scene:add { mesh = column, position = position, rotation = { 0, -24 * i, 0 } }
end

local carousel = scene:add { moving = true }
local gloss = { 0.5, 0.5, 0.5 }
local ring = scene:add {
  mesh = ms.mesh.torus { radius = 0.5, thickness = 0.26 },
  material = { color = { 0.85, 0.5, 0.06 }, specular = gloss },
  position = { 2.7, 0.95, -0.4 },
  parent = carousel,
}
local ball = scene:add {
  mesh = ms.mesh.sphere { radius = 0.42 },
  material = { color = { 0.7, 0.07, 0.05 }, specular = gloss },
  position = { -1.3, 0, 2.4 },
  parent = carousel,
}

scene:add(ms.light.directional {
  direction = { 0.9, -0.75, 0.25 },
  color = { 1, 0.92, 0.8 },
  intensity = 3,
  angular_radius = 1,
  shadow = shadow,
})
scene:add(ms.light.spot {
  position = { 1, 6, 6 },
  color = { 1, 0.8, 0.6 },
  angle = 28,
  softness = 0.7,
  radius = 0.2,
  shadow = shadow,
})

function scene:update(time)
  carousel.rotation.y = 15 * time
  ring.rotation = { 70 + 50 * time, 40, 0 }
  ball.position.y = 0.42 + math.abs(math.cos(2 * time))
end

return scene

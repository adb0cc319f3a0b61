-- A shadow filter of your own: see exponential.glsl. Save either file, and the window follows.
-- Lower the sharpness, and light leaks in where a caster is near the ground.
local ms = require "moonshadow"

local scene = ms.scene { camera = { position = { 3, 3, 5 }, target = { 0.3, 0.4, 0 }, fov = 35 }, ambient = 0.12 }
scene:add { mesh = ms.mesh.plane { size = 200 }, material = { color = { 0.8, 0.72, 0.6 } } }
scene:add { mesh = ms.mesh.box(), position = { -0.9, 0.5, 0 }, material = { color = { 0.8, 0.3, 0.1 } } }
scene:add { mesh = ms.mesh.sphere { radius = 0.5 }, position = { 0.8, 1, 0 }, material = { color = { 0.2, 0.4, 0.8 } } }

local exponential = ms.filter {
  glsl = "exponential.glsl",
  blur = ms.param("blur", 2, { min = 0, max = 8, step = 1, help = "radius, in texels" }),
  uniforms = { sharpness = ms.param("sharpness", 80, { min = 1, max = 85, help = "exp(89) overflows a float" }) },
}

local sun = scene:add(ms.light.directional { direction = { 2, -3, 1 } })
sun.shadow = ms.shadow.map { size = 512, filter = exponential }

-- It is scored as any other filter is.
local renderer, SHADOW = ms.renderer { width = 320, height = 180 }, { output = "shadow" }
local errors = ms.compare(renderer:render(scene, SHADOW), renderer:trace(scene, SHADOW))
print(("shadow error: %.2f%%"):format(100 * errors.mae))

return scene

-- A coarse shadow map loses the shadows of small things. A short march through the picture's depths finds them again.
local ms = require "moonshadow"

local reach = ms.param("reach", 0.35, { min = 0, max = 1, step = 0.05, help = "how far the march goes" })

local scene = ms.scene { ambient = { 0.14, 0.17, 0.23 }, background = { 0.36, 0.48, 0.66 } }
scene.camera = ms.camera { position = { 0.6, 1.7, 3 }, target = { 0, 0, 0 }, fov = 36 }
scene:add { mesh = ms.mesh.plane { size = 60 }, material = { color = { 0.62, 0.56, 0.46 } } }
scene:add { mesh = ms.mesh.cylinder { radius = 0.35, height = 3 }, position = { -1.6, 1.5, -1.2 } }

local pebble = ms.mesh.sphere { radius = 0.07, segments = 12 }
for _ = 1, 70 do
  local position = { 3.4 * math.random() - 1.7, 0.04, 3 * math.random() - 2 }
  scene:add { mesh = pebble, position = position, material = { color = 0.3 + 0.5 * math.random() } }
end

local sun = scene:add(ms.light.directional { direction = { 1, -0.6, 0.25 }, intensity = 4.5 })
sun.shadow = ms.shadow.map { size = 512, fit = false }

-- What a pass writes as `shadow` multiplies the first light's visibility, in the picture and in the "shadow" output.
scene.passes = {
  ms.pass { fragment = "contact.frag", reads = { "depth", "normal" }, writes = "shadow", uniforms = { reach = reach } },
}

return scene

-- One bounce of light, after Dachsbacher and Stamminger, "Reflective Shadow Maps": every texel that the light sees
-- becomes a small light itself. Nothing hides them, so light leaks; compare it with ms.vpl, and with the truth (4, T).
local ms = require "moonshadow"

local size = ms.param("size", 24, { choices = { 12, 24, 48 }, help = "side of the light's map" })

local scene = ms.scene { ambient = 0, background = 0 }
scene.camera = ms.camera { position = { 1.5, 2.4, 5.5 }, target = { -0.4, 0.7, 0 }, fov = 23 }
scene:add { mesh = ms.mesh.load("measuring/corner.obj", { smooth = 0 }) }
local spot = ms.light.spot { position = { 2.5, 4.5, 3 }, target = { -0.8, 0.6, -0.8 }, angle = 30, intensity = 60 }
scene:add(spot).shadow = ms.shadow.map { filter = "geometric" }

local map = { "lit_position", "lit_normal", "lit_flux" }
scene.passes = {
  ms.pass { fragment = "lit_texels.frag", draws = spot, size = size, writes = map },
  ms.pass {
    fragment = "gather.frag",
    reads = { "depth", "normal", table.unpack(map) },
    writes = "bounce", -- the shading adds this to the bounce light
    scale = 0.5,
  },
}

return scene

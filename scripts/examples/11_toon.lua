-- A shading of your own: see toon.frag. Save either file, and the window follows.
local ms = require "moonshadow"

local scene = ms.load_scene("scenes/carousel.lua", { filter = "geometric" })
scene.shading = ms.shading.custom {
  fragment = "toon.frag",
  uniforms = {
    bands = ms.param("bands", 3, { min = 1, max = 8, step = 1, help = "steps of brightness" }),
    rim = ms.param("rim", 0.3, { min = 0, max = 0.6, help = "width of the dark rim" }),
    ink = { 0.01, 0.01, 0.03 },
  },
}

return scene

-- Gouraud shading beside Phong shading, as in figure 6 of Kim's paper: on coarse triangles, highlights that are
-- computed at the vertices smear or vanish.
local ms = require "moonshadow"
local daylight = require "parts.daylight"
local stage = require "stage"

local model = ms.param("model", "", { help = "a model file to show in place of the built-in one" })
local shading = ms.param("shading", "gouraud", { choices = { "gouraud", "phong" } })

local scene = ms.scene { environment = daylight.sky(), shading = ms.shading[shading] {}, background = 0.03 }
scene.camera = ms.camera { position = { 0, 2.4, 5.6 }, target = { 0, 0.7, 0 }, fov = 26 }
daylight.sun(scene, false)
scene:add {
  mesh = (model == "" and stage.teapot(16) or ms.mesh.load(model)):fit(3),
  material = { color = { 0.05, 0.16, 0.4 }, specular = 2, shininess = 64 },
}

return scene

-- The two small scenes of `moonshadow check`.
local ms = require "moonshadow"

local scenes = {}

local LIGHTS = {
  directional = { direction = { 3, -3, -1 } },
  spot = { position = { -3, 4, 1 }, angle = 40 },
  point = { position = { -2, 3, 1 }, intensity = 30 },
}

---A box and a ball on a floor.
---@param kind? "directional"|"spot"|"point" of the light; there is none when absent
---@return ms.Scene scene, any light, ms.Object floor, ms.Object ball
function scenes.yard(kind)
  local scene = ms.scene { ambient = 0.1, background = 0 }
  scene.camera = ms.camera { position = { 2, 3.5, 5 }, target = { 0.3, 0.3, 0 }, fov = 32 }
  local floor = scene:add { mesh = ms.mesh.plane { size = 16, segments = 24 } }
  scene:add {
    mesh = ms.mesh.box(),
    position = { -0.8, 0.5, 0 },
    rotation = { 0, 20, 0 },
    material = { color = { 0.8, 0.3, 0.1 } },
  }
  local ball = scene:add { mesh = ms.mesh.sphere { radius = 0.45, segments = 16 }, position = { 0.5, 0.9, 1 } }
  return scene, kind and scene:add(ms.light[kind](LIGHTS[kind])), floor, ball
end

---A floor, two coloured walls and a box, under a spot light.
---@return ms.Scene scene, ms.Object box
function scenes.corner()
  local scene = ms.scene { ambient = 0, background = 0 }
  scene.camera = ms.camera { position = { 3.3, 2.3, 4.3 }, target = { -0.3, 0.75, -0.2 }, fov = 30 }
  local function add_box(size, position, color)
    return scene:add { mesh = ms.mesh.box { size = size }, position = position, material = { color = color } }
  end
  add_box({ 4, 0.1, 4 }, { 0, -0.05, 0 }, 0.7)
  add_box({ 0.1, 3, 4 }, { -2.05, 1.5, 0 }, { 0.8, 0.1, 0.1 })
  add_box({ 4, 3, 0.1 }, { 0, 1.5, -2.05 }, { 0.1, 0.2, 0.8 })
  scene:add(ms.light.spot { position = { 0.9, 4.6, 3.4 }, target = { -0.6, 0.6, -0.6 }, angle = 32, intensity = 70 })
  return scene, add_box({ 1, 1.4, 1 }, { -0.3, 0.7, -0.3 }, 0.8)
end

return scenes

-- Every choice for every slot of a scene, for the experiment and the test that try them together.
local ms = require "moonshadow"

local slots = {}

local shadows = ms.choices("light.directional", "shadow")
table.insert(shadows, "none")

slots.CHOICES = {
  light = { "directional", "spot", "point" },
  shadow = shadows,
  filter = ms.choices("shadow.map", "filter"),
  indirect = { "none", "vpl" },
  transfer = { "none", "prt" },
  shading = { "phong", "gouraud", "wireframe", "hybrid", "hatching", "custom" },
}

---A custom projection: along a sun, or from a lamp toward the origin.
---@param view ms.ShadowView
---@param is_sun boolean
---@return number[][]
local function projection(view, is_sun)
  local from = is_sun and -view.light.direction:normalized() * 6 or view.light.position
  local ahead = -from:normalized()
  local right = ahead:cross { 0, 1, 0 }:normalized()
  local function row(v, offset) return { v.x, v.y, v.z, offset - v:dot(from) } end
  if is_sun then return { row(right / 3, 0), row(right:cross(ahead) / 3, 0), row(ahead / 8, -1), { 0, 0, 0, 1 } } end
  return { row(right * 2, 0), row(right:cross(ahead) * 2, 0), row(ahead, -2), row(ahead, 0) }
end

---A small scene with one choice in each slot.
---@param case table<string, string> a choice for each name in CHOICES
---@return ms.Scene
function slots.scene(case)
  local scene = ms.scene { camera = { position = { 2, 3, 5 }, target = { 0, 0.4, 0 }, fov = 35 } }
  scene.environment = ms.environment { color = { 0.12, 0.16, 0.24 } }
  scene:add { mesh = ms.mesh.plane { size = 8 } }
  scene:add { mesh = ms.mesh.box(), position = { -0.6, 0.5, 0 }, material = { color = { 0.8, 0.2, 0.1 } } }
  scene:add { mesh = ms.mesh.box { size = 0.6 }, position = { 0.8, 0.7, 0.5 }, rotation = { 30, 0, 30 }, moving = true }

  local is_sun = case.light == "directional"
  local light = scene:add(ms.light[case.light](
    is_sun and { direction = { 3, -4, -2 }, angular_radius = 2 } or { position = { -3, 4, 2 }, radius = 0.2 }
  ))
  light.shadow = case.shadow ~= "none" and ms.shadow[case.shadow] { size = 256, filter = case.filter }
  if case.shadow == "custom" then light.shadow.projection = function(view) return projection(view, is_sun) end end
  if case.indirect == "vpl" then scene.indirect = ms.vpl { count = 24, moving_count = 4 } end
  if case.transfer == "prt" then scene.transfer = ms.prt { samples = 64 } end
  scene.shading = ms.shading[case.shading] {}
  if case.shading == "custom" then
    scene.shading.fragment, scene.shading.uniforms = "examples/toon.frag", { bands = 3, rim = 0, ink = { 0, 0, 0 } }
  end
  return scene
end

return slots

-- Two views inside the grey Sponza, for the benchmarks. MOONSHADOW_DATA must name the public data.
local ms = require "moonshadow"

local sponza = { data = os.getenv "MOONSHADOW_DATA", NAMES = { "atrium", "gallery" } }

sponza.VIEWS = {
  atrium = { position = { -11, 2, 0.6 }, target = { 4, 4.2, -0.6 }, fov = 62, sun = { 0.25, -1, 0.22 }, power = 14 },
  gallery = { position = { 9, 7.2, 4.4 }, target = { -6, 6.2, -1.5 }, fov = 58, sun = { -0.35, -1, 0.4 }, power = 12 },
}
sponza.VIEWS.atrium.albedo, sponza.VIEWS.gallery.albedo = 0.6, 0.5

---@return string path of the model
function sponza.model() return sponza.data .. "/models/sponza/clay.obj" end

---@param name string of the view
---@param moves? { sun: boolean?, camera: boolean? } what moves a little in every frame
---@return ms.Scene
function sponza.scene(name, moves)
  local view = sponza.VIEWS[name]
  local scene = ms.scene { background = 0, camera = { position = view.position, target = view.target, fov = view.fov } }
  scene:add { mesh = ms.mesh.load(sponza.model(), { smooth = 0 }), material = { color = view.albedo } }
  local sun = scene:add(ms.light.directional { direction = view.sun, intensity = view.power })
  if moves then
    function scene:update(time)
      if moves.sun then sun.direction = { view.sun[1] + 0.05 * time, view.sun[2], view.sun[3] } end
      if moves.camera then self.camera.position = { view.position[1] + time, view.position[2], view.position[3] } end
    end
  end
  return scene
end

return sponza

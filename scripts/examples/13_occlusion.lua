-- Screen-space ambient occlusion as two passes of your own. `moonshadow batch` with `--set score=true` prints its
-- error. In the window, press 5 for the sky's light and then T for the truth.
local ms = require "moonshadow"
local stage = require "stage"

local radius = ms.param("radius", 2.5, { min = 0.1, max = 6, step = 0.1, help = "how far a surface can hide the sky" })

local scene = ms.scene { environment = ms.environment { color = { 0.9, 0.95, 1 } } }
scene.camera = ms.camera { position = { 2.6, 3.4, 5.4 }, target = { 0, 0.5, 0 }, fov = 36 }
scene:add { mesh = ms.mesh.plane { size = 100 } }
scene:add { mesh = stage.model(3), material = { color = { 0.8, 0.45, 0.3 } } }
for i = 0, 6 do
  local turn = math.rad(100 + 38 * i)
  scene:add { mesh = ms.mesh.box { size = 0.8 }, position = { 2.3 * math.sin(turn), 0.4, 2.3 * math.cos(turn) } }
end

-- The shading multiplies the sky's light by whatever the last pass writes as `occlusion`.
local uniforms = { radius = radius }
local passes = {
  ms.pass { fragment = "occlusion.frag", reads = { "depth", "normal" }, writes = "noisy", uniforms = uniforms },
  ms.pass { fragment = "smooth.frag", reads = { "noisy", "depth", "normal" }, writes = "occlusion" },
}

if ms.param("score", false, { help = "prints the error with and without the passes" }) then
  local renderer, request = ms.renderer { width = 320, height = 180 }, { output = "environment", bounces = 0 }
  local truth = renderer:trace(scene, request)
  for _, list in ipairs { {}, passes } do
    scene.passes = list
    print(("%d passes: %.1f%%"):format(#list, 100 * ms.compare(renderer:render(scene, request), truth).relative))
  end
end

scene.passes = passes
return scene

-- Uses every public name rightly. It must run, and give no warning in an editor with the shipped definitions.
local ms = require "moonshadow"
local stage = require "stage"

local size = ms.param("side", 64, { choices = stage.SIZES, help = "of the map" })
ms.param("soft", true, { group = "Shadow", hidden = size < 128, note = "Look at the edges." })
for _, view in ipairs(ms.load_views "examples/01_first_scene.lua") do
  print(view.time, view.camera.fov, ms.load_scene("examples/01_first_scene.lua", {}, { view = view.name }))
end
local kept = ms.keep { count = 0 }
local scene = ms.scene { ambient = 0.1, camera = { position = { 0, 4, 9 } }, tone_map = ms.tone_map { curve = "aces" } }
local eye = scene.camera.position
scene.camera = { position = eye + ms.vec3(0, 1, 0) * 2, fov = 40 }
scene.camera = ms.camera { position = -scene.camera.target + { 0, 4, 9 }, target = ms.vec3(0) }
print(ms.version, kept.count, eye.x, eye[2], eye:length(), eye:normalized():dot(eye:cross { 0, 1, 0 }))

local checks = ms.image.new { width = 4, height = 4, pixel = function(x, y) return (x + y) % 2 end }
checks:crop(0, 0, 2, 2):save "checks.png"
local floor = scene:add { mesh = ms.mesh.plane { size = 9 }, material = { texture = ms.image.load "checks.png" } }
local color = floor.material.color
floor.material = ms.material { color = color, roughness = 0.5, metallic = 0 }
floor.material.emission, floor.scale = { 0, 0, 0 }, 1
scene.ambient = 0.1 * scene.background:length()
for i, mesh in ipairs {
  ms.mesh.box { size = 1 },
  ms.mesh.sphere { segments = 8 },
  ms.mesh.cylinder { segments = 8 },
  ms.mesh.torus { segments = 8 },
  ms.mesh.lathe { profile = { { 0, 0 }, { 1, 0.5 }, { 0, 1 } }, segments = 8 },
  ms.mesh.parametric { position = function(u, v) return { u, u * v, v } end, columns = 2, rows = 2 },
  ms.mesh.new { positions = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 } }, indices = { 1, 2, 3 } },
  ms.mesh.load("examples/figure.glb", { textures = false }),
  stage.teapot(4),
} do
  scene:add { mesh = mesh:fit(0.8), parent = floor, position = { i - 5, mesh.bounds.size.y * 0, mesh.triangles * 0 } }
end
local figure = scene:import("examples/figure.glb", { scale = 0.5, lights = false })
local hat = scene:add { mesh = stage.model(0.2), name = "hat", parent = figure, visible = false }
figure:find("hat").position.y = figure.bounds.max.y
scene:remove(scene:add { parent = figure:find "hat" })
function scene:update(time) figure:pose(figure.clips[1].name, time % figure.clips[1].duration) end
function scene:key(event) return event.down and event.name == "a" end
function scene:mouse(event) print(event.x, event.y) end
function scene:draw(canvas)
  local x, y = canvas:project(hat.position)
  if not x or not y then return end
  canvas:rectangle(x, y, canvas:measure "hat", 10, { 1, 0, 0 })
  canvas:circle(x, y, 3, 1)
  canvas:line(0, 0, x, y)
  canvas:triangle(0, 0, x, 0, x, y)
  canvas:text(x, y, "hat")
  canvas:image(checks, x, y)
end

local sun = scene:add(ms.light.directional { direction = { -1, -2, -1 }, shadow = stage.shadow { size = size } })
local spot = scene:add(ms.light.spot { position = { 0, 5, 0 }, angle = 30, shadow = false })
scene:remove(scene:add(ms.light.point { parent = hat }))
spot.angle, sun.direction.x = spot.angle + 1, -0.5
sun.shadow = ms.shadow.cascaded { count = 2, filter = ms.filter { glsl = "examples/exponential.glsl" } }
sun.shadow = ms.shadow.projective { casters = { hat } }
sun.shadow = ms.shadow.custom { projection = function(view) return { { view.camera.aspect, 0, 0, 0 } } end }
sun.shadow = ms.shadow.view_dependent { plane = ms.shadow.plane { height = 0 } }
sun.shadow = ms.shadow.map { size = size, filter = ms.choices("shadow.map", "filter")[1] }
sun.shadow.kernel = 5

local sky = ms.sh.rotate(ms.sh.project(function(direction) return direction.y end, 2), { 0, 90, 0 })
print(ms.sh.evaluate(sky, { 0, 1, 0 }), ms.sh.basis({ 0, 1, 0 })[1])
scene.environment = ms.environment { color = { 0.3, 0.4, 0.6 } }
scene.transfer = ms.prt { bands = 2, cache = false }
scene.transfer = nil
local tam = ms.tam { size = 64 }
tam:save "tam.png"
print(tam:image(1, 0).width, tam.levels)
scene.shading = ms.shading.hatching { tam = tam }
scene.shading = ms.shading.custom { fragment = "examples/toon.frag", uniforms = { tint = ms.vec3(1), map = checks } }
scene.shading = ms.shading.gouraud {}
scene.shading = ms.shading.wireframe {}
scene.shading = ms.shading.hybrid {}
scene.shading = ms.shading.phong {}
scene.passes = { ms.pass { fragment = "examples/contact.frag", reads = { "depth" }, writes = "mine", draws = sun } }
scene.passes = {}
scene.indirect = ms.probes { count = 64 }
scene.indirect = ms.vpl { count = 8, bounces = "all" }
scene.indirect = ms.vpl { count = 8 }

local renderer = ms.renderer { width = 32, height = 18 }
local image = renderer:render(scene, { output = "color", time = 0 })
print(renderer:vpls()[1].flux.x, renderer:vpl_picture("maps").width, renderer:shadow_map(sun):pixel(0, 0))
print(renderer:shadow_tiles(1)[1].corners[1].x, renderer.stats.passes[1].name, renderer.stats.warnings[1])
local errors = ms.compare(image, renderer:trace(scene, { bounces = 1, samples = 4 }), { flip = true })
errors.flip_map:save "flip.png"
local sheet = ms.figure { columns = "Ours", rows = { { images = { image }, insets = { { label = "A" } } } } }
sheet:save "figure.svg"
print(sheet:image().width)
print(renderer:flicker(scene, { output = "shadow", frames = 2 }) * 100)
print(errors.relative + errors.flip + errors.noise, renderer:benchmark(scene, { frames = 1 }).median_ms)

return ms.experiment {
  sweep = { side = { 64 } },
  run = function(case) return { count = #ms.load_scene("examples/01_first_scene.lua").objects + case.side } end,
  plots = { { x = "side", y = "count" } },
}

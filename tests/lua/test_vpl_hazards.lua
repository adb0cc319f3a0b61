-- Bounce light in the scenes that VPLs are known to get wrong.
local ms = require "moonshadow"
local t = require "support"

local INDIRECT = { output = "indirect" }

t.test("a spot aimed into a corner leaves no hot spot and no dark seam", function()
  local scene = ms.scene { camera = { position = { 2, 2, 2 }, target = { 0, 0, 0 }, fov = 20 } }
  scene:add { mesh = ms.mesh.box { size = 6 }, position = { 3, 3, 3 } }
  scene:add(ms.light.spot { position = { 3, 2.5, 2 }, target = { 0, 0, 0 }, angle = 25, intensity = 40 })
  scene.indirect = ms.vpl()
  local renderer = ms.renderer { width = 32, height = 32 }
  local image, truth = renderer:render(scene, INDIRECT), renderer:trace(scene, { output = "indirect", samples = 512 })
  for i = 0, 32 * 32 - 1 do t.near(image:pixel(i % 32, i // 32) / truth:pixel(i % 32, i // 32), 1, 0.2) end
end)

t.test("of two sealed rooms, the unlit one stays dark", function()
  for _, thickness in ipairs { 0.2, 0.02 } do
    local scene = ms.scene { camera = { position = { 3.5, 0.3, 1 }, target = { 0, 0, 0 }, fov = 80 } }
    scene:add { mesh = ms.mesh.box { size = { 8, 3, 4 } } }
    scene:add { mesh = ms.mesh.box { size = { thickness, 3, 4 } } }
    scene:add(ms.light.point { position = { -1.5, 0.5, 0.3 }, intensity = 10 })
    scene.indirect = ms.vpl()
    local renderer = ms.renderer { width = 96, height = 72 }
    local dark = t.mean(renderer:render(scene, INDIRECT))
    scene.camera.position.x = -3.5
    t.below(dark, 0.001 * t.mean(renderer:render(scene, INDIRECT)), "behind a wall of " .. thickness)
  end
end)

t.test("textures colour the bounce, and cut-outs let it through", function()
  local function stripes(x) return x < 4 and 0.9 or 0.1, 0.1, x < 4 and 0.1 or 0.9, 1 end
  local function slot(x) return 0.5, 0.5, 0.5, x < 4 and 0 or 1 end
  local scene = ms.scene { camera = { position = { 0, 1.5, 0.1 }, target = { 0, 2, 0 }, fov = 120 } }
  local square = ms.mesh.plane { size = 4 }
  scene:add { mesh = square, material = { texture = ms.image.new { width = 8, height = 8, pixel = stripes } } }
  local sheet = { mesh = square, position = { 0, 1, 0 }, rotation = { 0, 90, 0 } }
  sheet.material = { texture = ms.image.new { width = 8, height = 8, pixel = slot } }
  scene:add(sheet)
  scene:add { mesh = square, position = { 0, 2, 0 } }
  scene:add(ms.light.spot { position = { 0, 1.8, 0 }, target = { 0, 0, 0 }, angle = 50, intensity = 10 })
  scene.indirect = ms.vpl()
  t.below(t.score(scene, "indirect", 24, 18, 256).relative, 0.1)
end)

t.test("a box on a floor a hundred times as wide keeps its bounce, and the shadows stay sharp", function()
  local scene = ms.scene { camera = { position = { 3, 3, 5 }, target = { 0, 0.5, 0 } } }
  scene:add { mesh = ms.mesh.plane { size = 200 } }
  scene:add { mesh = ms.mesh.box { size = 2 }, position = { 0, 1, 0 }, material = { color = { 0.9, 0.2, 0.1 } } }
  scene:add { mesh = ms.mesh.sphere { radius = 0.4 }, position = { 2, 0.4, 1 }, moving = true }
  scene:add(ms.light.directional { direction = { -1, -1, -0.3 } })
  scene.indirect = ms.vpl()
  t.below(t.score(scene, "indirect", 24, 18, 1024).relative, 0.2)
  t.below(t.score(scene, "shadow", 96, 72).mae, 0.004)
end)

t.test("the picture is the same at any scale, far from the origin, and mirrored", function()
  local renderer = ms.renderer { width = 64, height = 48 }
  local function picture(scale, shift, flip)
    local scene, spot = t.corner()
    local function at(p) return p * scale + ms.vec3(shift, shift, shift) end
    scene.camera.position, scene.camera.target = at(scene.camera.position), at(scene.camera.target)
    spot.position, spot.target, spot.intensity = at(spot.position), at(spot.target), spot.intensity * scale ^ 2
    scene.objects[1].position, scene.objects[1].scale = at(ms.vec3(0, 0, 0)), scale
    local sides = ms.vec3(flip or 1, 1, 1) * scale
    scene:add { mesh = ms.mesh.sphere { radius = 0.4 }, position = at(ms.vec3(0, 1, 1)), scale = sides, moving = true }
    scene.indirect = ms.vpl { count = 64, size = 128 }
    return renderer:render(scene, INDIRECT)
  end
  local plain = picture(1, 0)
  for _, case in ipairs { { 0.001, 0 }, { 1000, 0 }, { 1, 10000 }, { 1, 0, -1 } } do
    t.below(ms.compare(picture(table.unpack(case)), plain).relative, 0.01, table.concat(case, " "))
  end
end)

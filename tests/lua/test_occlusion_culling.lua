-- Leaving out hidden triangles changes no pixel. A new renderer's first frame leaves out none, and is the reference.
local ms = require "moonshadow"
local t = require "support"

local function renderer() return ms.renderer { width = 200, height = 120 } end

-- Moves the scene through some frames. Gives the least shares drawn of the camera's and the light's triangles.
local function walk(scene, frames, move)
  local kept, camera, light = renderer(), 1, 1
  for frame = 1, frames do
    move(frame)
    local fresh = renderer()
    local image, reference = kept:render(scene), fresh:render(scene)
    -- Of two triangles at one depth, as along their shared edge, the first drawn shows.
    t.below(ms.compare(image, reference).relative, 1e-4, "frame " .. frame)
    local own, all = kept.stats, fresh.stats
    camera = math.min(camera, (own.triangles - own.light_triangles) / (all.triangles - all.light_triangles))
    light = math.min(light, own.light_triangles / all.light_triangles)
  end
  return camera, light
end

-- Wavy sheets, one behind another.
local function curtains(light)
  local scene = ms.scene { camera = { position = { 0, 1, 6 }, target = { 0, 1, 0 } } }
  local positions, indices, side = {}, {}, 48
  for i = 0, (side + 1) ^ 2 - 1 do
    local x, y = i % (side + 1), i // (side + 1)
    positions[#positions + 1] = { 4 * x / side - 2, 3 * y / side, 0.1 * math.sin(x) }
    if x < side and y < side then
      for _, step in ipairs { 1, 2, side + 3, 1, side + 3, side + 2 } do
        indices[#indices + 1] = math.tointeger(i + step)
      end
    end
  end
  local sheet = ms.mesh.new { positions = positions, indices = indices }
  scene:add { mesh = ms.mesh.plane { size = 30 } }
  local front = scene:add { mesh = sheet, position = { 0, 0, 2 }, moving = true }
  for i = 1, 4 do scene:add { mesh = sheet, position = { 0.1 * i, 0, 2 - i }, material = { color = 0.2 * i } } end
  return scene, front, scene:add(light)
end

t.test("as the camera, the light and a curtain move, hidden triangles are left out and the picture is whole", function()
  for _, light in ipairs {
    ms.light.directional { direction = { 0.1, -0.3, -1 }, shadow = ms.shadow.map { size = 256, fit = false } },
    ms.light.spot { position = { 0, 2, 9 }, target = { 0, 1, 0 }, shadow = ms.shadow.map { size = 256 } },
  } do
    local scene, front = curtains(light)
    local camera, lit = walk(scene, 9, function(frame)
      front.position = { frame < 5 and 0.01 * frame or 0.4 * frame - 1, 0, 2 }
      scene.camera.position = frame < 8 and { 0.05 * frame, 1, 6 } or { 3, 1, 0.5 }
    end)
    t.below(camera, 0.5)
    t.below(lit, 0.8)
  end
end)

t.test("so it is on a walk through Sponza", function()
  local scene = ms.scene()
  scene:add { mesh = ms.mesh.load(t.data "models/sponza/clay.obj", { smooth = 0 }) }
  local sun = scene:add(ms.light.directional { shadow = ms.shadow.view_dependent { size = 512 } })
  walk(scene, 10, function(frame)
    scene.camera = ms.camera { position = { 2 * frame - 12, 2 + frame // 6 * 5, 0.4 * frame }, target = { 4, 4, -1 } }
    sun.direction = { 0.25, -1, 0.05 * frame }
  end)
end)

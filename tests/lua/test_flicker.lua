-- renderer:flicker
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 96, height = 54 }
local SHADOW = { output = "shadow", frames = 4, time = 0 }

-- Posts that reach past the edges of the view, so that a fitted map follows the camera.
local function posts(shadow)
  local scene = ms.scene { camera = { position = { 0, 4, 4 }, target = { 0, 0, 0 } } }
  scene:add { mesh = ms.mesh.plane { size = 30 } }
  local post = ms.mesh.box { size = { 0.4, 1.5, 0.4 } }
  for i = 0, 48 do scene:add { mesh = post, position = { i % 7 * 3 - 9, 0.75, i // 7 * 3 - 9 } } end
  return scene, scene:add(ms.light.directional { direction = { -1, -1, -0.4 }, shadow = shadow })
end

local function walk(scene, time)
  scene.camera.position, scene.camera.target = { 3 * time, 4, 4 }, { 2 * time, 0, 0 }
end

t.test("under a moving camera a fitted map flickers, and one that holds still or is traced does not", function()
  local scene, sun = posts(ms.shadow.map { size = 128 })
  t.equal(renderer:flicker(scene, SHADOW), 0)
  scene.update = walk
  for _, options in ipairs { SHADOW, { frames = 4, time = 0 } } do
    sun.shadow = ms.shadow.map { size = 128 }
    local fitted = renderer:flicker(scene, options)
    t.above(fitted, 2e-4)
    sun.shadow = ms.shadow.map { size = 128, fit = false }
    t.below(renderer:flicker(scene, options), fitted / 100)
  end
  sun.shadow = ms.shadow.map { size = 128, filter = "traced" }
  t.below(renderer:flicker(scene, SHADOW), 1e-5)
end)

t.test("a pass that dims every other frame by a quarter flickers by a quarter", function()
  local folder = t.folder { ["dim.frag"] = [[
    uniform float level;
    out vec4 shadow;
    void main() { shadow = vec4(level); }]] }
  local scene = ms.scene { camera = { position = { 0, 4, 4 }, target = { 0, 0, 0 } } }
  scene:add { mesh = ms.mesh.plane { size = 30 } }
  scene:add(ms.light.directional {})
  local pass = ms.pass { fragment = folder .. "/dim.frag", writes = "shadow", uniforms = { level = 1 } }
  scene.passes = pass
  function scene.update(_, time)
    walk(scene, time)
    pass.uniforms.level = math.floor(time * 60 + 0.5) % 2 == 0 and 1 or 0.75
  end
  t.near(renderer:flicker(scene, SHADOW), 0.25, 1e-3)
end)

t.test("a shadow that really moves is no flicker, but the steps of a coarse map are", function()
  local scene, sun = posts(ms.shadow.map { filter = "traced" })
  local ball = scene:add { mesh = ms.mesh.sphere { segments = 12 }, moving = true }
  function scene.update(_, time)
    ball.position, sun.direction = { 1.5 + 6 * time, 1.2, 1 }, { -1, -1, -0.4 + 2 * time }
  end
  local exact = renderer:flicker(scene, SHADOW)
  sun.shadow = ms.shadow.map { size = 64, filter = "hard" }
  t.below(exact, 1e-4)
  t.above(renderer:flicker(scene, SHADOW), 3e-3)
end)

t.test("bounce light that brightens with its lamp is steady, and that of changing VPLs is not", function()
  local scene = ms.scene { camera = { position = { 0, 4, 4 }, target = { 0, 0, 0 } }, indirect = ms.vpl { count = 64 } }
  scene:add { mesh = ms.mesh.plane { size = 8 } }
  scene:add { mesh = ms.mesh.box { size = { 8, 4, 0.1 } }, position = { 0, 2, -2 } }
  local sun = scene:add(ms.light.directional { direction = { 0, -1, -1 } })
  local small, options = ms.renderer { width = 48, height = 27 }, { output = "indirect", frames = 3, time = 0 }
  local level = t.mean(small:render(scene, { output = "indirect" }))
  scene.update = walk
  t.below(small:flicker(scene, options), 0.002 * level)
  -- Each frame is brighter by a fifth of the first.
  function scene.update(_, time) sun.intensity = math.pi * (1 + 12 * time) end
  t.below(small:flicker(scene, options), 0.03 * level)
  sun.intensity = math.pi
  function scene.update(_, time) scene.indirect.count = math.floor(time * 60 + 0.5) % 2 == 0 and 64 or 2 end
  t.above(small:flicker(scene, options), 0.1 * level)
end)

t.test("flicker needs two frames and something to see", function()
  t.raises(function() renderer:flicker((posts()), { frames = 1 }) end, "frames")
  local nothing = renderer:flicker(ms.scene {}, { frames = 2 })
  t.equal(nothing ~= nothing, true)
end)

-- The colour under a texture's holes never shows.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 32, height = 32 }

local function bars(hidden)
  local function pixel(x) return table.unpack(x // 4 % 2 == 0 and { 1, 1, 1, 1 } or { hidden, hidden, hidden, 0 }) end
  return ms.image.new { width = 256, height = 256, pixel = pixel }
end

local function from_above(texture, height)
  local scene = ms.scene { ambient = 1, background = 1 }
  scene.camera = ms.camera { position = { 0, 5, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = height }
  local material = { texture = texture }
  return scene, scene:add { mesh = ms.mesh.plane { size = 1 }, material = material, rotation = { 0, 7, 0 } }
end

t.test("white bars over black holes are white, from far and from near, as floats and as bytes", function()
  local path = t.folder() .. "/bars.png"
  bars(0):save(path)
  for _, texture in ipairs { bars(0), path } do
    for _, height in ipairs { 0.8, 0.07 } do
      local scene, sheet = from_above(texture, height)
      t.near({ t.mean(renderer:render(scene)), t.mean(renderer:trace(scene)) }, { 1, 1 }, 1e-3)
      sheet.material.alpha_cutoff = 0 -- with no holes, the hidden colour is half of the surface
      t.near({ t.mean(renderer:render(scene)), t.mean(renderer:trace(scene)) }, { 0.5, 0.5 }, 0.08)
    end
  end
end)

t.test("bounce light does not depend on the colour under holes", function()
  local function bounce(hidden, method)
    local scene, sheet = from_above(bars(hidden), 1)
    sheet.position, sheet.rotation = { 0.5, 0.5, 0 }, { 0, 0, 90 }
    scene:add { mesh = ms.mesh.plane { size = 1 } }
    scene:add(ms.light.directional { direction = { 1, -0.2, 0 } })
    scene.indirect = ms.vpl { count = 32, size = 32 }
    return t.mean(renderer[method](renderer, scene, { output = "indirect", samples = 16 }))
  end
  for _, method in ipairs { "render", "trace" } do t.near(bounce(0, method) / bounce(1, method), 1, 1e-3) end
end)

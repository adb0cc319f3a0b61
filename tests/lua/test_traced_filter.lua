-- The "traced" filter against the ray tracer, where a shadow map alone must fail.
local ms = require "moonshadow"
local t = require "support"

local SHADOW, WIDTH, HEIGHT = { output = "shadow" }, 160, 120

local function yard(light)
  local scene = ms.scene { camera = { position = { 0, 5, 6 }, target = { 0, 0, 0 }, fov = 45 } }
  scene:add { mesh = ms.mesh.plane { size = 12 } }
  return scene, scene:add(light or ms.light.directional { direction = { 0.3, -1, 0.4 } })
end

local function error_with(scene, filter, size, antialias)
  local renderer = ms.renderer { width = WIDTH, height = HEIGHT, antialias = antialias }
  scene.lights[1].shadow = ms.shadow.map { filter = filter, size = size or 128 }
  local truth = renderer:trace(scene, { output = "shadow", samples = 128 })
  return ms.compare(renderer:render(scene, SHADOW), truth).mae, renderer
end

local function is_all_but_exact(scene, what, size)
  t.above(error_with(scene, "hard", size), 0.001, what .. ", by the map alone")
  t.below(error_with(scene, "traced", size), 0.0002, what)
end

t.test("each kind of light has exact shadows, and the map decides most pixels", function()
  for kind, fields in pairs {
    directional = { direction = { 0.3, -1, 0.4 } },
    spot = { position = { -2, 6, -1 }, target = { 0, 0, 0 }, angle = 45 },
    point = { position = { -1, 3, -1 } },
  } do
    local scene = yard(ms.light[kind](fields))
    scene:add { mesh = ms.mesh.box(), position = { -1, 1, 0 }, rotation = { 20, 30, 0 } }
    scene:add { mesh = ms.mesh.sphere { radius = 0.6 }, position = { 1, 0.6, 0 } }
    is_all_but_exact(scene, kind, 48)
    local _, renderer = error_with(scene, "traced", 512)
    t.above(renderer.stats.traced_pixels, 0)
    t.below(renderer.stats.traced_pixels, 0.12 * WIDTH * HEIGHT, kind)
  end
end)

t.test("wires and slits far thinner than a texel are found", function()
  local wires, slits = yard(), yard()
  for i = -6, 6 do
    wires:add { mesh = ms.mesh.box { size = { 0.025, 0.025, 6 } }, position = { 0.47 * i, 1, 0 } }
    slits:add { mesh = ms.mesh.box { size = { 0.445, 0.01, 9 } }, position = { 0.47 * i, 9, -3 } }
  end
  is_all_but_exact(wires, "wires", 32)
  is_all_but_exact(slits, "slits", 32)
end)

t.test("so are holes in a cut-out, and a moving caster", function()
  local scene = yard()
  local holes = ms.image.new {
    width = 64,
    height = 64,
    pixel = function(x, y) return 1, 1, 1, (x % 8 < 2 and y % 8 < 2) and 0 or 1 end,
  }
  local sheet = scene:add {
    mesh = ms.mesh.plane { size = 4 },
    position = { -2, 7, -2 },
    material = { texture = holes },
    moving = true,
  }
  is_all_but_exact(scene, "a cut-out", 16)
  local _, renderer = error_with(scene, "traced")
  sheet.position = { -3, 7, -3 }
  t.below(ms.compare(renderer:render(scene, SHADOW), renderer:trace(scene, SHADOW)).mae, 0.0002, "after a move")
end)

t.test("a light with a radius has the tracer's penumbras, and anti-aliasing its edges", function()
  for _, light in ipairs {
    ms.light.directional { direction = { 0.3, -1, 0.4 }, angular_radius = 6 },
    ms.light.point { position = { -1, 5, -1 }, radius = 0.6 },
  } do
    local scene = yard(light)
    scene:add { mesh = ms.mesh.box(), position = { 0, 2, -1 } }
    t.below(error_with(scene, "traced"), 0.15 * error_with(scene, "hard"))
  end
  local scene = yard()
  scene:add { mesh = ms.mesh.box(), position = { 0, 2, -1 }, rotation = { 0, 20, 0 } }
  t.below(error_with(scene, "traced", 64, 2), 0.0001)
end)

t.test("two lights each have their own rays, in a custom shading too", function()
  local scene = yard()
  scene:add(ms.light.point { position = { 2, 3, 1 }, intensity = 10 })
  scene:add { mesh = ms.mesh.box(), position = { 0, 1, 0 }, rotation = { 20, 30, 0 } }
  for _, light in ipairs(scene.lights) do light.shadow = ms.shadow.map { filter = "traced", size = 32 } end
  local renderer = ms.renderer { width = WIDTH, height = HEIGHT }
  local truth = renderer:trace(scene, { output = "direct" })
  t.below(ms.compare(renderer:render(scene, { output = "direct" }), truth).relative, 0.001)
  local folder = t.folder {
    ["direct.frag"] = [[
      #include "lighting.glsl"
      out vec4 result;
      void main() { result = vec4(direct_light(surface_point()), 1); }
    ]],
  }
  scene.background, scene.shading = 0, ms.shading.custom { fragment = folder .. "/direct.frag" }
  t.below(ms.compare(renderer:render(scene), truth).relative, 0.001)
end)

-- What the numbers of a scene mean, seen in rendered and traced pixels.
local ms = require "moonshadow"
local t = require "support"

local SIDE = 33 -- odd, so that a pixel's centre is the picture's
local MIDDLE = SIDE // 2
local renderer = ms.renderer { width = SIDE, height = SIDE }

-- A scene seen from above, with +x to the right and -z at the top; a unit is a pixel.
local function from_above()
  local scene = ms.scene { ambient = 0, background = 0 }
  scene.camera = ms.camera { position = { 0, 10, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = SIDE }
  return scene
end

local function floor(scene, material)
  return scene:add { mesh = ms.mesh.plane { size = 21 }, material = material }
end

-- Asserts the pixel over the point x, z in both the rendered and the traced image.
local function shows(scene, output, x, z, expected)
  for _, method in ipairs { "render", "trace" } do
    local pixel = { renderer[method](renderer, scene, { output = output }):pixel(MIDDLE + x, MIDDLE + z) }
    for c = 1, 3 do
      local wanted = type(expected) == "table" and expected[c] or expected
      t.near(pixel[c], wanted, 2e-3, ("%s of %s at %d, %d"):format(method, output, x, z))
    end
  end
end

t.test("a matte surface shows its colour times the cosine under the default sun", function()
  local scene = from_above()
  floor(scene, { color = { 1, 0.5, 0.25 } })
  local sun = scene:add(ms.light.directional { direction = { 0, -3, 0 } })
  shows(scene, "color", 0, 0, { 1, 0.5, 0.25 })
  sun.direction, sun.intensity, sun.color = { math.sqrt(3), -1, 0 }, 8 * math.pi, { 1, 1, 0 }
  shows(scene, "direct", 3, 2, { 4, 2, 0 })
end)

t.test("a bulb's irradiance is intensity * cos / distance^2, and a spot's angle is half its cone", function()
  local scene = from_above()
  floor(scene, { color = 1 })
  local point = scene:add(ms.light.point { position = { 0, 4, 0 }, intensity = 50 })
  shows(scene, "direct", 3, 0, 50 * 0.8 / 25 / math.pi)
  scene:remove(point)
  scene:add(ms.light.spot { position = { 0, 4, 0 }, target = { 0, 0, 0 }, intensity = 50, angle = 40, softness = 0 })
  shows(scene, "direct", 3, 0, 50 * 0.8 / 25 / math.pi)
  shows(scene, "direct", 4, 0, 0)
  shows(scene, "shadow", 4, 0, 0)
end)

t.test("the outputs have their stated values on a surface and where there is none", function()
  local scene = from_above()
  scene.background, scene.ambient = { 0.1, 0.2, 0.3 }, 0.5
  floor(scene, { color = 1 }).position = { 0, 2, 0 }
  scene:add(ms.light.directional { direction = { 0, 1, 0 } })
  for output, expected in pairs { color = 0.5, shadow = 0, direct = 0, normal = { 0, 1, 0 }, depth = 8 } do
    shows(scene, output, 5, 5, expected)
  end
  for output, expected in pairs { color = { 0.1, 0.2, 0.3 }, shadow = 1, direct = 0, normal = 0, depth = 0 } do
    shows(scene, output, 15, 15, expected)
  end
end)

t.test("fov is vertical, and depth runs along the view axis", function()
  local scene = from_above()
  scene.camera.height, scene.camera.fov = nil, 90
  scene:add { mesh = ms.mesh.plane { size = 10 } }
  local depth = ms.renderer({ width = 80, height = 40 }):render(scene, { output = "depth" })
  t.near(t.mean(depth, { 30, 10, 20, 20 }), 10, 1e-3)
  t.near(t.mean(depth), 10 * 20 * 20 / (80 * 40), 1e-3)
end)

t.test("an object is scaled, turned about x, y and z, moved, and then carried by its parent", function()
  local scene = from_above()
  local tilted = floor(scene)
  tilted.rotation = { 30, 90, 10 } -- y goes to (0, c, s), to (s, c, 0), and on about z
  shows(scene, "normal", 0, 0, { math.sin(math.rad(20)), math.cos(math.rad(20)), 0 })
  scene:remove(tilted)
  local parent = scene:add { position = { 2, 0, 0 }, rotation = { 0, 90, 0 }, scale = 2 }
  scene:add { mesh = ms.mesh.box {}, parent = parent, position = { 3, 0, 0 }, scale = { 0.1, 3, 0.1 } }
  shows(scene, "depth", 2, -6, 7)
  parent.visible = false
  shows(scene, "depth", 2, -6, 0)
end)

t.test("a long chain of parents adds up its steps", function()
  local scene, link = from_above(), nil
  for _ = 1, 5000 do link = scene:add { parent = link, position = { 0.001, 0.0002, 0 } } end
  scene:add { mesh = ms.mesh.box {}, parent = link }
  shows(scene, "depth", 5, 0, 8.5)
end)

t.test("a surface is two-sided, and its switches decide whether it casts and receives", function()
  local scene = from_above()
  local ground = floor(scene)
  ground.rotation = { 180, 0, 0 }
  local roof = scene:add { mesh = ms.mesh.plane { size = 4 }, position = { -5, 5, 0 } }
  scene:add(ms.light.directional { direction = { 1, -1, 0 } })
  shows(scene, "shadow", 0, 0, 0)
  shows(scene, "shadow", 5, 0, 1)
  for _, switch in ipairs { { roof, "casts_shadow" }, { roof, "visible" }, { ground, "receives_shadow" } } do
    switch[1][switch[2]] = false
    shows(scene, "shadow", 0, 0, 1)
    switch[1][switch[2]] = true
  end
end)

t.test("update is called once for each new time, with the difference", function()
  local scene, calls = from_above(), {}
  function scene:update(time, dt) calls[#calls + 1] = { self == scene, time, dt } end
  renderer:render(scene, { time = 2 })
  renderer:trace(scene, { time = 2 })
  renderer:render(scene)
  renderer:trace(scene, { time = 1.5 })
  t.equal(calls, { { true, 2, 0 }, { true, 1.5, -0.5 } })
  t.above(renderer:benchmark(scene, { frames = 3 }).median_ms, 0)
  t.near(calls[#calls][2], 1.5 + 3 / 60, 1e-9)
  t.near(calls[#calls][3], 1 / 60, 1e-9)
end)

t.test("a frame does not depend on earlier frames", function()
  local scene = from_above()
  floor(scene)
  local box = scene:add { mesh = ms.mesh.box { size = 3 }, position = { 0, 3, 0 } }
  local sun = scene:add(ms.light.directional {})
  renderer:render(scene)
  for _, change in ipairs {
    function() box.position.x = 4 end,
    function() box.material.color.y = 0 end,
    function() box.mesh = ms.mesh.sphere { radius = 2 } end,
    function() sun.direction.x = 1 end,
    function() sun.shadow.size = 32 end,
    function() scene:remove(box) end,
  } do
    change()
    t.equal(ms.compare(renderer:render(scene), ms.renderer({ width = SIDE, height = SIDE }):render(scene)).mae, 0)
  end
end)

t.test("an unlit texel of 128 is 128 in the PNG", function()
  local folder = t.folder { ["grey.pgm"] = "P5 1 1 255\n\128" }
  local scene = from_above()
  scene.ambient = 1
  floor(scene, { texture = folder .. "/grey.pgm" })
  shows(scene, "color", 0, 0, ((128 / 255 + 0.055) / 1.055) ^ 2.4)
  renderer:render(scene):save(folder .. "/out.png")
  t.near(ms.image.load(folder .. "/out.png", { srgb = false }):pixel(MIDDLE, MIDDLE) * 255, 128, 1e-3)
end)

t.test("a texture stands upright on a plane, and an object's material overrides only what it gives", function()
  local folder = t.folder {
    ["quad.obj"] = "mtllib quad.mtl\nusemtl a\nv -9 0 9\nv 9 0 9\nv 0 0 -9\nf 1 2 3\n",
    ["quad.mtl"] = "newmtl a\nKd 0.5 0.25 0.125\n",
  }
  local scene = from_above()
  scene.ambient = 1
  local object = scene:add { mesh = ms.mesh.load(folder .. "/quad.obj"), material = { shininess = 5 } }
  shows(scene, "color", 0, 0, { 0.5, 0.25, 0.125 })
  object.material.color = { 0, 1, 0 }
  shows(scene, "color", 0, 0, { 0, 1, 0 })
  scene:remove(object)
  local quarters = ms.image.new { width = 8, height = 8, pixel = function(x, y) return x // 4, y // 4, 0 end }
  floor(scene, { texture = quarters })
  shows(scene, "color", 5, -5, { 1, 0, 0 })
  shows(scene, "color", -5, 5, { 0, 1, 0 })
end)

t.test("PNG is clamped sRGB, while PFM and HDR are linear and unclamped", function()
  local folder = t.folder()
  local image = ms.image.new { width = 2, height = 2, pixel = function(x, y) return 0.5, 4 * x, y end }
  for _, name in ipairs { "a.png", "a.pfm", "a.hdr" } do image:save(folder .. "/" .. name) end
  t.equal({ ms.image.load(folder .. "/a.pfm"):pixel(1, 0) }, { 0.5, 4, 0, 1 })
  t.equal({ ms.image.load(folder .. "/a.hdr"):pixel(1, 0) }, { 0.5, 4, 0, 1 })
  local r, g, b = ms.image.load(folder .. "/a.png", { srgb = false }):pixel(1, 0)
  t.near({ r * 255, g, b }, { 188, 1, 0 }, 1e-3)
  t.near(ms.image.load(folder .. "/a.png"):pixel(0, 0), 0.5, 0.004)
  t.raises(function() image:save(folder .. "/a.jpg") end, ".exr, .png, .pfm or .hdr")
  t.raises(function() image:pixel(2, 0) end, "from 0 to 1")
end)

t.test("the shadow output is stored linearly", function()
  local scene, path = from_above(), t.folder() .. "/shadow.png"
  scene:add { mesh = ms.mesh.plane { size = 20 } } -- its edge halves a pixel
  scene:add(ms.light.directional { direction = { 0, 1, 0 } })
  ms.renderer({ width = SIDE, height = SIDE, antialias = 2 }):render(scene, { output = "shadow" }):save(path)
  t.near(ms.image.load(path, { srgb = false }):pixel(MIDDLE + 10, MIDDLE), 0.5, 0.003)
end)

t.test("compare gives the errors that their formulas give", function()
  local function grey(value) return ms.image.new { width = 16, height = 16, color = value } end
  local errors = ms.compare(grey(0.5), grey(0.4))
  t.near({ errors.mae, errors.rmse, errors.relative, errors.psnr }, { 0.1, 0.1, 0.25, 20 }, 1e-5)
  t.near(errors.ssim, (2 * 0.5 * 0.4 + 1e-4) / (0.5 ^ 2 + 0.4 ^ 2 + 1e-4), 1e-3)
  t.equal({ errors.map.width, errors.map.height }, { 16, 16 })
  t.raises(function() ms.compare(grey(0), ms.image.new {}) end, "16", "256")
end)

t.test("a scene without lights, objects or a camera gives a picture, and a warning says how", function()
  local scene = ms.scene { background = 0.25 }
  t.near(t.mean(renderer:render(scene)), 0.25, 1e-6)
  scene:add { mesh = ms.mesh.sphere { radius = 500 }, position = { 9000, 0, 0 } }
  t.above(renderer:render(scene):pixel(MIDDLE, MIDDLE), 0.5)
  t.contains(renderer.stats.warnings[1], "no light")
end)

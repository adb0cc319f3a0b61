-- Shadows from inside rooms and under roofs, where leaving out a caster or moving a ray's ends lets light through.
local ms = require "moonshadow"
local t = require "support"

local renderer = ms.renderer { width = 80, height = 60 }
local DIRECT, SHADOW = { output = "direct" }, { output = "shadow" }

local function room(mesh, material)
  local scene = ms.scene { ambient = 0, camera = { position = { 0, 2.5, 3.8 }, target = { 0, 1, -2 }, fov = 80 } }
  scene:add { mesh = mesh or ms.mesh.box { size = { 8, 4, 8 } }, position = { 0, 2, 0 }, material = material }
  return scene
end

local function outside(kind, technique)
  local fields = kind == "directional" and {} or { position = { 3, 10, 3 }, angle = kind == "spot" and 45 or nil }
  fields.shadow = ms.shadow[technique] {}
  return ms.light[kind](fields)
end

t.test("a room of one box keeps out every light that is outside it, but for a cut-out window", function()
  local function pane(x, y) return 0.8, 0.8, 0.8, (x > 5 and x < 10 and y > 5 and y < 10) and 0 or 1 end
  local window = { texture = ms.image.new { width = 16, height = 16, pixel = pane } }
  for _, kind in ipairs { "directional", "spot", "point" } do
    for _, technique in ipairs { "map", "view_dependent", "cascaded", "projective" } do
      local sealed, pierced = room(), room(nil, window)
      sealed:add(outside(kind, technique))
      pierced:add(outside(kind, technique))
      t.equal(t.mean(renderer:render(sealed, DIRECT)), 0)
      local truth = t.mean(renderer:trace(pierced, DIRECT))
      t.above(truth, 0.001)
      t.near(t.mean(renderer:render(pierced, DIRECT)), truth, 0.002)
    end
  end
end)

t.test("a coarse smooth ball has no specks of light where it turns from the sun, inside or outside", function()
  local scene = room(ms.mesh.sphere { radius = 6, segments = 8 })
  local sun = scene:add(ms.light.directional { direction = { 1, -0.5, 0.2 } })
  for _, filter in ipairs(ms.choices("shadow.map", "filter")) do
    sun.shadow, scene.camera.position = ms.shadow.map { size = 128, filter = filter }, { 0, 2.5, 3.8 }
    t.equal(t.mean(renderer:render(scene, DIRECT)), 0)
    scene.camera.position = { 0, 4, 11 }
    local drawn, traced = renderer:render(scene, DIRECT), renderer:trace(scene, DIRECT)
    local specks = 0
    for y = 0, 59 do
      for x = 0, 79 do specks = specks + (traced:pixel(x, y) == 0 and drawn:pixel(x, y) > 0.01 and 1 or 0) end
    end
    t.below(specks, 2, filter .. ": the number of specks")
  end
  scene.objects[1].casts_shadow = false
  t.below(ms.compare(renderer:render(scene, DIRECT), renderer:trace(scene, DIRECT)).relative, 0.002)
end)

t.test("separate treads that tile their bounds are no terrain, and shadow one another", function()
  local positions, indices = {}, {}
  for i = 0, 3 do
    table.move({ { i, i, 0 }, { i, i, 4 }, { i + 1, i, 4 }, { i + 1, i, 0 } }, 1, 4, 4 * i + 1, positions)
    for _, corner in ipairs { 1, 2, 3, 1, 3, 4 } do indices[#indices + 1] = 4 * i + corner end
  end
  local scene = ms.scene { camera = { position = { 2, 9, 2.1 }, target = { 2, 0, 2 }, fov = 30 } }
  scene:add { mesh = ms.mesh.new { positions = positions, indices = indices } }
  scene:add(ms.light.directional { direction = { -1, -2, 0 } })
  local truth = renderer:trace(scene, SHADOW)
  t.below(t.mean(truth), 0.85)
  t.below(ms.compare(renderer:render(scene, SHADOW), truth).mae, 0.01)
end)

t.test("a roof that is wider than the floor casts a projective shadow, and lost shadows give a warning", function()
  local scene = ms.scene { camera = { position = { 0, 2, 6 }, target = { 0, 0, 0 } } }
  local floor = scene:add { mesh = ms.mesh.plane { size = 10 } }
  scene:add { mesh = ms.mesh.plane { size = 14 }, position = { 7, 3, 0 } }
  local sun = scene:add(ms.light.directional { direction = { 0, -1, 0.1 } })
  for _, variant in ipairs { "improved", "published" } do
    sun.shadow = ms.shadow.projective { variant = variant }
    local truth = renderer:trace(scene, SHADOW)
    t.below(ms.compare(renderer:render(scene, SHADOW), truth).mae, 0.01, variant)
    t.equal(renderer.stats.warnings, {})
  end
  local box = scene:add { mesh = ms.mesh.box { size = { 2, 1, 2 } }, position = { 1.5, 0.5, 2 } }
  renderer:render(scene, SHADOW)
  t.contains(renderer.stats.warnings[1], "shadows only the ground")
  floor.mesh, box.visible = ms.mesh.torus { radius = 3 }, false
  renderer:render(scene, SHADOW)
  t.contains(renderer.stats.warnings[1], "gets a plain map")
end)

t.test("a lamp on a ceiling lights the floor as one just under it does, at any scale, place and tilt", function()
  for _, case in ipairs { { 1, 0, 0 }, { 1e-3, 0, 0 }, { 1e3, 0, 0 }, { 1, 1e4, 0 }, { 1, 0, 25 }, { 0.3, 3, 70 } } do
    local scale, shift, tilt = case[1], ms.vec3(case[2]), math.rad(case[3])
    local function at(x, y, z)
      local cos, sin = math.cos(tilt), math.sin(tilt)
      return ms.vec3(x * cos - y * sin, x * sin + y * cos, z) * scale + shift
    end
    local function light(kind, gap, method)
      local scene = ms.scene { ambient = 0, camera = { position = at(0, 2, 3.8), target = at(0, 0, 0) } }
      for _, height in ipairs { 0, 2.5 } do
        scene:add { mesh = ms.mesh.plane(), scale = scale, position = at(0, height, 0), rotation = { 0, 0, case[3] } }
      end
      local target = kind == "spot" and at(0, 0, 0) or nil
      scene:add(ms.light[kind] { position = at(0.3, 2.5 - gap, 0.7), target = target, intensity = 10 * scale ^ 2 })
      return t.mean(renderer[method](renderer, scene, DIRECT))
    end
    for _, kind in ipairs { "spot", "point" } do
      local wanted = light(kind, 0.01, "trace")
      for _, gap in ipairs { 0, 1e-4 } do
        for _, method in ipairs { "render", "trace" } do
          local what = ("%s, %s, gap %g, case %s"):format(kind, method, gap, table.concat(case, " "))
          t.below(math.abs(light(kind, gap, method) / wanted - 1), 0.03, what)
        end
      end
      t.equal(light(kind, -1e-3, "trace") < 1e-6, true)
    end
  end
end)

t.test("the tracer finds the shadow of a sheet just above a wide floor, from near and from far", function()
  for _, distance in ipairs { 5, 5e4 } do
    local fov = math.deg(2 * math.atan(1, distance)) + 0.01
    local scene = ms.scene { camera = { position = { 0, distance, 0 }, target = { 0, 0, 0 }, fov = fov } }
    scene:add { mesh = ms.mesh.plane { size = 1e5 } }
    scene:add { mesh = ms.mesh.plane { size = 40 }, position = { 20.05, 0.01, 0 } }
    scene:add(ms.light.directional { direction = { -1, -0.01, 0 } })
    t.equal(renderer:trace(scene, SHADOW):pixel(38, 30), 0)
    t.equal(renderer:trace(scene, SHADOW):pixel(1, 30), 1)
  end
end)

t.test("shadows inside textured Sponza agree with the tracer", function()
  local scene = ms.scene { camera = { position = { -11, 2, 0.6 }, target = { 4, 4.2, -0.6 }, fov = 62 } }
  scene:add { mesh = ms.mesh.load(t.data "models/sponza/sponza.3ds") }
  local sun = scene:add(ms.light.directional { direction = { 0.25, -1, 0.22 } })
  local truth = renderer:trace(scene, SHADOW)
  for _, technique in ipairs { "map", "view_dependent", "cascaded", "projective" } do
    sun.shadow = ms.shadow[technique] { filter = "hard" }
    t.below(ms.compare(renderer:render(scene, SHADOW), truth).mae, 0.015, technique)
  end
end)

t.test("parallel shadow planes each get a tile for the receivers that are nearest to them", function()
  local scene = ms.scene { camera = { position = { 0, 9, 6 }, target = { 0, 1, 0 } } }
  for _, height in ipairs { 0, 3 } do
    scene:add { mesh = ms.mesh.plane { size = 8 - height }, position = { height, height, 0 } }
    scene:add { mesh = ms.mesh.box(), position = { 1.5 * height - 2, height + 0.5, 0 } }
  end
  local planes = { ms.shadow.plane { height = 0 }, ms.shadow.plane { height = 3 } }
  local sun = scene:add(ms.light.directional { shadow = ms.shadow.view_dependent { plane = planes, filter = "hard" } })
  local image = renderer:render(scene, SHADOW)
  t.equal(#renderer:shadow_tiles(sun), 2)
  t.below(ms.compare(image, renderer:trace(scene, SHADOW)).mae, 0.005)
end)

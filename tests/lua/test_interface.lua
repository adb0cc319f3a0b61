-- The rules that hold for every value of the module. Nothing here draws.
local ms = require "moonshadow"
local t = require "support"

local function xyz(v) return { v.x, v.y, v.z } end

-- Asserts that `body` raises at its own first line, and with these texts.
local function refused(body, ...)
  return t.raises(body, ("test_interface.lua:%d: "):format(debug.getinfo(body, "S").linedefined), ...)
end

t.test("a constructor needs no field, and has the documented defaults", function()
  local sun, spot, point = ms.light.directional {}, ms.light.spot {}, ms.light.point()
  t.near(sun.intensity, math.pi, 1e-12)
  t.equal({ sun.angular_radius, spot.radius, point.radius }, { 0, 0, 0 })
  t.equal(getmetatable(sun.shadow), "ms.shadow.map")
  local scene = ms.scene()
  t.equal(getmetatable(scene.shading), "ms.shading.phong")
  t.equal({ scene.indirect, scene.environment, scene.transfer }, {})
  t.equal({ scene.camera.near, scene.camera.far, scene.camera.height }, {})
  local object = scene:add { mesh = ms.mesh.box {} }
  t.equal(xyz(object.material.specular), { 0, 0, 0 })
  t.equal({ object.visible, object.casts_shadow, object.receives_shadow, object.baked }, { true, true, true, true })
  t.equal(object.moving, false)
  t.equal(ms.renderer({}).antialias, 1)
end)

t.test("fields can be read and assigned later, and nil brings the default back", function()
  local camera = ms.camera { fov = 40, position = { 1, 2, 3 } }
  t.equal({ camera.fov, xyz(camera.position) }, { 40, { 1, 2, 3 } })
  camera.fov, camera.position, camera.far = 20, ms.vec3(4, 5, 6), 100
  t.equal({ camera.fov, xyz(camera.position), camera.far }, { 20, { 4, 5, 6 }, 100 })
  camera.fov, camera.far = nil, nil
  t.equal({ camera.fov, camera.far }, { ms.camera({}).fov })
  local sun, map = ms.light.directional { shadow = false }, ms.shadow.map { size = 64 }
  t.equal(sun.shadow, false)
  sun.shadow = map
  sun.shadow.size = 128
  assert(rawequal(sun.shadow, map) and map.size == 128)
end)

t.test("a field that takes one value or a list reads back as it was given", function()
  local shadow = ms.shadow.view_dependent { plane = ms.shadow.plane { height = 1 } }
  local plane = shadow.plane
  plane.height = 2
  shadow.plane = { plane, ms.shadow.plane {} }
  t.equal({ #shadow.plane, shadow.plane[1].height }, { 2, 2 })
  shadow.plane = "auto"
  t.equal(shadow.plane, "auto")
  refused(function() shadow.plane = { height = 1 } end, "'plane'", "ms.shadow.plane {}")
end)

t.test("an unknown name is an error at the script's line that gives the nearest right one", function()
  local scene = ms.scene()
  local ball = scene:add { mesh = ms.mesh.sphere {} }
  refused(function() ms.camera { postion = { 0, 0, 1 } } end, "'postion'", "did you mean 'position'?")
  refused(function() scene:add { material = { colour = 1 } } end, "'colour'", "did you mean 'color'?")
  refused(function() ball.cast_shadow = false end, "'cast_shadow'", "did you mean 'casts_shadow'?")
  refused(function() return ball.rotaton end, "'rotaton'", "did you mean 'rotation'?")
  refused(function() scene:ad {} end, "'ad'", "did you mean 'add'?")
  refused(function() ms.light.directonal {} end, "'directonal'", "did you mean 'directional'?")
  refused(function() ms.mesh.sphere { raduis = 1 } end, "did you mean 'radius'?")
  refused(function() return ball.mesh.bonds end, "did you mean 'bounds'?")
  refused(function() return ball.mesh.raduis end, "did you mean 'radius'?")
  refused(function() ms.shadow.map { filter = "pfc" } end, "'filter'", '"hard"', 'did you mean "pcf"?')
  refused(function() ms.shadow.map { resolution = 64 } end, "Its fields are:", " size,")
  refused(function() ms.param("a", 1, { choises = {} }) end, "did you mean 'choices'?")
  refused(function() ms.renderer({}):render(scene, { ouptut = "depth" }) end, "did you mean 'output'?")
  refused(function() ms.image.load("a.png", { sRGB = false }) end, "did you mean 'srgb'?")
end)

t.test("a wrong value is an error that names the field, what was expected and what was given", function()
  local scene = ms.scene()
  local ball, sun = scene:add {}, ms.light.directional {}
  refused(function() ms.camera { fov = "50" } end, "'fov'", "a number from", 'the string "50"')
  refused(function() ball.position = { 1, 2 } end, "'position'", "three finite numbers", "{1, 2}")
  refused(function() ball.position = { x = 1, y = 2, z = 3 } end, "'position'", "named fields")
  refused(function() ball.visible = 1 end, "'visible'", "true or false")
  refused(function() ball.mesh = "teapot.obj" end, "'mesh'", "ms.mesh.load")
  refused(function() ball.material.color = { 1, -1, 0 } end, "'color'", "negative")
  refused(function() sun.direction = { 0, 0, 0 } end, "'direction'")
  refused(function() sun.shadow = true end, "'shadow'", "ms.shadow.map", "false")
  refused(function() scene.shading = ms.shadow.map {} end, "'shading'", "ms.shading.gouraud", "not ms.shadow.map")
  refused(function() scene.environment = "sky.hdr" end, "'environment'", "ms.environment")
  refused(function() ball.parent = sun end, "'parent'", "an object")
  refused(function() ms.shadow.map { size = 100.5 } end, "'size'", "whole number")
  refused(function() ms.camera { near = 2, far = 1 } end, "'far'", "'near'")
  refused(function() ms.renderer({}):render() end, "an ms.scene, not nil")
  refused(function() ms.mesh.sphere(1) end, "takes a table")
  refused(function() ms.camera { { 0, 0, 1 } } end, "named fields")
  refused(function() scene.add { mesh = ms.mesh.box {} } end, "scene:add", "colon")
  refused(function() ms.light.spot { angle = 0 } end, "'angle'", "from 0.5 to 89")
  refused(function() ms.light.spot { angle = 120 } end, "'angle'", "from 0.5 to 89")
end)

t.test("NaN and infinity are wrong values, and leave the field as it was", function()
  local light = ms.light.point { position = { 1, 2, 3 }, intensity = 5 }
  for _, bad in ipairs { 0 / 0, math.huge, -math.huge } do
    refused(function() light.intensity = bad end, "'intensity'")
    refused(function() light.position = { 0, bad, 0 } end, "'position'")
    refused(function() light.position.y = bad end, "'position'")
    refused(function() light.color = bad end, "'color'")
    refused(function() ms.vec3(0, bad, 0) end, "finite")
    refused(function() ms.param("p", bad) end, "finite")
  end
  refused(function() light.position = ms.vec3(1) / 0 end, "'position'")
  t.equal({ light.intensity, xyz(light.position) }, { 5, { 1, 2, 3 } })
end)

t.test("zero is kept or refused, and never stands for the default", function()
  t.equal(ms.light.directional({ intensity = 0 }).intensity, 0)
  t.equal(ms.shadow.map({ bias = 0 }).bias, 0)
  t.equal(xyz(ms.scene({ ambient = 0 }).ambient), { 0, 0, 0 })
  refused(function() ms.shadow.map { size = 0 } end, "'size'")
  refused(function() ms.renderer { width = 0 } end, "'width'")
  refused(function() ms.camera { near = 0 } end, "'near'")
  refused(function() ms.mesh.sphere { radius = 0 } end, "'radius'")
  refused(function() ms.mesh.box { size = 0 } end, "'size'")
  refused(function() ms.mesh.box { size = { 1, -1, 1 } } end, "'size'")
end)

t.test("a vector read from a field moves its owner, until the field is assigned", function()
  local scene, start = ms.scene(), { 1, 2, 3 }
  local a, b = scene:add { position = start }, scene:add {}
  a.position.y = 5
  t.equal({ xyz(a.position), start }, { { 1, 5, 3 }, { 1, 2, 3 } })
  b.position = a.position
  b.position[1] = 9
  t.equal({ a.position.x, b.position.x }, { 1, 9 })
  a.position, b.position = b.position, a.position
  t.equal({ a.position.x, b.position.x }, { 9, 1 })
  local home = a.position
  a.position = { 0, 0, 0 }
  t.equal(xyz(home), { 9, 5, 3 })
  local scale = a.scale
  scale.x = 2
  scale.y = 3
  t.equal(xyz(a.scale), { 2, 3, 1 })
end)

t.test("a vector outlives the thing that it was read from", function()
  local position = ms.camera({ position = { 1, 2, 3 } }).position
  collectgarbage()
  position.x = 7
  t.equal(xyz(position), { 7, 2, 3 })
end)

t.test("vectors do arithmetic, also with plain lists", function()
  local v = ms.vec3(1, 2, 2)
  t.equal(xyz(v + { 1, 1, 1 }), { 2, 3, 3 })
  t.equal(xyz({ 1, 1, 1 } - v), { 0, -1, -1 })
  t.equal(xyz(2 * -v / 4), { -0.5, -1, -1 })
  t.equal({ v:length(), v:dot(v), #v, table.unpack(v) }, { 3, 9, 3, 1, 2, 2 })
  t.equal(xyz(ms.vec3(1, 0, 0):cross { 0, 1, 0 }), { 0, 0, 1 })
  t.near(v:normalized():length(), 1, 1e-15)
  t.equal(xyz(ms.vec3():normalized()), { 0, 0, 0 })
  t.equal({ tostring(v), "at " .. v }, { "{1, 2, 2}", "at {1, 2, 2}" })
  assert(v == ms.vec3 { 1, 2, 2 } and v ~= ms.vec3(1))
  refused(function() return v.w end, "x, y, z")
  refused(function() ms.vec3(1, 2) end, "finite number")
  refused(function() ms.vec3(1, 2, 3, 4) end, "three")
end)

t.test("remove takes out an object with its children, and it can be added again", function()
  local scene = ms.scene()
  local parent, other, sun = scene:add {}, scene:add {}, scene:add(ms.light.directional {})
  local child = scene:add { parent = parent }
  scene:add { parent = child }
  scene:add(other)
  t.equal(#scene.objects, 4)
  scene:remove(parent)
  scene:remove(sun)
  assert(#scene.objects == 1 and scene.objects[1] == other and #scene.lights == 0)
  refused(function() scene:remove(parent) end, "not in the scene")
  parent.position = { 1, 0, 0 }
  t.equal(scene:add(parent).position.x, 1)
  refused(function() parent.parent = child end, "its own ancestor")
  refused(function() other.parent = other end, "its own ancestor")
end)

t.test("an object stays in its scene when the script drops it", function()
  local scene = ms.scene()
  scene:add { mesh = ms.mesh.box {}, material = { texture = ms.image.new { width = 3, height = 2 } } }
  collectgarbage()
  t.equal({ scene.objects[1].mesh.triangles, scene.objects[1].material.texture.width }, { 12, 3 })
end)

t.test("failing constructors leave nothing behind", function()
  local function fail_often()
    for _ = 1, 2500 do
      assert(not pcall(ms.mesh.new, { positions = { { 0, 0, 0 }, { 1, 0, 0 }, "corner" } }))
      assert(not pcall(ms.light.spot, { shadow = ms.shadow.map {}, angle = 0 }))
    end
    collectgarbage()
    collectgarbage()
    return collectgarbage "count"
  end
  local before = fail_often()
  t.below(fail_often() - before, 50, "the growth in kilobytes")
end)

t.test("a parameter's declaration is checked", function()
  t.equal({ ms.param("n", 3, { min = 1, max = 5, step = 1, help = "a count" }), ms.param("on", false) }, { 3, false })
  refused(function() ms.param("n", 9, { min = 1, max = 5 }) end, "the default of the parameter 'n'", "from 1 to 5")
  refused(function() ms.param("n", 3, { choices = { 1, 2 } }) end, "one of 1, 2")
  refused(function() ms.param("n", 3, { min = 5, max = 1 }) end, "'max'", "'min'")
  refused(function() ms.param("n", 3, { choices = {} }) end, "'choices'")
  refused(function() ms.param("n", 3, { choices = { 3, {} } }) end, "'choices'")
  refused(function() ms.param("s", "a", { min = 1 }) end, "'min'", "number")
  refused(function() ms.param "n" end, "the default")
  refused(function() ms.param(3, 3) end, "name")
end)

t.test("the library is private, and a script's globals cannot break it", function()
  refused(function() require "moonshadow.core" end, "private")
  local kept = _G.type
  _G.type = "spot"
  local ok, value = pcall(ms.param, "after", 2)
  _G.type = kept
  t.equal({ ok, value }, { true, 2 })
end)

t.test("adding a removed parent again brings back the children that are still its own", function()
  local scene = ms.scene()
  local parent = scene:add {}
  local child, other = scene:add { parent = parent }, scene:add { parent = parent }
  scene:add { parent = child }
  scene:remove(parent)
  other.parent = nil
  collectgarbage()
  scene:add(parent)
  t.equal(#scene.objects, 3)
  assert(scene.objects[2] == child and scene.objects[3].parent == child)
end)

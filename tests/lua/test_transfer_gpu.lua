-- The bake that stays on the GPU, and drawing a transfer within the limits of OpenGL 3.3.
local ms = require "moonshadow"
local sky = require "sky_support"
local t = require "support"

local UP = { 0, 1, 0 }

-- Static objects, and a moving bowl that is turned and mirrored, under a smooth sky and a coloured sun.
local function lopsided(fields)
  fields.extra_vertices = 0
  local scene = sky.still_life(fields)
  scene.environment.lights = { ms.light.directional { direction = { 1, -1, -0.4 }, color = { 1, 0.5, 0.2 } } }
  local bowl = scene:add { mesh = sky.cavity(0.2), position = { 0, 1.2, 1 }, rotation = { 40, 25, -30 }, moving = true }
  bowl.scale = { -0.4, 0.4, 0.4 }
  return scene
end

t.test("hemicubes keep their coefficients on the GPU, and give the light that rays give", function()
  for _, bands in ipairs { 1, 3, 8 } do
    local images, renderer = {}, sky.renderer()
    for _, method in ipairs { "rays", "hemicube" } do
      local scene = lopsided { method = method, bands = bands, samples = 1000 }
      sky.light(renderer, scene)
      scene.environment.rotation = { 0, 70, 20 }
      images[method] = sky.light(renderer, scene)
      t.equal({ renderer.stats.transfer.on_gpu, sky.ran(renderer, "bake") }, { method == "hemicube", false })
    end
    t.below(ms.compare(images.hemicube, images.rays).relative, 0.012, bands .. " bands")
  end
end)

t.test("a bake that was saved from the GPU goes back there, and gives the same image", function()
  local path, images = t.folder() .. "/a.prt", {}
  for run = 1, 2 do
    local renderer = sky.renderer()
    images[run] = sky.light(renderer, lopsided { method = "hemicube", bands = 3, samples = 100, cache = path })
    t.equal({ renderer.stats.transfer.on_gpu, sky.ran(renderer, "bake") }, { true, run == 1 })
  end
  t.equal(ms.compare(images[1], images[2]).mae, 0)
end)

t.test("hemicubes tell a vertex inside a solid from one that is only covered", function()
  for _, case in ipairs { { 0, 1, 1 }, { 0, -1, 1 }, { 0.028, 1, 0.5 } } do
    local height, mirror, expected = table.unpack(case)
    local scene = sky.scene { method = "hemicube", extra_vertices = 0 }
    scene:add { mesh = ms.mesh.plane { size = 4, segments = 2 }, material = { color = 1 } }
    local pebble = scene:add { mesh = ms.mesh.box { size = 0.05 }, position = { 0, height, 0 }, baked = false }
    pebble.scale = { 10 * mirror, 1, 10 }
    t.near(sky.at(sky.probe(), scene, { 1, 0, 0 }, UP), expected, 0.005) -- halfway to the next vertex
  end
end)

t.test("a bake by hemicubes never calls Embree, even to subdivide", function()
  local folder = t.folder {
    ["scene.lua"] = [[
      local ms = require "moonshadow"
      local scene = ms.scene { environment = ms.environment {} }
      scene.transfer = ms.prt { method = ms.param("method", "rays"), samples = 50, extra_vertices = 30, cache = false }
      scene:add { mesh = ms.mesh.plane { size = 4 } }
      scene:add { mesh = ms.mesh.box {} }
      return scene
    ]],
  }
  -- The dynamic linker names each function of a library when it is first called, or at the start if it binds early.
  local function functions_bound(arguments)
    local command = "LD_DEBUG=bindings %s %s 2>&1 | grep -c 'symbol .rtcNewScene'"
    return tonumber(t.shell(folder, command:format(t.quote(t.program), arguments)).out)
  end
  local idle, render = functions_bound "--version", "render scene.lua --size 8x8 -o a.png --set method="
  t.equal(functions_bound(render .. "hemicube"), idle)
  assert(t.read(folder .. "/a.png"))
  t.above(functions_bound(render .. "rays"), 0)
end)

t.test("the stats count a bake's memory", function()
  local scene, renderer = sky.scene { bands = 3, extra_vertices = 0, samples = 16 }, sky.probe()
  scene:add { mesh = ms.mesh.plane { segments = 3 } }
  sky.light(renderer, scene)
  local stats = renderer.stats.transfer
  t.equal({ stats.vertices, stats.coefficient_bytes }, { 16, 16 * 2 * 9 * 2 })
  t.near(stats.light_bytes, 16 * 2 * 16, 32)
  t.above(stats.mesh_bytes, 16 * 24 + 18 * 12)
end)

t.test("more vertices than a buffer texture holds are drawn on a driver with the least limits", function()
  local folder = t.folder {
    ["scene.lua"] = [[
      local ms = require "moonshadow"
      local scene = ms.scene { environment = ms.environment {} }
      scene.camera = ms.camera { position = { 0, 0.5, 0 }, target = { 0, 0, 0 }, height = 0.001, near = 0.1, far = 1 }
      scene.transfer = ms.prt { samples = 1000, bands = 1, extra_vertices = 0, cache = false }
      scene:add { mesh = ms.mesh.plane { size = 1, segments = 182 }, position = { 100, 5, 0 }, moving = true }
      scene:add { mesh = ms.mesh.plane { size = 0.01 }, material = { color = 1 } }
      scene:add { mesh = ms.mesh.plane { size = 2 }, position = { 0, 1, 0 }, baked = false }
      return scene
    ]],
  }
  local command = "GALLIUM_DRIVER=softpipe %s render scene.lua --size 4x4 -o a.pfm"
  local run = t.shell(folder, command:format(t.quote(t.program)))
  t.equal(run.status, 0, run.err)
  local form_factor = 4 / math.pi / math.sqrt(2) * math.atan(1 / math.sqrt(2))
  t.near(t.mean(ms.image.load(folder .. "/a.pfm")), 1 - form_factor, 0.02)
end)

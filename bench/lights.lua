-- Frame time in the textured Sponza at 1280x720: with 1, 8 and 16 moving lights that cast shadows, and with ten copies
-- of the building of which one is in view. MOONSHADOW_DATA must name the public data.
local ms = require "moonshadow"
local sponza = require "parts.sponza"

if not sponza.data then return print "MOONSHADOW_DATA is not set, so the lights in Sponza are skipped." end

local frames = ms.param("frames", 9, { min = 1, max = 100, step = 1, help = "timed for each figure" })

local CASES = {
  ["1 light"] = { lights = 1, copies = 1 },
  ["8 lights"] = { lights = 8, copies = 1 },
  ["16 lights"] = { lights = 16, copies = 1 },
  ["nine more behind the camera"] = { lights = 1, copies = 10, way = -1 },
  ["nine more behind the walls"] = { lights = 1, copies = 10, way = 1 },
}

---The sun, and a row of spot lights down the atrium. All of them move, so every map is drawn in every frame.
---@return ms.Scene
local function scene_of(case, filter)
  local view = sponza.VIEWS.atrium
  local scene = ms.scene { camera = { position = view.position, target = view.target, fov = view.fov } }
  local mesh = ms.mesh.load(sponza.data .. "/models/sponza/sponza.3ds")
  scene:add { mesh = mesh }
  for copy = 0, case.copies - 2 do
    scene:add { mesh = mesh, position = { case.way * (copy % 3 + 1) * 45, 0, (copy // 3 - 1) * 25 } }
  end
  local shadow = ms.shadow.view_dependent { filter = filter }
  local sun, spots = scene:add(ms.light.directional { intensity = 6, shadow = shadow }), {}
  for i = 1, case.lights - 1 do
    local x = -10 + 22 * i / case.lights
    local map = ms.shadow.map { filter = filter }
    spots[i] = scene:add(ms.light.spot { position = { x, 5, 0 }, angle = 25, intensity = 30, shadow = map })
  end
  function scene:update(time)
    sun.direction = { view.sun[1] + 0.05 * time, view.sun[2], view.sun[3] }
    for i, spot in ipairs(spots) do spot.target = { spot.position.x + time, 1, i % 2 * 6 - 3 } end
  end
  return scene
end

return ms.experiment {
  name = "lights",
  sweep = {
    scene = { "1 light", "8 lights", "16 lights", "nine more behind the camera", "nine more behind the walls" },
    filter = { "hard", "pcf" },
  },
  run = function(case)
    local renderer = ms.renderer { width = 1280, height = 720 }
    local time = renderer:benchmark(scene_of(CASES[case.scene], case.filter), { frames = frames }).median_ms
    print(("%-28s %-5s %6.1f ms, %d triangles"):format(case.scene, case.filter, time, renderer.stats.triangles))
    return { ms = time, triangles = renderer.stats.triangles }
  end,
}

-- What animation costs: the Fox standing still and running in Sponza, and 10 and 100 foxes.
--     MOONSHADOW_DATA=FOLDER build/bin/moonshadow batch bench/foxes.lua
local ms = require "moonshadow"

local data = os.getenv "MOONSHADOW_DATA"
if not data then return print "MOONSHADOW_DATA is not set, so this is skipped: it needs the Fox and Sponza." end
local FOX, FOX_VERTICES = data .. "/gltf-scenes/Fox.glb", 1728
local frames = ms.param("frames", 10, { min = 1, max = 1000, step = 1 })
local sponza = ms.mesh.load(data .. "/models/sponza/clay.obj")

---@return ms.Scene, ms.Object[] foxes
local function build(count, running)
  local scene, foxes = ms.scene {}, {}
  scene.camera = ms.camera { position = { -11, 2, 0.6 }, target = { 4, 1, -0.6 }, fov = 62 }
  scene:add { mesh = sponza }
  scene:add(ms.light.directional { direction = { 0.25, -1, 0.22 }, intensity = 14 })
  for i = 0, count - 1 do
    local position = { -7 + 0.8 * (i // 5), 0, 0.6 * ((i + 2) % 5 - 2) }
    foxes[i + 1] = scene:import(FOX, { scale = 0.008, position = position })
  end
  function scene.update(_, time)
    for i, fox in ipairs(running and foxes or {}) do fox:pose("Run", (time + 0.1 * i) % fox.clips[3].duration) end
  end
  return scene, foxes
end

-- Reading the bounds of a posed mesh makes the engine deform it, as a frame would.
local function posing_ms(foxes)
  local bodies, least, rounds = {}, math.huge, 200 // #foxes
  for i, fox in ipairs(foxes) do bodies[i] = fox:find "fox" end
  for _ = 1, 5 do
    local start = os.clock()
    for round = 1, rounds do
      for i, fox in ipairs(foxes) do
        fox:pose("Run", round / (rounds + 1))
        assert(bodies[i].bounds)
      end
    end
    least = math.min(least, (os.clock() - start) / rounds)
  end
  return 1000 * least
end

print(("%-16s %9s %10s %12s"):format("", "frame ms", "posing ms", "ns a vertex"))
for _, case in ipairs { { 1, false }, { 1, true }, { 10, true }, { 100, true } } do
  local count, running = table.unpack(case)
  local scene, foxes = build(count, running)
  local frame = ms.renderer { width = 640, height = 360 }:benchmark(scene, { frames = frames }).median_ms
  local posing = running and posing_ms(foxes) or 0
  local name = count .. (running and " running" or " standing")
  print(("%-16s %9.1f %10.3f %12.1f"):format(name, frame, posing, 1e6 * posing / count / FOX_VERTICES))
end
print "Targets: at most 50 ns for each of the file's vertices, and time that grows no faster than the foxes."

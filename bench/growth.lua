-- Whether cost grows no faster than the work: objects, lights and VPLs, at a usual number and at many times that.
local ms = require "moonshadow"

local function frame_ms(scene, frames, width)
  return ms.renderer { width = width, height = width * 9 // 16 }:benchmark(scene, { frames = frames }).median_ms
end

local WORK = {}

function WORK.objects(count)
  local scene, cube, objects = ms.scene { camera = { position = { 0, 60, 90 } } }, ms.mesh.box(), {}
  local side = math.ceil(math.sqrt(count))
  scene:add { mesh = ms.mesh.plane { size = 120 } }
  scene:add(ms.light.directional {})
  for i = 1, count do objects[i] = scene:add { mesh = cube, scale = 50 / side, moving = true } end
  function scene.update(_, time)
    for i, object in ipairs(objects) do
      object.position = { (i % side / side - 0.5) * 100, 3 + math.sin(i + time), (i // side / side - 0.5) * 100 }
    end
  end
  return frame_ms(scene, 20, 1280)
end

function WORK.lights(count)
  local scene = ms.load_scene("scenes/model.lua", { technique = "map", filter = "pcf" })
  scene:remove(scene.lights[1])
  for _ = 1, count do scene:add(ms.light.spot { intensity = 150 / count }) end
  function scene:update(time)
    for i, light in ipairs(self.lights) do light.position = { 5 * math.cos(i + time), 6, 5 * math.sin(i + time) } end
  end
  return frame_ms(scene, 15, 1280)
end

function WORK.vpls(count)
  local scene = ms.load_scene("scenes/corner.lua")
  scene.indirect = ms.vpl { count = count }
  return frame_ms(scene, 10, 640)
end

local COUNTS = { objects = { 1000, 10000 }, lights = { 1, 8 }, vpls = { 256, 2560 } }

return ms.experiment {
  name = "growth",
  sweep = { work = { "objects", "lights", "vpls" } },
  run = function(case)
    local counts, times = COUNTS[case.work], {}
    for i, count in ipairs(counts) do
      times[i] = WORK[case.work](count)
      print(("%6d %-8s %7.1f ms a frame"):format(count, case.work, times[i]))
    end
    print(("       %g times the work takes %.1f times as long"):format(counts[2] / counts[1], times[2] / times[1]))
    return { usual_ms = times[1], large_ms = times[2], work_ratio = counts[2] / counts[1], ratio = times[2] / times[1] }
  end,
}

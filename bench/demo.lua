-- How soon the demo has its first picture, and how fast it then runs at 960x540.
local ms = require "moonshadow"

local start = os.clock()
local scene, renderer = ms.load_scene "scenes/demo.lua", ms.renderer { width = 960, height = 540 }
renderer:render(scene)
print(("first picture: %.1f s of processor time (target: 3 s on two cores)"):format(os.clock() - start))

local function measure(what)
  local FRAMES, before = 20, os.clock()
  local median = renderer:benchmark(scene, { frames = FRAMES }).median_ms
  local processor = 1000 * (os.clock() - before) / (FRAMES + 1)
  print(("%s: %.0f ms a frame, and %.0f ms of processor time"):format(what, median, processor))
end

measure "as it opens (target: 67 ms)"
local update = assert(scene.update)
function scene:update(time, dt)
  update(self, time, dt)
  self.camera.position.x = -1.6 + 0.1 * time
end
measure "with a moving camera, at full size"

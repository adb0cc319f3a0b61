-- Nothing piles up in a window that runs for long.
local Desktop = require "desktop"
local live = require "live"
local t = require "support"

local desktop <close> = Desktop.new()
-- The sanitizer would hold freed memory back.
desktop.environment = ("%s ASAN_OPTIONS=%s:quarantine_size_mb=1"):format(desktop.environment, os.getenv "ASAN_OPTIONS")

local RUN = "scene.lua --size 64x48 --antialias 1"

-- The count of OpenGL objects is not public.
local OBJECTS = 'debug.getregistry()["moonshadow.modules"]["moonshadow.core"].driver().objects'

t.test("200 reloads, half of them failing, leave memory and OpenGL objects flat", function()
  local body = ([[
    print("objects " .. %s)
    scene.lights[1].shadow = ms.shadow.map { size = 256 }
    scene:add { mesh = ms.mesh.box {}, material = { texture = ms.image.new { width = 128, height = 128 } } }
    scene:add { mesh = ms.mesh.plane {} }
  ]]):format(OBJECTS)
  local failures = { "local = 1", "error 'early'", "function scene:draw() error 'late' end" }
  local program <close> = desktop:open({ ["scene.lua"] = live.script("0", body) }, RUN)
  local memory, objects = {}, {}
  for i = 1, 100 do
    program:save("scene.lua", live.script("0", body .. failures[i % 3 + 1]), "moonshadow: scene.lua:8:")
    objects[i] = program:save("scene.lua", live.script(i / 100, body)):match "objects (%d+)"
    memory[i] = program:memory()
  end
  t.equal(objects[100], objects[10])
  -- One guest that stayed would hold more than 1 MB.
  t.below(memory[100] - memory[30], 12, "the growth in MB over 140 reloads")
end)

t.test("an image made in every frame takes bounded memory, and an object outlives its handle", function()
  local program <close> = desktop:open({
    ["scene.lua"] = live.script("0", [[
      scene:add { mesh = ms.mesh.box {}, material = { color = 0, emission = { 1, 0, 0 } } }
      local frames = 0
      function scene:update() end
      function scene:draw(canvas)
        canvas:image(ms.image.new { width = 256, height = 256 }, 0, 0, 4)
        for _ = 1, 100 do assert(not pcall(ms.light.spot, { shadow = ms.shadow.map {}, angle = 120 })) end
        frames = frames + 1
        if frames % 50 == 0 then print(("frame %d."):format(frames)) end
      end]]),
  }, RUN)
  local memory = {}
  for i, frame in ipairs { "frame 50.", "frame 150." } do
    program:wait(frame, function() return program:count(frame) > 0 end)
    memory[i] = program:memory()
  end
  t.below(memory[2] - memory[1], 25, "the growth in MB over 100 images of 1 MB and 10,000 failing calls")
  desktop:sees(32, 24, { 255, 0, 0 })
end)

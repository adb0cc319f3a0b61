-- The real window under Xvfb: reloading, errors, the camera, the clock, and what desktops do to windows.
local Desktop = require "desktop"
local live = require "live"
local ms = require "moonshadow"
local t = require "support"

local desktop <close> = Desktop.new()
local level, RED, ERROR_CARD = Desktop.level, { 255, 0, 0 }, { 0x2b, 0x12, 0x15 }

local function open(script, arguments)
  return desktop:open({ ["scene.lua"] = script }, arguments or "run scene.lua --size 320x240")
end

local function error_is_shown()
  return desktop:count({ 0, 172, 320, 4 }, ERROR_CARD) > 400
end

-- A red square, one unit or 60 pixels wide, in the middle of the window.
local SQUARE = [[
scene.camera = ms.camera { position = { 0, 0, 5 }, target = { 0, 0, 0 }, height = 4 }
local square = scene:add { mesh = ms.mesh.box {}, material = { color = 0, emission = { 1, 0, 0 } }, moving = true }
]]

t.test("edit, see the change, break the script, see the error, mend it", function()
  local program <close> = open(live.script "0.2", "scene.lua --size 320x240")
  desktop:sees(160, 20, level(0.2))
  t.contains(program:save("scene.lua", live.script "0.6"), "reloaded scene.lua\n")
  desktop:sees(160, 20, level(0.6))
  program:save("scene.lua", live.script("0.9", "scene.ambiant = 1"), "scene.lua:4: ")
  program:wait("the error", error_is_shown)
  desktop:sees(160, 20, level(0.6))
  program:save("scene.lua", live.script "0.4")
  desktop:sees(160, 174, level(0.4))
  assert(not error_is_shown())
end)

t.test("an endless loop in a later update leaves the last picture, and the next save recovers", function()
  local loops = "function scene:update(time)\n  while time > 0 do self.background = 1 end\nend"
  local program <close> = open(live.script("0.2", loops))
  program:wait("the stop", function() return program:log():find "scene.lua:5: the script was stopped" end)
  program:wait("the error", error_is_shown)
  desktop:sees(160, 20, level(0.2))
  program:save("scene.lua", live.script "0.4")
  desktop:sees(160, 174, level(0.4))
end)

t.test("a script that is broken from the start opens with its error", function()
  local program <close> = open "return {"
  program:wait("the error", error_is_shown)
  program:save("scene.lua", live.script "0.4")
  desktop:sees(160, 174, level(0.4))
end)

t.test("the mouse pans, zooms and orbits, and that camera outlives a reload until the script's is edited", function()
  local program <close> = open(live.script("0.1", SQUARE))
  desktop:sees(160, 120, RED)
  desktop:xdotool "mousemove 100 120 mousedown 3 mousemove 200 120 mouseup 3"
  desktop:sees(260, 120, RED)
  desktop:sees(160, 120, level(0.1))
  program:save("scene.lua", live.script("0.3", SQUARE))
  desktop:sees(160, 120, level(0.3))
  desktop:sees(260, 120, RED)
  desktop:xdotool "key c mousemove 160 120 click 4"
  desktop:sees(192, 120, RED)
  t.contains(desktop:settings(), "position = { 0, 0, 5 }, target = { 0, 0, 0 }, height = 3.52")
  desktop:xdotool "mousemove 300 120 mousedown 1 mousemove 200 120 mouseup 1"
  local x, y, z = desktop:settings():match "position = { (.-), (.-), (.-) }"
  t.near(ms.vec3(tonumber(x), tonumber(y), tonumber(z)):length(), 5, 1e-4)
  t.above(tonumber(x), 2, "x after a drag to the left")
  program:save("scene.lua", live.script("0.3", SQUARE:gsub("height = 4", "height = 8")))
  t.contains(desktop:settings(), "position = { 0, 0, 5 }, target = { 0, 0, 0 }, height = 8")
end)

t.test("the clock pauses, steps, and outlives a reload", function()
  local tells = "function scene:update(time) print(('at %.0f/60'):format(60 * time)) end"
  local program <close> = open(live.script("0.1", tells))
  program:wait("the clock to run", function() return program:log():find "at [1-9]" end)
  program:after(function() desktop:xdotool "key Home shift+period period period comma" end, "at 11/60")
  t.contains(program:save("scene.lua", live.script("0.2", tells)), "at 11/60\nreloaded")
  t.equal(desktop:settings():find "at ", nil)
  program:after(function() desktop:xdotool "key space" end, "at ")
end)

t.test("an unlit texel of 128 is 128 in the window and in the screenshot", function()
  local textured = SQUARE .. [[
    square.material, scene.ambient, scene.lights[1].intensity = { texture = "grey.png" }, 1, 0]]
  local grey = desktop:shell "convert -size 2x2 'xc:gray(128)' png:-"
  local program <close> = desktop:open({ ["scene.lua"] = live.script("0", textured), ["grey.png"] = grey },
    "run scene.lua --size 320x240")
  desktop:sees(160, 120, 128)
  t.equal(desktop:count({ 150, 110, 20, 20 }, { 128, 128, 128 }), 400)
  program:after(function() desktop:xdotool "key s s" end, "saved scene-002.png")
  local saved = ms.image.load(program.folder .. "/scene-001.png", { srgb = false })
  t.equal({ saved.width, saved.height }, { 320, 240 })
  t.near(255 * saved:pixel(160, 120), 128, 0.01)
end)

t.test("a window whose scene does not change draws nothing, although its update runs", function()
  local counts = SQUARE .. [[
    local updates = 0
    function scene:update()
      square.position.x, updates = 0, updates + 1
      if updates % 20 == 0 then print(("after %d updates"):format(updates)) end
    end]]
  local program <close> = open(live.script("0.1", counts))
  program:wait("it to settle", function() return program:log():find "after 40 updates" end)
  -- A mark made straight in the frame buffer lasts only until the window is drawn again.
  desktop:scribble(100, 100)
  program:after(function() end, "after ")
  program:after(function() end, "after ")
  assert(desktop:is(100, 100, 255), "it drew again")
  desktop:xdotool "key Tab Tab"
  desktop:sees(100, 100, level(0.1))
end)

t.test("a slow scene's edges become as smooth as its screenshot's once it is still", function()
  local program <close> = open(live.script("0", SQUARE .. "square.position.x = 1 / 120"))
  desktop:sees(190, 120, { level(0.5), 0, 0 }) -- the edge halves this pixel
  program:after(function() desktop:xdotool "key s" end, "saved")
  t.near(ms.image.load(program.folder .. "/scene-001.png"):pixel(190, 120), 0.5, 0.01)
end)

t.test("a long bake shows its progress, Esc stops it, and the next save recovers", function()
  local program <close> = open(live.script "0.2")
  program:after(function()
    t.write(program.folder .. "/scene.lua", live.script("0.9", [[
      scene.environment, scene.transfer = ms.environment {}, ms.prt { samples = 100000, cache = false }
      scene:add { mesh = ms.mesh.torus { segments = 200 } }]]))
    program:wait("the bar", function() return not desktop:is(160, 133, level(0.2)) end)
    desktop:sees(160, 20, level(0.2))
    desktop:xdotool "key Escape"
  end, "was stopped")
  program:save("scene.lua", live.script "0.4")
  desktop:sees(160, 133, level(0.4))
end)

t.test("Ctrl+Q ends it with status 0, or 1 if it never had a picture", function()
  for script, status in pairs { [live.script "0"] = 0, ["return 1"] = 1 } do
    local command = ("sh -c %s"):format(t.quote(t.quote(t.program) .. " scene.lua --size 64x64; echo status $?"))
    local folder = t.folder { ["scene.lua"] = script }
    local process <close> = t.start(folder, ("env %s %s"):format(desktop.environment, command))
    t.eventually("the window", function() return process.log():find "scene.lua" end)
    desktop:xdotool "mousemove 5 5 key ctrl+q"
    t.equal(t.eventually("the end", function() return process.log():match "status (%d+)" end), tostring(status))
  end
end)

t.test("without a display or a driver, the message says what to do", function()
  local folder = t.folder { ["scene.lua"] = live.script "0" }
  local blind = t.run(folder, "run scene.lua")
  t.equal(blind.status, 1)
  t.contains(blind.err, "moonshadow render SCENE -o FILE.png")
  -- Debian 12's GLFW has X11 alone. A later one finds no compositor of this name.
  local wayland = t.shell(folder, ("XDG_RUNTIME_DIR=$PWD WAYLAND_DISPLAY=none %s scene.lua"):format(t.quote(t.program)))
  local has_x11_alone = t.shell(folder, "pkg-config --atleast-version=3.4 glfw3").status ~= 0
  t.equal(wayland.err:find("apt install libglfw3-wayland", 1, true) ~= nil, has_x11_alone, wayland.err)
  local hidden = "GALLIUM_DRIVER=none LIBGL_DRIVERS_PATH=. __EGL_VENDOR_LIBRARY_DIRS=. __GLX_VENDOR_LIBRARY_NAME=mesa"
  local without = ("%s %s timeout 40 %s "):format(desktop.environment, hidden, t.quote(t.program))
  for _, arguments in ipairs { "run scene.lua", "render scene.lua -o out.png" } do
    local result = t.shell(folder, "ASAN_OPTIONS=detect_leaks=0 " .. without .. arguments)
    t.equal(result.status, 1)
    t.contains(result.err, "apt install")
  end
end)

t.test("the picture follows a resize, and survives being minimised and saved meanwhile", function()
  desktop:start_manager()
  local program <close> = open(live.script("0.1", SQUARE))
  desktop:xdotool("windowsize %s 501 333", desktop.window)
  desktop:sees(500, 332, level(0.1))
  desktop:sees(250 + 39, 166 + 39, RED) -- the square is now 83 pixels wide
  desktop:sees(250 + 44, 166, level(0.1))
  desktop:xdotool("windowsize %s 1 1", desktop.window)
  program:save("scene.lua", live.script("0.2", SQUARE))
  desktop:xdotool("windowsize %s 320 240 windowminimize --sync %s", desktop.window, desktop.window)
  program:wait("it to vanish", function() return not desktop:is(20, 20, level(0.2)) end)
  program:save("scene.lua", live.script("0.5", SQUARE))
  desktop:xdotool("windowactivate %s", desktop.window)
  desktop:sees(319, 239, level(0.5))
  desktop:sees(160, 120, RED)
  t.equal(program:count "moonshadow: ", 0)
end)

-- The panel and the wipe, driven with xdotool and checked on the screen.
local Desktop = require "desktop"
local live = require "live"
local ms = require "moonshadow"
local t = require "support"

local desktop <close> = Desktop.new()
local level, RED, TEXT = Desktop.level, { 255, 0, 0 }, { 0xe9, 0xeb, 0xf1 }

local function open(script, more)
  return desktop:open({ ["scene.lua"] = script }, "run scene.lua --size 640x360 --antialias 1 " .. (more or ""))
end

-- The controls lie from x = 154 to 294; this is the middle of the nth.
local function row(n) return 47 + 27 * n end

local PARAMETERS = [[
local grey = ms.param("grey", 0.1, { min = 0, max = 1, step = 0.25 })
local red = ms.param("red", false)
local gain = ms.param("gain", 1, { choices = { 1, 0.5, 0.25 } })
ms.param("title", "plain")
scene.background = red and { 1, 0, 0 } or gain * grey
]]

t.test("the mouse moves a slider, flips a switch and picks a choice, and the values outlive a reload", function()
  local program <close> = open(live.script("0", PARAMETERS))
  desktop:sees(600, 20, level(0.1))
  desktop:xdotool("mousemove 160 %d mousedown 1 mousemove 224 %d", row(1), row(1))
  desktop:sees(600, 20, level(0.5))
  desktop:xdotool "mousemove 500 300 mouseup 1"
  desktop:sees(600, 20, 255)
  desktop:xdotool("mousemove 170 %d click 1", row(2))
  desktop:sees(600, 20, RED)
  desktop:xdotool "click 1"
  desktop:sees(600, 20, 255)
  -- Both clicks may reach the window before it has drawn the menu.
  desktop:xdotool("mousemove 200 %d click 1 mousemove 200 %d click 1", row(3), row(3) + 7 + 3 * 22)
  desktop:sees(600, 20, level(0.25))
  program:save("scene.lua", live.script("0", PARAMETERS:gsub("gain %* grey", "2 * gain * grey")))
  desktop:sees(600, 20, level(0.5))
  t.contains(desktop:settings(), "--set grey=1 --set red=false --set gain=0.25 --set title=plain\n")
  -- An edited default wins over the panel.
  program:save("scene.lua", live.script("0", PARAMETERS:gsub("0%.1", "0.8")))
  desktop:sees(600, 20, level(0.2))
end)

t.test("the keyboard chooses, changes, types and resets values, and what P prints can be given back", function()
  local program <close> = open(live.script("0", PARAMETERS), "--set grey=0.25")
  desktop:sees(600, 20, level(0.25))
  desktop:xdotool "key Down Right Right"
  desktop:sees(600, 20, level(0.75))
  desktop:xdotool "key BackSpace"
  desktop:sees(600, 20, level(0.25))
  desktop:xdotool "key Return 7 Return BackSpace 0 period 6 Return"
  desktop:xdotool "key Down Down Down Return i t apostrophe s space w Return"
  desktop:sees(600, 20, level(0.6))
  local settings = desktop:settings():match "[^\n]*"
  t.contains(settings, [[--set 'title=it'\''s w']])
  t.equal(t.run(program.folder, "render scene.lua --size 1x1 -o out.pfm " .. settings).status, 0)
  t.near(ms.image.load(program.folder .. "/out.pfm"):pixel(0, 0), 0.6, 1e-6)
end)

t.test("a value that the script refuses shows its error, and the panel goes on from it", function()
  local program <close> = open(live.script("0", PARAMETERS .. "assert(grey ~= 0.25, 'not a quarter')"))
  program:after(function() desktop:xdotool "key Down Right" end, "scene.lua:9: not a quarter")
  desktop:sees(600, 20, level(0.1))
  desktop:xdotool "key Right"
  desktop:sees(600, 20, level(0.5))
  t.equal(desktop:count({ 320, 0, 1, 360 }, { 0x2b, 0x12, 0x15 }), 0)
end)

t.test("the scrubber sets the clock, and the button beside it takes one step", function()
  local shows_time = "function scene:update(time) self.background = time / 10 print(('at %.4f'):format(time)) end"
  local program <close> = open(live.script("0", shows_time))
  desktop:xdotool "key space Home"
  -- The track, of 10 seconds, lies from x = 424 to 542.
  program:after(function() desktop:xdotool "mousemove 483 331 click 1" end, "at 5.0000")
  desktop:sees(600, 20, level(0.5))
  program:after(function() desktop:xdotool "mousemove 398 331 click 1" end, "at 5.0167")
end)

t.test("the wipe holds the pinned values on its right, and can be dragged", function()
  local _ <close> = open(live.script("0", PARAMETERS))
  desktop:xdotool "key w Down Right Right Tab"
  desktop:sees(300, 300, level(0.5))
  desktop:sees(340, 300, level(0.1))
  desktop:xdotool "mousemove 320 200 mousedown 1 mousemove 500 200 mouseup 1"
  desktop:sees(480, 300, level(0.5))
  desktop:sees(520, 300, level(0.1))
  desktop:xdotool "key Escape"
  desktop:sees(520, 300, level(0.5))
end)

t.test("the panel grows by a note of what a view-dependent map chose", function()
  local _ <close> = desktop:open({ ["scene.lua"] = live.script("1", [[
local technique = ms.param("technique", "map", { choices = { "map", "view_dependent" } })
scene.lights[1].shadow = ms.shadow[technique] { size = 16 }]]) }, "run scene.lua --size 640x600 --antialias 1")
  local function uncovered() return desktop:count({ 20, 0, 1, 600 }, { 255, 255, 255 }) end
  desktop:sees(600, 20, 255)
  local before = uncovered()
  desktop:xdotool "key Down Right"
  desktop.program:wait("the note", function() return uncovered() < before - 25 end)
end)

t.test("on a HiDPI screen the picture has every pixel, and the panel and the pointer are scaled", function()
  desktop:shell "xprop -root -f RESOURCE_MANAGER 8s -set RESOURCE_MANAGER 'Xft.dpi: 192'"
  local _ <close> = desktop:open({ ["scene.lua"] = live.script("0", PARAMETERS) }, "run scene.lua --size 1280x400")
  desktop:sees(1279, 399, level(0.1))
  t.above(desktop:count({ 96, 46, 200, 40 }, TEXT), 200, "the solid pixels of the title")
  desktop:xdotool("mousemove 448 %d click 1", 2 * row(1))
  desktop:sees(1279, 399, level(0.5))
end)

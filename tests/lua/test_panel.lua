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

t.test("headings fold their rows, a hidden row is left out, a note is shown, and exposure has a row", function()
  local _ <close> = open(live.script("0", [[
ms.param("unused", 0, { group = "Colour", hidden = true })
local red = ms.param("red", false, { group = "Colour", note = ("█"):rep(30) })
scene.background, scene.tone_map = red and { 0.5, 0, 0 } or 0.125, ms.tone_map { curve = "none" }
scene.environment = ms.environment { color = scene.background }]]))
  local function note() return desktop:count({ 26, 116, 200, 10 }, TEXT) > 1000 end
  desktop:sees(600, 20, level(0.125))
  assert(note(), "there is no note")
  -- The heading is at y = 74, and its first row at 100.
  desktop:xdotool "mousemove 170 100 click 1"
  desktop:sees(600, 20, { level(0.5), 0, 0 })
  desktop:xdotool "mousemove 100 74 click 1"
  desktop.program:wait("the group to fold", function() return not note() end)
  desktop:xdotool "mousemove 170 100 click 1 click 1 key Down Down Down Right Right Right Right"
  desktop:sees(600, 20, RED)
  desktop:xdotool "key BackSpace"
  desktop:sees(600, 20, { level(0.5), 0, 0 })
end)

t.test("the sun's rows are in sight at 960x560, however many others come first", function()
  local program <close> = desktop:open({ ["scene.lua"] = live.script("0", [[
for i = 1, 30 do ms.param("row" .. i, 0, { group = "Group " .. i % 3 }) end
scene.background = ms.param("elevation", 10, { min = 0, max = 100, group = "Sun" }) / 100]]) },
    "run scene.lua --size 960x560 --antialias 1")
  -- Only a slider has a handle of this colour so far to the right.
  local y = program:wait("the slider", function()
    for y = 60, 540 do
      if desktop:is(169, y, { 0xf5, 0xc2, 0x5c }) then return y end
    end
  end)
  desktop:xdotool("mousemove 224 %d click 1", y + 8)
  desktop:sees(900, 20, level(0.5))
end)

t.test("Hangul comes from another font, and without one a warning names the package", function()
  local files = { ["scene.lua"] = live.script("0", [[
function scene:draw(canvas)
  canvas:text(0, 0, "한", 1, 40)
  canvas:text(0, 60, "글", 1, 40)
end]]) }
  local function syllables_differ()
    desktop.program:wait("the text", function() return desktop:count({ 0, 60, 50, 60 }, { 255, 255, 255 }) > 20 end)
    return desktop:bytes(0, 0, 50, 60) ~= desktop:bytes(0, 60, 50, 60)
  end
  do
    local program <close> = desktop:open(files, "run scene.lua --size 64x128")
    assert(syllables_differ())
    t.equal(program:count "moonshadow: ", 0)
  end
  local folder = desktop:shell "fc-match -f '%{file}' 'DejaVu Sans Mono'":match "^(.*)/"
  files["fonts.conf"] = ("<fontconfig><dir>%s</dir><cachedir>cache</cachedir></fontconfig>"):format(folder)
  local environment = desktop.environment .. " FONTCONFIG_FILE=$PWD/fonts.conf"
  local program <close> = desktop:attend(live.start(files, "run scene.lua --size 64x128", environment))
  program:wait("two boxes", function() return not syllables_differ() end)
  t.contains(program:log(), "no installed font has Hangul")
  t.contains(program:log(), "apt install fonts-wqy-microhei")
end)

t.test("on a HiDPI screen the picture has every pixel, and the panel and the pointer are scaled", function()
  desktop:shell "xprop -root -f RESOURCE_MANAGER 8s -set RESOURCE_MANAGER 'Xft.dpi: 192'"
  local _ <close> = desktop:open({ ["scene.lua"] = live.script("0", PARAMETERS) }, "run scene.lua --size 1280x400")
  desktop:sees(1279, 399, level(0.1))
  t.above(desktop:count({ 96, 46, 200, 40 }, TEXT), 200, "the solid pixels of the title")
  desktop:xdotool("mousemove 448 %d click 1", 2 * row(1))
  desktop:sees(1279, 399, level(0.5))
end)

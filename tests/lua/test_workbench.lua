-- The truth view, the teaching pictures, the canvas and dropped files, driven with xdotool and checked on the screen.
local Desktop = require "desktop"
local live = require "live"
local t = require "support"

local desktop <close> = Desktop.new()
local level, RED = Desktop.level, { 255, 0, 0 }

local function open(script, more)
  return desktop:open({ ["scene.lua"] = script }, "run scene.lua --size 640x360 --antialias 1 " .. (more or ""))
end

-- Seen from above at 60 pixels a unit, a slab at x = 1 to 2 throws its shadow on x = 3 to 4: columns 500 to 560.
local SLAB = [[
scene.ambient = 0
scene.camera = ms.camera { position = { 0, 9, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 6 }
scene:add { mesh = ms.mesh.plane { size = 12 }, material = { color = 0.5 } }
scene:add { mesh = ms.mesh.plane { size = 1 }, position = { 1.5, 2, 0 } }
local sun = scene.lights[1]
sun.direction, sun.intensity = { 1, -1, 0 }, math.pi * math.sqrt(2)
local technique = ms.param("technique", "none", { choices = { "none", "map", "view_dependent" } })
sun.shadow = technique ~= "none" and ms.shadow[technique] { size = 256 }
]]

t.test("the truth view shows the shadow that is missing, and switching technique mends the error", function()
  local _ <close> = open(live.script("0", SLAB))
  desktop:sees(530, 180, level(0.5))
  desktop:xdotool "key t"
  for _, x in ipairs { 501, 558 } do desktop:sees(x, 151, 0) end
  for _, x in ipairs { 498, 561 } do desktop:sees(x, 208, level(0.5)) end
  desktop:xdotool "key e"
  desktop:sees(600, 180, 0)
  assert(not desktop:is(530, 180, 0), "the map shows no error")
  desktop:xdotool "key Down Right"
  desktop.program:wait("the error to go", function() return desktop:is(530, 180, 0) and desktop:is(600, 180, 0) end)
  desktop:xdotool "key Escape"
  desktop:sees(600, 180, level(0.5))
  desktop:sees(530, 180, 0)
end)

t.test("outputs, the magnifier, the teaching pictures and the help are each on a key", function()
  local program <close> = open(live.script("0", SLAB), "--set technique=view_dependent")
  local floor = select(2, desktop:is(600, 180, 0))
  desktop:xdotool "key Tab 2"
  desktop:sees(600, 180, 255)
  desktop:sees(530, 180, 0)
  desktop:xdotool "key 6"
  desktop:sees(530, 180, { 128, 255, 128 })
  desktop:xdotool "key 1 mousemove 500 30 mousemove 500 160 key z"
  -- The lens is up and to the left of the pointer, with 11 pixels for each: the shadow begins at its middle.
  desktop:sees(305 + 4 * 11, 10 + 7 * 11 + 5, level(0.5))
  desktop:sees(305 + 11 * 11, 10 + 7 * 11 + 5, 0)
  for _, key in ipairs { "8", "m", "f", "h" } do
    desktop:xdotool "key Escape Escape"
    program:wait("the plain picture", function() return desktop:count({ 0, 0, 640, 140 }, floor) == 640 * 140 end)
    desktop:changes({ 0, 0, 640, 270 }, "key " .. key)
  end
  t.equal(program:count "moonshadow: ", 0)
end)

t.test("V marks the VPLs, and again shows their pictures", function()
  local bounces = "scene.indirect = ms.vpl { count = 16 }"
  local program <close> = open(live.script("0", SLAB .. bounces), "--set technique=map")
  desktop:changes({ 0, 0, 300, 200 }, "key Tab")
  local function rims() return desktop:count({ 0, 0, 640, 270 }, { 0x14, 0x17, 0x1f }) end
  desktop:xdotool "key v"
  program:wait("the marks", function() return rims() > 0 end)
  for _ = 1, 3 do desktop:changes({ 480, 130, 140, 140 }, "key v") end
  program:wait("the marks to go", function() return rims() == 0 end)
  t.equal(program:count "moonshadow: ", 0)
end)

t.test("a script draws on the canvas, and hears keys and the mouse before the workbench", function()
  local program <close> = open(live.script("0", SLAB .. [[
    local mark = { x = 400, y = 20 }
    function scene:draw(canvas)
      canvas:rectangle(mark.x, mark.y, 10, 10, { 1, 0, 0 })
      canvas:circle(canvas:project { 3.5, 0, 0 }, 180, 6, { 0, 1, 0 })
      canvas:line(400, 100.5, 450, 100.5, { 0, 0, 1 })
      canvas:triangle(400, 300, 440, 300, 400, 340, { 1, 1, 0 })
      canvas:text(canvas.width - canvas:measure("█", 40), 0, "█", { 1, 0, 1 }, 40)
      if mark.bad then canvas:circle(1, 2, "wide") end
    end
    function scene:key(event)
      if event.down and event.name == "t" then mark.x = mark.x + 20 end
      mark.bad = mark.bad or event.name == "b"
      return event.name == "t"
    end
    function scene:mouse(event)
      if event.kind == "button" and event.down then mark = { x = event.x, y = event.y } end
      return true
    end]]))
  for _, spot in ipairs {
    { 405, 25, RED }, { 530, 180, { 0, 255, 0 } }, { 425, 100, { 0, 0, 255 } },
    { 405, 305, { 255, 255, 0 } }, { 628, 28, { 255, 0, 255 } },
  } do desktop:sees(table.unpack(spot)) end
  desktop:xdotool "key t"
  desktop:sees(425, 25, RED)
  desktop:xdotool "mousemove 600 300 mousedown 1 mousemove 500 300 mouseup 1"
  desktop:sees(605, 305, RED)
  desktop:sees(545, 180, level(0.5)) -- no truth was shown, and the camera has not moved
  t.contains(desktop:settings(), "position = { 0, 9, 0 }")
  program:after(function() desktop:xdotool "key b" end, "scene.lua:19: the radius of canvas:circle")
end)

local TETRAHEDRON = "mtllib a.mtl\nusemtl a\nv 90 0 0\nv 0 90 0\nv 0 0 90\nv 0 0 0\n"
  .. "f 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1\n"

t.test("a model that is dropped is framed on a floor, with the techniques on the panel", function()
  local files = { ["scene.lua"] = live.script "0", ["my a.obj"] = TETRAHEDRON, ["a.mtl"] = "newmtl a\nKd 1 0 0" }
  local program <close> = desktop:open(files, "run scene.lua --size 320x180")
  desktop:shell(("cc -o drop_file %s/tests/lua/drop_file.c -lX11"):format(t.quote(t.root)))
  local function drop(name)
    return function() desktop:shell(("./drop_file %s %s"):format(desktop.window, t.quote("file://" .. name))) end
  end
  program:after(drop(program.folder .. "/a.mtl"), "a.mtl is neither a model nor a Lua script")
  program:after(drop(program.folder .. "/my%20a.obj"), "my a.obj")
  program:wait("the model", function()
    local r, g = table.unpack(select(2, desktop:is(150, 100, 0)))
    return r > 100 and g < r / 3
  end)
  local settings = desktop:settings()
  for _, name in ipairs { "light", "technique", "filter", "indirect", "transfer", "shading", "variant" } do
    t.contains(settings, "--set " .. name .. "=")
  end
end)

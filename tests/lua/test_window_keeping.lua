-- Keeping a view and writing a script in the real window. What they give is compared with the window's own screenshot.
local Desktop = require "desktop"
local ms = require "moonshadow"
local t = require "support"

local desktop <close> = Desktop.new()

-- Its update moves a ball, its own camera and its own sun.
local SCENE = [[
local ms = require "moonshadow"
local scene = ms.scene { camera = { position = { 0, 3, 7 }, fov = 40 }, tone_map = ms.tone_map {} }
local title = ms.param("end", "plain")
scene:add { mesh = ms.mesh.plane { size = 8 }, material = { color = #title / 20 } }
local ball = scene:add { mesh = ms.mesh.sphere {}, moving = true }
local sun = scene:add(ms.light.directional { shadow = ms.shadow.map { size = 128 } })
function scene:update(time)
  ball.position, self.camera.target, sun.direction = { 6 * time, 1, 0 }, { time, 0, 0 }, { time - 1, -2, -1 }
end
return scene
]]

local SIZE = " --size 200x120 --antialias 1 "
local TURN = "mousemove 150 60 mousedown 1 mousemove 110 70 mouseup 1"

local function screenshot(program)
  local name = program:after(function() desktop:xdotool "key s" end, ".png\n"):match "saved (%S+)"
  return t.read(program.folder .. "/" .. name)
end

local function rendered(program, arguments)
  local run = t.run(program.folder, "render -o out.png" .. SIZE .. arguments)
  t.equal(run.status, 0, run.err)
  return t.read(program.folder .. "/out.png")
end

t.test("K keeps the view and its time beside the script, for N and for render; X writes the same picture", function()
  local files = { ["in/scene.lua"] = SCENE, ["scene-001.lua"] = "mine" }
  local program <close> = desktop:open(files, "run in/scene.lua" .. SIZE)
  desktop:xdotool("key Home shift+period " .. TURN)
  program:after(function() desktop:xdotool "key k" end, "kept the view '1' in in/scene.lua.views.json")
  local first = screenshot(program)
  desktop:xdotool "key Home c"
  program:after(function() desktop:xdotool "key k" end, "kept the view '2'")
  assert(screenshot(program) ~= first)
  desktop:xdotool "key n"
  assert(screenshot(program) == first, "N has not gone back to the first view")
  assert(rendered(program, "in/scene.lua --view 1") == first, "render gives another picture")
  local views = ms.load_views(program.folder .. "/in/scene.lua")
  t.equal({ #views, views[1].time, views[2].time, views[2].camera.fov }, { 2, 10 / 60, 0, 40 })
  t.equal(program:count "reloaded", 0)

  -- The rows are the parameter, the output, the comparison and the exposure.
  desktop:xdotool "key Down Return quotedbl bracketright backslash space e n d Return Down Down Down Right Right Tab"
  desktop:xdotool "mousemove 100 60 keydown ctrl mousedown 1 mousemove 150 90 mouseup 1 keyup ctrl"
  local changed = screenshot(program)
  assert(changed ~= first)
  assert(os.execute("ln -s nowhere " .. t.quote(program.folder .. "/scene-002.lua")))
  program:after(function() desktop:xdotool "key x" end, "wrote scene-003.lua\n")
  t.equal({ t.read(program.folder .. "/scene-001.lua"), t.read(program.folder .. "/nowhere") }, { "mine" })
  for _, line in ipairs { [[["end"] = "\"]\\ end"]], "tone_map.exposure = 1.41421", "sun.direction" } do
    t.contains(t.read(program.folder .. "/scene-003.lua"), line)
  end
  assert(rendered(program, "scene-003.lua") == changed, "the script gives another picture")

  local file = program.folder .. "/in/scene.lua.views.json"
  local damaged = t.read(file):sub(1, -10)
  program:save("in/scene.lua.views.json", damaged)
  program:after(function() desktop:xdotool "key k" end, "it is cut off")
  t.equal(t.read(file), damaged)
end)

t.test("run --view opens at a kept view", function()
  local views = t.read(t.root .. "/tests/formats/views-1/scene.lua.views.json")
  local files = { ["scene.lua"] = SCENE, ["scene.lua.views.json"] = views }
  local program <close> = desktop:open(files, "run scene.lua --view 'from behind'" .. SIZE)
  t.contains(desktop:settings(), "position = { 4, 2.5, -6 }, target = { 0, 0.5, 0 }, fov = 35")
  t.contains(t.run(program.folder, "run scene.lua --view 3").err, "has no view '3'")
end)

t.test("I goes into a closed room, and the view and the script of a model give the window's picture", function()
  local files = {
    ["room.obj"] = "v -4 0 -6\nv 4 0 -6\nv 4 0 6\nv -4 0 6\nv -4 3 -6\nv 4 3 -6\nv 4 3 6\nv -4 3 6\n"
      .. "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n",
  }
  local plain = "--set camera=outside --set indirect=none --set technique=none --set contact=false"
  local program <close> = desktop:open(files, "run room.obj" .. SIZE .. plain)
  desktop:xdotool("key i " .. TURN .. " key i")
  local position = desktop:camera()
  -- The model is shown at a quarter of its size.
  assert(math.abs(position.x) < 1 and position.y < 0.75 and math.abs(position.z) < 1.5, tostring(position))
  program:after(function() desktop:xdotool "key k x" end, "wrote room-001.lua\n")
  local shown = screenshot(program)
  assert(rendered(program, "room.obj --view 1 " .. plain) == shown, "the view gives another picture")
  assert(rendered(program, "room-001.lua") == shown, "the script gives another picture")
end)

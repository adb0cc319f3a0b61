-- Moving about in the real window: walking, zooming, the sun, and staying quick while the scene is slow.
-- How far a key moves the camera depends on how long it is down, so these tests check directions and least distances.
local Desktop = require "desktop"
local live = require "live"
local ms = require "moonshadow"
local t = require "support"

local desktop <close> = Desktop.new()
local level, RED, GREEN = Desktop.level, { 255, 0, 0 }, { 0, 255, 0 }

local function open(script, size)
  return desktop:open({ ["scene.lua"] = script }, "run scene.lua --antialias 1 --size " .. (size or "320x240"))
end

local function near(vector, expected, within)
  t.below((vector - expected):length(), within, ("the distance from %s to %s"):format(vector, ms.vec3(expected)))
end

-- A scene in millimetres. A red wall stands between the camera and its target, and a green one far beyond.
local WALLS = [[
scene.ambient, scene.lights[1].intensity = 0, 0
scene.camera = ms.camera { position = { 0, 0, 5000 }, target = { 0, 0, -3000 }, fov = 90 }
for z, color in pairs { [0] = { 1, 0, 0 }, [-50000] = { 0, 1, 0 } } do
  local wall = ms.mesh.plane { size = z == 0 and 40000 or 400000 }
  scene:add { mesh = wall, position = { 0, 0, z }, rotation = { 90, 0, 0 }, material = { emission = color } }
end
]]

t.test("G walks at a speed that suits the scene, and gives the keys back when it ends", function()
  local program <close> = open(live.script("0", WALLS))
  desktop:xdotool "key g"
  for key, way in pairs { s = { 0, 0, 1 }, w = { 0, 0, -1 }, d = { 1, 0, 0 }, a = { -1, 0, 0 }, e = { 0, 1, 0 } } do
    local before = desktop:camera()
    desktop:xdotool("key %s", key)
    local shift = desktop:camera() - before
    t.above(shift:length(), 30, "a step with " .. key)
    near(shift:normalized(), way, 1e-3)
  end
  t.equal(program:count "saved ", 0, "S saves a picture only outside a walk")

  -- A drag turns the head to the right and down, and the walk stays level.
  desktop:xdotool "key c mousemove 100 100 mousedown 1 mousemove 150 150 mouseup 1"
  local position, target = desktop:camera()
  near(position, { 0, 0, 5000 }, 0.01)
  assert(target.x > 1000 and target.y < -1000, "the target is " .. tostring(target))
  desktop:xdotool "key Up"
  local shift = desktop:camera() - position
  near(shift:normalized(), ms.vec3(target.x, 0, target.z - 5000):normalized(), 1e-3)

  desktop:xdotool "key c"
  desktop:sees(160, 200, RED)
  desktop:xdotool "keydown w"
  desktop:sees(160, 200, GREEN)
  desktop:xdotool "keyup w key Escape"
  position = desktop:camera()
  program:after(function() desktop:xdotool "key s" end, "saved scene-001.png")
  near(desktop:camera(), position, 0)

  -- At 120 pixels for each unit of depth, the pointer is on the point 2500, 1250, 0 of the red wall.
  desktop:xdotool "key c mousemove 220 90 click 4"
  near(desktop:camera(), { 0.12 * 2500, 0.12 * 1250, 0.88 * 5000 }, 0.5)
  desktop:xdotool "click --repeat 90 --delay 1 4"
  position = desktop:camera()
  t.above(position.z, 1, "the distance that a zoom keeps from the wall")
  near(position, { 2500, 1250, 0 }, 20)
  desktop:sees(20, 200, RED)

  -- A busy machine may part the two clicks, so they are tried until they count.
  desktop:xdotool "key c mousemove 100 180"
  program:wait("a double click", function()
    desktop:xdotool "click --repeat 2 --delay 1 1"
    position, target = desktop:camera()
    return target.z > -3000
  end)
  near(position, { 0, 0, 5000 }, 0.01)
  near(target, { -2500, -2500, 0 }, 0.5)
  t.equal(program:count "moonshadow: ", 0)
end)

-- A floor seen from above. It shows the sine of the sun's elevation, times a half.
local FLOOR = [[
scene.ambient, scene.camera = 0, ms.camera { position = { 0, 9, 0.01 }, target = { 0, 0, 0 }, height = 6 }
scene:add { mesh = ms.mesh.plane { size = 30 }, material = { color = 0.5 } }
local sun = scene.lights[1]
]]

local function floor_at(elevation) return level(0.5 * math.sin(math.rad(elevation))) end

t.test("a drag with Ctrl moves any sun, and sets the script's elevation and azimuth if those aim it", function()
  local carried = "sun.parent, sun.direction = scene:add { rotation = { -60, 0, 0 } }, { 0, -1, 0 }"
  local program <close> = open(live.script("0", FLOOR .. carried))
  local DRAG = "mousemove 100 150 keydown ctrl mousedown 1 mousemove 200 50 mouseup 1 keyup ctrl"
  desktop:sees(20, 20, floor_at(30))
  desktop:xdotool(DRAG)
  desktop:sees(20, 20, floor_at(60))
  near(desktop:camera(), { 0, 9, 0.01 }, 1e-6)
  program:save("scene.lua", live.script("0.1", FLOOR .. carried))
  desktop:sees(20, 20, floor_at(60))

  program:save("scene.lua", live.script("0", FLOOR .. [[
    local tilt = math.rad(ms.param("elevation", 20, { min = 1, max = 45, step = 1 }))
    local turn = math.rad(ms.param("azimuth", -50, { min = -180, max = 180, step = 1 }))
    sun.direction = -ms.vec3(math.cos(tilt) * math.sin(turn), math.sin(tilt), math.cos(tilt) * math.cos(turn))]]))
  desktop:sees(20, 20, floor_at(20))
  desktop:xdotool(DRAG)
  t.contains(desktop:settings(), "--set elevation=45 --set azimuth=-20\n")
  desktop:sees(20, 20, floor_at(45))
end)

-- A red square, 60 pixels wide, in the middle of the window.
local SQUARE = [[
scene.camera = ms.camera { position = { 0, 0, 5 }, target = { 0, 0, 0 }, height = 4 }
scene:add { mesh = ms.mesh.box {}, material = { color = 0, emission = { 1, 0, 0 } } }
]]

t.test("a slow scene is drawn smaller while the camera moves, and whole once it is still", function()
  -- A custom shadow learns the picture's shape, which rounding changes a little at each lower resolution.
  local program <close> = open(live.script("0", SQUARE .. [[
    scene.lights[1].shadow = ms.shadow.custom { size = 16, projection = function(view)
      local is_whole = math.abs(view.camera.aspect - 322 / 240) < 1e-5
      if is_whole then os.execute "sleep 0.06" else print "smaller" end
      return { { 1, 0, 0, 0 }, { 0, 0, 1, 0 }, { 0, -1, 0, 0 }, { 0, 0, 0, 1 } }
    end }]]), "322x240")
  local before = program:count "smaller"
  desktop:xdotool "mousemove 100 120 mousedown 3"
  program:wait("a smaller picture", function()
    desktop:xdotool "mousemove 120 120 sleep 0.05 mousemove 140 120"
    return program:count "smaller" > before
  end)
  desktop:xdotool "mousemove 200 120 mouseup 3"
  desktop:sees(290, 120, RED)
  desktop:sees(291, 120, 0)
end)

t.test("during a long bake the window shows a draft, whose camera moves, and the panel can end the bake", function()
  local script = live.script("0.2", SQUARE .. [[
    scene.environment = ms.environment { background = false }
    scene.transfer = ms.param("baked", true) and ms.prt { samples = 1000000, cache = false } or nil
    scene:add { mesh = ms.mesh.torus { segments = 200 }, position = { 0, -9, 0 } }]])
  local environment = desktop.environment .. " MOONSHADOW_THREADS=1"
  local program <close> = live.launch({ ["scene.lua"] = script }, "run scene.lua --size 320x240", environment)
  desktop:attend(program)
  desktop:sees(9, 200, level(0.2))
  desktop:xdotool "mousemove 100 120 mousedown 3 mousemove 200 200 mouseup 3"
  desktop:sees(260, 200, RED)
  t.equal(program:count "watching", 0, "the first frame is still to come")
  program:after(function() desktop:xdotool "key Down Right Tab" end, "watching")
  t.contains(desktop:settings(), "--set baked=false\n")
  desktop:sees(260, 200, RED)
  t.equal(program:count "moonshadow: ", 0)

  -- A bake that Esc has stopped does not start again by itself. If it did, the save would not be noticed.
  program:after(function() desktop:xdotool "key Tab Right Tab" end, "baking")
  desktop:xdotool "mousemove 200 200 mousedown 3 mousemove 200 70 mouseup 3"
  desktop:sees(260, 75, RED)
  program:after(function() desktop:xdotool "key Escape" end, "was stopped")
  desktop:settings()
  program:save("scene.lua", live.script "0.4")
end)

-- The cache of finished traces.
local ms = require "moonshadow"
local t = require "support"

local SCENE = [[
local ms = require "moonshadow"
local scene = ms.scene { camera = { position = { 0, 1, 2 } } }
scene:add { mesh = ms.mesh.box { size = 6 } }
scene:add(ms.light.point { position = { 1, 2, 0 } })
return scene
]]

t.test("a second run reads the first one's file, and traces again if it is damaged", function()
  local folder = t.folder { ["scene.lua"] = SCENE }
  local function run(name)
    local command = "XDG_CACHE_HOME=$PWD %s render scene.lua --bounces 2 --samples 8 --size 16x12 -o %s"
    local result = t.shell(folder, command:format(t.quote(t.program), name))
    t.equal(result.status, 0)
    return result.err, t.shell(folder, "ls -i moonshadow/traces").out
  end
  local _, first = run "first.pfm"
  t.equal({ run "second.pfm" }, { "", first })
  local path = folder .. "/moonshadow/traces/" .. first:match "%x+%.trace"
  local bytes = t.read(path)
  for _, damaged in ipairs { bytes:sub(1, 99) .. "oops" .. bytes:sub(104), bytes:sub(1, 500), "" } do
    t.write(path, damaged)
    t.contains(run "third.pfm", "damaged")
    t.equal({ t.read(path), t.read(folder .. "/third.pfm") }, { bytes, t.read(folder .. "/first.pfm") })
  end
  assert(t.read(folder .. "/second.pfm") == t.read(folder .. "/first.pfm"))
end)

t.test("`cache = false` leaves no file, and the oldest files go once there are too many", function()
  local script = 'local ms = require "moonshadow"\n'
    .. 'ms.renderer { width = 4, height = 4 }:trace(ms.load_scene "scene.lua", { bounces = 1, cache = %s })'
  local folder = t.folder {
    ["scene.lua"] = SCENE, ["no.lua"] = script:format(false), ["yes.lua"] = script:format(true),
  }
  local command = "XDG_CACHE_HOME=$PWD %s batch %s.lua; ls moonshadow/traces"
  t.equal(t.shell(folder, command:format(t.quote(t.program), "no")).out, "")
  local old = "moonshadow/traces/0123456789abcdef.trace"
  t.shell(folder, ("mkdir -p moonshadow/traces && truncate -s 1100M %s && touch -d 2001-01-01 %s"):format(old, old))
  local left = t.shell(folder, command:format(t.quote(t.program), "yes")).out
  assert(left:find "^%x+%.trace\n$" and not left:find "0123456789abcdef", left)
end)

t.test("whatever changes the image changes the key", function()
  local function checks(shift)
    return ms.image.new { width = 2, height = 2, pixel = function(x, y) return (x + y + shift) % 2, 1, 1 end }
  end
  local scene = ms.scene { camera = { position = { 0, 2, 4 } }, environment = ms.environment { file = checks(0) } }
  local floor, box = scene:add { mesh = ms.mesh.plane() }, scene:add { mesh = ms.mesh.box() }
  local lamp = scene:add(ms.light.spot { position = { 2, 3, 1 }, radius = 0.1 })
  local renderer, request = ms.renderer { width = 12, height = 8 }, { samples = 4 }
  local changes = {
    { scene, "ambient", 0.3 }, { request, "bounces", 1 }, { request, "bounces", 2 }, { request, "seed", 1 },
    { request, "samples", 8 }, { renderer, "antialias", 2 }, { scene.camera, "fov", 70 }, { scene.camera, "far", 6 },
    { box, "mesh", ms.mesh.sphere() }, { box, "position", { 0, 1, 0 } }, { floor.material, "color", 0.3 },
    { floor.material, "texture", checks(0) }, { floor.material, "texture", checks(1) }, { box.material, "specular", 1 },
    { box.material, "shininess", 2 }, { box.material, "emission", 1 }, { floor, "receives_shadow", false },
    { box, "casts_shadow", false }, { lamp, "intensity", 9 }, { lamp, "angle", 50 }, { lamp, "softness", 0.5 },
    { scene.environment, "file", checks(1) }, { scene.environment, "rotation", { 0, 90, 0 } },
    { scene.environment, "intensity", 2 }, { scene.environment, "lights", { ms.light.directional() } },
    { scene, "background", 0.5 }, { scene, "background", 0.7 }, { request, "output", "indirect" },
  }
  local before = renderer:trace(scene, request)
  for _, change in ipairs(changes) do
    change[1][change[2]] = change[3]
    local after = renderer:trace(scene, request)
    t.above(ms.compare(after, before).mae, 1e-7, "the change by " .. change[2])
    before = after
  end
end)

-- Kept views, as commands and scripts take them. test_window_views.lua keeps them in the window.
local ms = require "moonshadow"
local t = require "support"

local KEPT = t.read(t.root .. "/tests/formats/views-1/scene.lua.views.json")

-- Its update moves a ball and its own camera.
local SCENE = [[
local ms = require "moonshadow"
local scene = ms.scene { camera = { position = { 0, 3, 7 } } }
local ball = scene:add { mesh = ms.mesh.sphere {}, moving = true }
scene:add(ms.light.directional {})
local follows = ms.param("follows", true)
function scene:update(time)
  ball.position.x = time
  if follows then self.camera.target = ball.position end
end
return scene
]]

local function folder_with(views) return t.folder { ["scene.lua"] = SCENE, ["scene.lua.views.json"] = views } end

local function from_behind(folder, time)
  local scene = ms.load_scene(folder .. "/scene.lua", { follows = false })
  scene.camera = ms.camera { position = { 4, 2.5, -6 }, target = { 0, 0.5, 0 }, fov = 35 }
  return ms.renderer { width = 48, height = 32 }:render(scene, { time = time })
end

t.test("version 1 of the file opens whole, however an editor has saved it", function()
  for _, text in ipairs { KEPT, "\u{feff}" .. KEPT:gsub("\n", "\r\n"), "\xff\xfe" .. KEPT:gsub(".", "%0\0") } do
    local views = ms.load_views(folder_with(text) .. "/scene.lua")
    t.equal({ #views, views[1].name, views[1].time, views[1].camera.fov }, { 2, "from behind", 1.5, 35 })
    t.equal(views[1].camera.position, ms.vec3(4, 2.5, -6))
    local above = views[2].camera
    t.equal({ above.height, above.near, above.far, above.up.z }, { 6, 1, 30, -1 })
  end
  t.equal(ms.load_views(folder_with(nil) .. "/scene.lua"), {})
end)

t.test("render and ms.load_scene show a view at its time, although the script moves its own camera", function()
  local folder = folder_with(KEPT)
  for arguments, time in pairs { [""] = 1.5, ["--time 0"] = 0 } do
    local run = t.run(folder, "render scene.lua --view 'from behind' --size 48x32 -o view.pfm " .. arguments)
    t.equal(run.status, 0, run.err)
    t.below(ms.compare(ms.image.load(folder .. "/view.pfm"), from_behind(folder, time)).mae, 1e-6)
  end
  local scene = ms.load_scene(folder .. "/scene.lua", {}, { view = "from behind" })
  t.below(ms.compare(ms.renderer { width = 48, height = 32 }:render(scene), from_behind(folder, 1.5)).mae, 1e-6)
  t.above(ms.compare(from_behind(folder, 0), from_behind(folder, 1.5)).mae, 0.01)
end)

t.test("a wrong name or a damaged file is an error that names the cause", function()
  local function refused(text, name, ...)
    local path = folder_with(text) .. "/scene.lua"
    t.raises(function() ms.load_scene(path, {}, { view = name }) end, ...)
  end
  refused(KEPT, "from behnd", "no view 'from behnd'; did you mean 'from behind'?")
  refused(nil, "1", "none has been kept")
  refused(KEPT:sub(1, 100), "2", "scene.lua.views.json:7: it is cut off")
  refused("os.exit(3)", "2", "scene.lua.views.json:1:")
  refused("[]", "2", "not a file of kept views")
  refused(KEPT:gsub('"version": 1', '"version": 2'), "2", "needs a newer Moonshadow")
  refused(KEPT:gsub('"fov": 35', '"fov": 350'), "2", "views.json: view 1:", "fov")
  refused(KEPT:gsub('"time": 0', '"time": null'), "2", "view 2: its 'time'")
  refused(KEPT:gsub("from behind", "2"), "2", "two views are named '2'")
  refused((" "):rep(1000001), "2", "limit of 1 MB")
  t.raises(function() ms.load_views "no-such-model.glb" end, "there is no model or script")
end)

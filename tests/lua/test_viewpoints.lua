-- The views that are chosen for a scene that has none of its own.
local ms = require "moonshadow"
local stage = require "stage"
local t = require "support"

local viewpoints = debug.getregistry()["moonshadow.globals"].require "moonshadow.viewpoints"

local function add_box(scene, parent, size, position)
  scene:add { mesh = ms.mesh.box { size = size }, position = position, parent = parent }
end

-- A hall 20 long, 8 wide and 4 high, made of slabs, with two rows of pillars. It stands on wide ground.
local function hall(scale, position, turn)
  local scene = ms.scene {}
  local root = scene:add { scale = scale, position = position, rotation = { 0, turn, 0 } }
  scene:add { mesh = ms.mesh.plane { size = 2000 }, position = { 0, -0.3, 0 }, parent = root }
  for side = -1, 1, 2 do
    add_box(scene, root, { 20, 0.2, 8 }, { 0, 2 + 2.1 * side, 0 })
    add_box(scene, root, { 0.2, 4, 8 }, { 10 * side, 2, 0 })
    add_box(scene, root, { 20, 4, 0.2 }, { 0, 2, 4 * side })
    for x = -8, 8, 2 do add_box(scene, root, { 0.5, 4, 0.5 }, { x, 2, 2.5 * side }) end
  end
  return scene
end

local function forward(view) return (view.camera.target - view.camera.position):normalized() end

t.test("a hall is seen from inside, at eye height, along its length, at any scale and place", function()
  for _, case in ipairs { { 1, ms.vec3(0), 0 }, { 0.001, ms.vec3(0), 90 }, { 500, ms.vec3(1e5, -3e4, 0), 0 } } do
    local views = viewpoints.choose(hall(table.unpack(case)), 3)
    t.equal(#views, 3)
    for _, view in ipairs(views) do
      t.equal(view.inside, true)
      t.near((view.camera.position - case[2]).y / case[1], 1.6, 0.3)
    end
    t.above(math.abs(forward(views[1])[case[3] == 0 and "x" or "z"]), 0.95)
    t.below(forward(views[1]):dot(forward(views[2])), 0.5)
  end
end)

t.test("the same scene gives the same views", function()
  local first, second = viewpoints.choose(hall(1, nil, 0), 2), viewpoints.choose(hall(1, nil, 0), 2)
  for i = 1, 2 do t.equal(first[i].camera.position == second[i].camera.position, true) end
end)

t.test("a room that is one box is entered only if something stands in it", function()
  local scene = ms.scene {}
  add_box(scene, nil, { 6, 3, 5 }, { 0, 1.5, 0 })
  t.equal(viewpoints.choose(scene, 1)[1].inside, false)
  add_box(scene, nil, { 1.6, 1.4, 1 }, { 1, 0.7, 0 })
  add_box(scene, nil, { 0.6, 2, 1.5 }, { -2.5, 1, -1 })
  t.equal(viewpoints.choose(scene, 1)[1].inside, true)
end)

t.test("an object on wide ground is framed from outside, though it is hollow", function()
  local scene = ms.scene {}
  scene:add { mesh = ms.mesh.plane { size = 300 } }
  local box = scene:add { mesh = stage.teapot(16) }.bounds
  local view = viewpoints.choose(scene, 1)[1]
  t.equal(view.inside, false)
  t.near((view.camera.target - box.center):length(), 0, 1e-4)
  t.near((view.camera.position - box.center):length() / box.size:length(), 1.5, 0.3)
  t.equal(viewpoints.choose(ms.scene {}, 3), {})
end)

t.test("Sponza is seen along its atrium", function()
  local scene = ms.scene {}
  scene:add { mesh = ms.mesh.load(t.data "models/sponza/clay.obj") }
  local view = viewpoints.choose(scene, 1)[1]
  t.equal(view.inside, true)
  t.above(math.abs(forward(view).x), 0.95)
  t.below(math.abs(view.camera.position.z), 2)
  t.near(view.camera.position.y, 2, 0.8)
end)

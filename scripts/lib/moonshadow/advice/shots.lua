-- The views that advice judges, and how the scene is made to show each.
local core = require "moonshadow.core"
local params = require "moonshadow.params"
local viewpoints = require "moonshadow.viewpoints"
local views = require "moonshadow.views"
local ms = core.public

local shots = {}

---@class JudgedView
---@field name string
---@field time number
---@field camera? ms.Camera the script's own if absent
---@field chosen? boolean by the program, so that another may take its place
---@field inside? boolean of a chosen one: whether it is in a building
---@field drift? fun(time: number): ms.Camera a camera that moves gently on from it, if it would stand still

local MOMENTS = { 0, 1.3, 2.9 } -- at which a scene that moves is judged; no common period divides them
local MOST_CAMERAS, CHOSEN = 6, 6
local PAN, SIDESTEP = math.rad(30), 0.25 -- in a second; the second is a share of the distance to the target

---A scene whose camera and slot are the adviser's to set, whatever its `update` does.
---@class Stage
---@field scene ms.Scene
---@field show fun(shot: JudgedView)
---@field fill fun() puts the setting that is being tried in its slot
---@field look fun(time: number): integer, table the scene's fingerprint and the camera's pose at that time

---@param scene ms.Scene
---@return Stage
function shots.stage(scene)
  local own, update, shown, probe = scene.camera, scene.update, {}, ms.renderer { width = 16, height = 9 }
  local stage = { scene = scene, fill = function() end }
  local function place(time) scene.camera = shown.drift and shown.drift(time) or shown.camera or own end
  function scene.update(_, time, step)
    scene.camera = own
    if update then update(scene, time, step) end
    own = scene.camera
    place(time)
    stage.fill()
  end
  function stage.look(time)
    core.advance(probe, scene, time)
    return core.survey(probe, scene)
  end
  function stage.show(shot)
    shown = shot
    core.advance(probe, scene, shot.time)
    place(shot.time)
    stage.fill()
  end
  return stage
end

---@param stage Stage
---@param shot JudgedView
---@param times number[] after the shot's
---@return boolean changes whether anything does
---@return boolean moves whether the camera does
local function motion(stage, shot, times)
  stage.show(shot)
  local first, pose = stage.look(shot.time)
  local changes, moves = false, false
  for _, time in ipairs(times) do
    local later, other = stage.look(shot.time + time)
    changes = changes or later ~= first
    moves = moves or other.position ~= pose.position or other.forward ~= pose.forward
  end
  return changes, moves
end

---@param stage Stage
---@return boolean whether anything but the camera moves
function shots.world_moves(stage)
  return (motion(stage, { name = "", time = 0, camera = ms.camera { position = { 0, 4, 9 } } }, MOMENTS))
end

---@param camera ms.Camera
---@return table pose
local function pose_in_parent(camera)
  local position, target, up = ms.vec3(camera.position), ms.vec3(camera.target), ms.vec3(camera.up)
  local forward = (target - position):normalized()
  local right = forward:cross(up)
  if right:length() == 0 then right = forward:cross { 0.6, 0.48, 0.64 } end
  return { position = position, target = target, up = up, forward = forward, right = right:normalized() }
end

---Nobody draws one still frame again and again, so a camera that would hold still walks and turns a little.
---Only a script's own camera is left to stand while other things move.
---@param stage Stage
---@param shot JudgedView
function shots.add_drift(stage, shot)
  local changes, moves = motion(stage, shot, { 1 / 60, 0.1 })
  if moves or changes and not shot.camera then return end
  stage.show(shot)
  local _, pose = stage.look(shot.time)
  local lens = stage.scene.camera
  -- A camera with a parent has its lengths in the parent's frame, so its copy moves there.
  if lens.parent then pose = pose_in_parent(lens) end
  local reach = (pose.target - pose.position):length()
  local camera = ms.camera { up = pose.up, fov = lens.fov, height = lens.height, near = lens.near, far = lens.far }
  camera.parent = lens.parent
  function shot.drift(time)
    if time == shot.time then return lens end
    local passed = time - shot.time
    camera.position = pose.position + pose.right * (SIDESTEP * reach * passed)
    camera.target = camera.position + (pose.forward - pose.right * (PAN * passed)) * reach
    return camera
  end
end

---@param scene ms.Scene
---@return JudgedView[]
local function cameras_of_file(scene)
  local list = {}
  for _, object in ipairs(scene.objects) do
    for place, camera in ipairs(object.parent and {} or object.cameras) do
      list[#list + 1] = { name = camera.name or ("camera " .. place), camera = camera, time = 0 }
    end
  end
  return list
end

---@param stage Stage
---@param shot JudgedView
---@return JudgedView[] shots the same at several times, if it shows a scene that moves
local function at_moments(stage, shot)
  if not motion(stage, shot, MOMENTS) then return { shot } end
  local list = {}
  for i, time in ipairs(MOMENTS) do
    list[i] = { name = ("%s at %g s"):format(shot.name, time), camera = shot.camera, time = time }
  end
  return list
end

---A glTF file's cameras are set up for viewers. Those of other formats are often left over from modelling, so in a
---building they are joined by chosen views.
---@param stage Stage
---@param path string
---@param has_kept boolean
---@param notes string[]
---@return JudgedView[]
local function of_model(stage, path, has_kept, notes)
  if params.settings.camera then return at_moments(stage, { name = params.settings.camera, time = 0 }) end
  local list = cameras_of_file(stage.scene)
  if #list > MOST_CAMERAS then
    notes[#notes + 1] = ("Only the first %d of the model's %d cameras are judged."):format(MOST_CAMERAS, #list)
    list = { table.unpack(list, 1, MOST_CAMERAS) }
  end
  local has_cameras = list[1] ~= nil
  local complete = has_kept or has_cameras and path:lower():find "%.gl[bt]f?$"
  stage.look(0)
  for _, view in ipairs(complete and {} or viewpoints.choose(stage.scene, CHOSEN)) do
    if view.inside or not has_cameras then
      list[#list + 1] = { name = view.name, camera = view.camera, time = 0, chosen = true, inside = view.inside }
    end
  end
  if #list == 1 then return at_moments(stage, list[1]) end
  for i, shot in ipairs(shots.world_moves(stage) and list or {}) do shot.time = MOMENTS[(i - 1) % #MOMENTS + 1] end
  return list
end

---@param stage Stage
---@param path string
---@param names? string[] of kept views, which are then the only ones
---@param notes string[] for the user, which it may add to
---@return JudgedView[]
function shots.gather(stage, path, names, notes)
  local kept = names and {} or views.load(path)
  for i, name in ipairs(names or {}) do kept[i] = views.find(path, name) end
  if names then return kept end
  local list = core.is_model(path) and of_model(stage, path, kept[1] ~= nil, notes)
    or at_moments(stage, { name = "the script's camera", time = 0 })
  return table.move(kept, 1, #kept, #list + 1, list)
end

return shots

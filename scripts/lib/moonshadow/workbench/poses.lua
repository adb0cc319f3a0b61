-- A pose is the user's camera, as plain data in the world. Those who move it make a new one and leave the old alone.
local ms = require "moonshadow"
local views = require "moonshadow.views"

local poses = {}

---@class Pose
---@field position ms.Vec3
---@field target ms.Vec3
---@field up ms.Vec3
---@field fov? number the script's camera's when absent
---@field height? number
---@field near? number
---@field far? number

---@param camera ms.Camera one with no parent
---@return Pose
function poses.of_camera(camera)
  local pose = { position = ms.vec3(camera.position), target = ms.vec3(camera.target), up = ms.vec3(camera.up) }
  pose.fov, pose.height, pose.near, pose.far = camera.fov, camera.height, camera.near, camera.far
  return pose
end

---The script's own camera as a pose, although it may have a parent or may frame the scene by itself.
---@param camera ms.Camera
---@param view table of that camera; see core.survey
---@return Pose
function poses.of_view(camera, view)
  local pose = poses.of_camera(camera)
  pose.position, pose.target, pose.fov = view.position, view.target, nil
  if not camera.parent then return pose end
  local is_level = math.abs(view.right.y) < 1e-5 and view.up.y > 0.01
  pose.up, pose.height = is_level and ms.vec3(0, 1, 0) or view.up, camera.height and 2 * view.half_height
  pose.near, pose.far = camera.near and view.near, camera.far and view.far
  return pose
end

---@param pose Pose
---@param changes table fields that replace its own
---@return Pose
function poses.with(pose, changes)
  local copy = {}
  for _, name in ipairs(views.CAMERA_FIELDS) do copy[name] = changes[name] or pose[name] end
  return copy
end

---@param pose Pose
---@param shift ms.Vec3
---@return Pose
function poses.moved(pose, shift)
  return poses.with(pose, { position = pose.position + shift, target = pose.target + shift })
end

---@param pose Pose
---@param own ms.Camera the script's
---@return ms.Camera
function poses.camera(pose, own)
  return ms.camera(poses.with(pose, { fov = pose.fov or own.fov }) --[[@as table]])
end

---@param pose Pose
---@param view table the last one drawn, for when the camera looks straight up or down
---@return ms.Vec3 forward, ms.Vec3 right, ms.Vec3 up
function poses.axes(pose, view)
  local forward = (pose.target - pose.position):normalized()
  local right = forward:cross(pose.up:normalized())
  right = right:length() > 1e-5 and right:normalized() or view.right
  return forward, right, right:cross(forward)
end

---The way against gravity: +y, unless the camera shows that the scene was built with +z up.
---@param camera ms.Camera
---@return ms.Vec3
function poses.vertical(camera)
  return not camera.parent and camera.up:normalized().z > 0.99 and ms.vec3(0, 0, 1) or ms.vec3(0, 1, 0)
end

---@param camera ms.Camera
---@param format fun(number: number): string
---@return string[] fields for `ms.camera`, without those that have their defaults
function poses.as_lua(camera, format)
  local plain, parts = ms.camera {}, {}
  for _, name in ipairs(views.CAMERA_FIELDS) do
    local value = camera[name]
    if value and (name == "position" or name == "target" or value ~= plain[name]) then
      local text = type(value) == "number" and format(value)
        or ("{ %s, %s, %s }"):format(format(value.x), format(value.y), format(value.z))
      parts[#parts + 1] = name .. " = " .. text
    end
  end
  return parts
end

return poses

-- What the mouse does to the camera: turning, panning, zooming, and choosing the centre of the orbit.
local core = require "moonshadow.core"
local poses = require "moonshadow.workbench.poses"

local orbit = {}

local ORBIT_A_POINT, LOOK_A_POINT, POLE = 0.006, 0.004, 0.01 -- in radians
local ZOOM_A_NOTCH = 0.88
local CLOSEST = 1e-4 -- that a zoom comes to a surface, as a share of the depth of the scene

---@param vector ms.Vec3
---@param axis ms.Vec3 a unit vector
---@param angle number
---@return ms.Vec3
local function rotated(vector, axis, angle)
  local along = axis * axis:dot(vector)
  return along + (vector - along) * math.cos(angle) + axis:cross(vector) * math.sin(angle)
end

---@param pose Pose
---@param view table
---@param rightward number in radians
---@param downward number
---@return ms.Vec3 back from the target to the eye, once the camera has turned so
local function turned(pose, view, rightward, downward)
  local up, back, _, right = pose.up:normalized(), pose.position - pose.target, poses.axes(pose, view)
  local polar = math.acos(math.max(-1, math.min(up:dot(back:normalized()), 1)))
  local tilt = math.max(POLE, math.min(polar - downward, math.pi - POLE)) - polar
  return rotated(rotated(back, right, tilt), up, -rightward)
end

---Turns the camera about its target.
---@param pose Pose
---@param view table
---@param dx number in points
---@param dy number
---@return Pose
function orbit.turn(pose, view, dx, dy)
  return poses.with(pose, { position = pose.target + turned(pose, view, dx * ORBIT_A_POINT, dy * ORBIT_A_POINT) })
end

---Turns the camera where it stands.
---@param pose Pose
---@param view table
---@param dx number in points
---@param dy number
---@return Pose
function orbit.look(pose, view, dx, dy)
  return poses.with(pose, { target = pose.position - turned(pose, view, dx * LOOK_A_POINT, dy * LOOK_A_POINT) })
end

---@param take Take
---@param pose Pose
---@return number height of the view at a depth of 1, or in the world if the camera is orthographic
local function span_of(take, pose)
  return pose.height or 2 * math.tan(math.rad((pose.fov or take:camera().fov) / 2))
end

---@param take Take
---@param pose Pose
---@param dx number in heights of the window
---@param dy number
---@return Pose
function orbit.pan(take, pose, dx, dy)
  local _, right, up = poses.axes(pose, take.view)
  local span = span_of(take, pose) * (pose.height and 1 or (pose.target - pose.position):length())
  return poses.moved(pose, (up * dy - right * dx) * span)
end

---Finds the surface that a point of the window shows.
---@param take Take
---@param pose Pose
---@param x number from the middle of the window to the right, in heights of the window
---@param y number and downward
---@return ms.Vec3 origin, ms.Vec3 direction that gains a depth of 1, number? depth of the surface, if there is one
local function pick(take, pose, x, y)
  local forward, right, up = poses.axes(pose, take.view)
  local aside, near = (right * x - up * y) * span_of(take, pose), pose.near or 0
  local origin = pose.height and pose.position + aside or pose.position
  local direction = pose.height and forward or forward + aside
  local hit = core.cast_rays(take.scene, { origin + direction * near }, { direction })[1]
  return origin, direction, hit and near + hit.distance or nil
end

---@param pose Pose
---@param under ms.Vec3 where the pointer's ray starts
---@param factor number
---@return Pose
local function zoom_orthographic(pose, under, factor)
  local height = math.max(1e-6 + 1e-7 * pose.target:length(), math.min(pose.height * factor, 1e8))
  return poses.with(poses.moved(pose, (under - pose.position) * (1 - height / pose.height)), { height = height })
end

---Moves the camera along the ray under the pointer, by a share of the way to what is there, so it never arrives.
---@param take Take
---@param pose Pose
---@param x number from the middle of the window to the right, in heights of the window
---@param y number and downward
---@param notches number
---@return Pose
function orbit.zoom(take, pose, x, y, notches)
  local origin, direction, found = pick(take, pose, x, y)
  local factor, ahead = ZOOM_A_NOTCH ^ notches, pose.target - pose.position
  if pose.height then return zoom_orthographic(pose, origin, factor) end
  local reach = ahead:length()
  local depth = found or reach
  local closest = math.max(found and CLOSEST * take.view.far or 0, 2 * (pose.near or 0), 1e-6 + 1e-7 * origin:length())
  -- Ground near the horizon would pull the camera past everything in one notch, and a wall at the lens would hold it.
  local pace = math.min(notches > 0 and depth or math.max(depth, reach / 10), 2 * reach)
  local step = math.max(math.min(pace * (1 - factor), math.max(depth - closest, 0)), math.min(reach - 1e8, 0))
  if step == 0 then return pose end
  -- The near plane is fitted to the target's distance, so the target may not lie far behind the surface.
  local left = math.min(reach * (depth - step) / depth, 10 * (depth - step))
  local position = origin + direction * step
  return poses.with(pose, { position = position, target = position + ahead * (left / reach) })
end

---Makes the surface at a point of the window the centre of the orbit, and of the picture.
---@param take Take
---@param pose Pose
---@param x number from the middle of the window to the right, in heights of the window
---@param y number and downward
---@return Pose? pose none if no surface is there
function orbit.centre(take, pose, x, y)
  local origin, direction, depth = pick(take, pose, x, y)
  if not depth or depth <= 1e-7 * origin:length() then return nil end
  return poses.with(pose, { position = origin, target = origin + direction * depth })
end

return orbit

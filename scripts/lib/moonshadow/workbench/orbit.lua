-- The user's camera. It stands in for the script's while a frame is drawn, and is never written into it.
local data = require "moonshadow.data"
local ms = require "moonshadow"

local orbit = {}

---@class Pose
---@field position ms.Vec3
---@field target ms.Vec3
---@field height? number

local RADIANS_A_POINT, ZOOM_A_NOTCH, POLE = 0.006, 0.88, 0.01
local FIELDS = { "position", "target", "up", "fov", "height", "near", "far" }

---@param camera ms.Camera
---@param pose? Pose
---@return table fields
function orbit.fields(camera, pose)
  local fields = {}
  for _, name in ipairs(FIELDS) do fields[name] = camera[name] end
  if pose then fields.position, fields.target, fields.height = pose.position, pose.target, pose.height end
  return fields
end

---@param camera ms.Camera
---@return string text that changes when the camera is edited
function orbit.signature(camera)
  return data.encode(orbit.fields(camera))
end

---Lends the scene the user's camera, if there is one, until the result is closed.
---@param scene ms.Scene
---@param pose? Pose
---@return table?
function orbit.lend(scene, pose)
  if not pose then return nil end
  local own = scene.camera
  scene.camera = ms.camera(orbit.fields(own, pose))
  return setmetatable({}, { __close = function() scene.camera = own end })
end

---@param vector ms.Vec3
---@param axis ms.Vec3 a unit vector
---@param angle number
---@return ms.Vec3
local function rotated(vector, axis, angle)
  local along = axis * axis:dot(vector)
  return along + (vector - along) * math.cos(angle) + axis:cross(vector) * math.sin(angle)
end

---@param pose Pose
---@param camera ms.Camera
---@param view table the last one drawn, for when the camera looks straight up or down
---@return ms.Vec3 right, ms.Vec3 back from the target to the eye
local function axes(pose, camera, view)
  local back = pose.position - pose.target
  local right = camera.up:normalized():cross(back:normalized())
  return right:length() > 1e-5 and right:normalized() or view.right, back
end

---@param pose Pose
---@param camera ms.Camera
---@param view table
---@param dx number in points
---@param dy number
---@return Pose
function orbit.turn(pose, camera, view, dx, dy)
  local up, right, back = camera.up:normalized(), axes(pose, camera, view)
  local polar = math.acos(math.max(-1, math.min(up:dot(back:normalized()), 1)))
  local tilt = math.max(POLE, math.min(polar - dy * RADIANS_A_POINT, math.pi - POLE)) - polar
  back = rotated(rotated(back, right, tilt), up, -dx * RADIANS_A_POINT)
  return { position = pose.target + back, target = pose.target, height = pose.height }
end

---@param pose Pose
---@param camera ms.Camera
---@param view table
---@param dx number in heights of the window
---@param dy number
---@return Pose
function orbit.pan(pose, camera, view, dx, dy)
  local right, back = axes(pose, camera, view)
  local span = pose.height or 2 * back:length() * math.tan(math.rad(camera.fov / 2))
  local shift = (back:normalized():cross(right) * dy - right * dx) * span
  return { position = pose.position + shift, target = pose.target + shift, height = pose.height }
end

---@param pose Pose
---@param notches number
---@return Pose
function orbit.zoom(pose, notches)
  local back = pose.position - pose.target
  local before = pose.height or back:length()
  local after = math.max(1e-6 + 1e-7 * pose.target:length(), math.min(before * ZOOM_A_NOTCH ^ notches, 1e8))
  if pose.height then return { position = pose.position, target = pose.target, height = after } end
  return { position = pose.target + back * (after / before), target = pose.target }
end

---@param camera ms.Camera
---@param pose Pose
---@return string
function orbit.as_lua(camera, pose)
  local fields, plain, parts = orbit.fields(camera, pose), ms.camera {}, {}
  for _, name in ipairs(FIELDS) do
    local value = fields[name]
    if value and (pose[name] or value ~= plain[name]) then
      local text = type(value) == "number" and ("%.7g"):format(value) or ("{ %.7g, %.7g, %.7g }"):format(
        value.x, value.y, value.z)
      parts[#parts + 1] = name .. " = " .. text
    end
  end
  return ("scene.camera = ms.camera { %s }"):format(table.concat(parts, ", "))
end

return orbit

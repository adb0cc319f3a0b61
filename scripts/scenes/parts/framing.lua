-- Where scenes/model.lua puts its camera and its sun.
local ms = require "moonshadow"
local core = require "moonshadow.core"
local viewpoints = require "moonshadow.viewpoints"

local framing = {}

---@class Shot
---@field name string?
---@field camera ms.Camera
---@field eye ms.Vec3 in the world
---@field target ms.Vec3 in the world
---@field inside boolean? whether the model is a building around it

local COLUMNS, ROWS = 16, 9 -- of the points of a picture that are tested for sunlight
local ELEVATIONS = { 18, 28, 38, 48, 58, 66, 74 }
local BEST_SHARE, LEAST_SHARE = 0.3, 0.02 -- of a picture, in sunlight

---@param azimuth number in degrees
---@param elevation number in degrees
---@return ms.Vec3 of length 1
function framing.toward(azimuth, elevation)
  local turn, tilt = math.rad(azimuth), math.rad(elevation)
  return ms.vec3(math.cos(tilt) * math.sin(turn), math.sin(tilt), math.cos(tilt) * math.cos(turn))
end

---@return Shot
local function shot_of_file(scene, camera, middle)
  local function in_world(point)
    local marker = scene:add { parent = camera.parent, position = point }
    local place = marker.bounds.center
    scene:remove(marker)
    return place
  end
  -- The window turns about the target, so that is put as far away as the model's middle.
  local eye = in_world(camera.position)
  local reach = (eye - middle):length() / (eye - in_world(camera.target)):length()
  if reach > 1e-6 and reach < 1e6 then camera.target = camera.position + (camera.target - camera.position) * reach end
  return { name = camera.name, camera = camera, eye = eye, target = in_world(camera.target) }
end

---The file's own cameras, and views from inside if the model is a building.
---@param scene ms.Scene
---@param model ms.Object
---@param own_first boolean whether the file's come before those
---@return Shot[] shots, boolean is_building
function framing.shots(scene, model, own_first)
  local shots, views, box = {}, viewpoints.choose(scene, 3), model.bounds
  local is_building = views[1] ~= nil and views[1].inside
  for i, camera in ipairs(model.cameras) do
    shots[i] = shot_of_file(scene, camera, box.center)
    local offset = shots[i].eye - box.center
    shots[i].inside = is_building
    for axis = 1, 3 do shots[i].inside = shots[i].inside and math.abs(offset[axis]) < box.size[axis] / 2 end
  end
  for i, view in ipairs(is_building and views or {}) do
    local eye, target = ms.vec3(view.camera.position), ms.vec3(view.camera.target)
    local shot = { name = view.name, camera = view.camera, eye = eye, target = target, inside = true }
    table.insert(shots, own_first and #shots + 1 or i, shot)
  end
  return shots, is_building
end

---@return { position: ms.Vec3, normal: ms.Vec3 }[] just off the surfaces that a shot shows
local function points_seen(scene, shot)
  local ahead, half = (shot.target - shot.eye):normalized(), math.tan(math.rad(shot.camera.fov / 2))
  local right = ahead:cross(math.abs(ahead.y) < 0.99 and { 0, 1, 0 } or { 0, 0, 1 }):normalized()
  local up, origins, directions, points = right:cross(ahead), {}, {}, {}
  for i = 0, COLUMNS * ROWS - 1 do
    local x, y = (2 * (i % COLUMNS) + 1 - COLUMNS) / ROWS, (2 * (i // COLUMNS) + 1 - ROWS) / ROWS
    origins[i + 1], directions[i + 1] = shot.eye, (ahead + (right * x + up * y) * half):normalized()
  end
  for i, hit in ipairs(core.cast_rays(scene, origins, directions)) do
    local position = hit and shot.eye + (directions[i] + hit.normal * 1e-3) * hit.distance
    points[#points + 1] = hit and { position = position, normal = hit.normal } or nil
  end
  return points
end

---@return number share of the points that a sun lights, where one that it only grazes counts for less
local function share_lit(scene, points, to_sun)
  local origins, directions, weights, sum = {}, {}, {}, 0
  for _, point in ipairs(points) do
    local at, weight = #origins + 1, math.min(3 * point.normal:dot(to_sun), 1)
    if weight > 0 then origins[at], directions[at], weights[at] = point.position, to_sun, weight end
  end
  for i, hit in ipairs(core.cast_rays(scene, origins, directions)) do sum = sum + (hit and 0 or weights[i]) end
  return sum / math.max(#points, 1)
end

---Finds a sun that lights a good part of what a shot shows and leaves the rest in shadow. It favours one from the
---side, whose shadows lie across the picture.
---@param scene ms.Scene
---@param shot Shot
---@return integer? azimuth, integer? elevation nothing if no sun reaches it
function framing.sun(scene, shot)
  local points, ahead = points_seen(scene, shot), (shot.target - shot.eye):normalized()
  local best, azimuth, elevation = LEAST_SHARE, nil, nil
  for _, tilt in ipairs(ELEVATIONS) do
    for turn = -170, 170, 20 do
      local share = share_lit(scene, points, framing.toward(turn, tilt))
      local aside = 1 - 0.5 * framing.toward(turn, 0):dot(ahead) ^ 2
      local score = math.min(share, BEST_SHARE * (1 - share) / (1 - BEST_SHARE)) * aside
      if score > best then best, azimuth, elevation = score, turn, tilt end
    end
  end
  return azimuth, elevation
end

---A place for a lamp inside a building: from the middle of a shot toward `to_light`, and short of the walls.
---@param scene ms.Scene
---@param shot Shot
---@param to_light ms.Vec3
---@return ms.Vec3 middle, number distance
function framing.lamp(scene, shot, to_light)
  local span = shot.target - shot.eye
  local function free(from, direction)
    local hit = core.cast_rays(scene, { from }, { direction })[1]
    return hit and hit.distance or span:length()
  end
  local middle = shot.eye + span:normalized() * (0.5 * free(shot.eye, span:normalized()))
  return middle, 0.7 * free(middle, to_light)
end

return framing

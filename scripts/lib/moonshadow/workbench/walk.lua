-- Walking: keys that move the camera on the level while they are held. Nothing stops it, so it can enter a closed room.
local core = require "moonshadow.core"
local ms = require "moonshadow"
local orbit = require "moonshadow.workbench.orbit"
local poses = require "moonshadow.workbench.poses"

local walk = {}

---@class Walk
---@field held table<string, boolean> the keys that are down
---@field pressed table<string, boolean> those that went down since the camera last moved
---@field hurries? boolean Shift is held
---@field gain number what the wheel has made of the speed
---@field speed? number in units a second, for as long as keys are held
---@field stepped? number when the camera last moved

walk.HINT = "Walking: W A S D move, Q and E go down and up, a drag looks.\n"
  .. "The wheel sets the speed. G or Esc ends the walk."

-- What each key does: ahead, to the right, up, and a turn to the right.
local KEYS = {
  w = { 1, 0, 0, 0 },
  s = { -1, 0, 0, 0 },
  d = { 0, 1, 0, 0 },
  a = { 0, -1, 0, 0 },
  e = { 0, 0, 1, 0 },
  q = { 0, 0, -1, 0 },
  up = { 1, 0, 0, 0 },
  down = { -1, 0, 0, 0 },
  right = { 0, 0, 0, 1 },
  left = { 0, 0, 0, -1 },
}

local SHORTEST_STEP, LONGEST_STEP = 1 / 30, 0.25 -- in seconds
local TURN_A_SECOND = 400 -- as a drag of so many points
local HURRY, GAIN_A_NOTCH, MOST_GAIN = 3, 1.25, 1000

-- Rays all around measure the room. The speed is a share of the distance within which most of them end.
local RAYS, MOST, SHARE_A_SECOND = 96, 0.8, 0.35

---@param take Take
---@param pose Pose
---@return number units a second
local function fitting_speed(take, pose)
  local origins, directions, distances = {}, {}, {}
  for i = 1, RAYS do
    local height, turn = 1 - (2 * i - 1) / RAYS, i * math.pi * (3 - math.sqrt(5))
    local radius = math.sqrt(1 - height * height)
    origins[i], directions[i] = pose.position, ms.vec3(radius * math.cos(turn), height, radius * math.sin(turn))
  end
  for _, hit in ipairs(core.cast_rays(take.scene, origins, directions)) do
    if hit then distances[#distances + 1] = hit.distance end
  end
  table.sort(distances)
  local reach = (pose.target - pose.position):length()
  -- The least speed gets a walker out of the inside of a wall.
  return SHARE_A_SECOND * math.max(distances[math.ceil(MOST * #distances)] or reach, reach / 10)
end

---@param bench Bench
---@return Pose pose in perspective, and upright
local function standing(bench)
  local pose = poses.with(bench:pose(), { up = poses.vertical(bench.live:camera()) })
  pose.height = nil
  return pose
end

---@param bench Bench
function walk.toggle(bench)
  local state = bench.state
  bench:try("draw", walk.step, bench) -- keys may have been pressed since the last frame
  state.walk = not state.walk and { held = {}, pressed = {}, gain = 1 } or nil
  if state.walk or not state.pose then return end
  -- The orbit goes on about whatever the walker was looking at.
  state.pose = bench:try("draw", orbit.centre, bench.live, state.pose, 0, 0) or state.pose
end

---@param bench Bench
---@param event table of a key
---@return boolean taken
function walk.hear_key(bench, event)
  local walking, name = bench.state.walk, event.name
  if not walking or not KEYS[name] then return false end
  if not event.down then
    local was_held = walking.held[name]
    walking.held[name] = nil
    return was_held ~= nil
  end
  if event.control or event.alt then return false end
  walking.held[name], walking.pressed[name] = true, not event.repeated or nil
  return true
end

---@param bench Bench
---@param notches number
function walk.change_speed(bench, notches)
  local walking = assert(bench.state.walk)
  walking.gain = math.max(1 / MOST_GAIN, math.min(walking.gain * GAIN_A_NOTCH ^ notches, MOST_GAIN))
  bench:say(("Speed: %.2g times the usual"):format(walking.gain))
end

---@param bench Bench
---@param dx number in points
---@param dy number
function walk.look(bench, dx, dy)
  bench:move(orbit.look(standing(bench), bench.live.view, dx, dy))
end

---@param bench Bench
---@return boolean
function walk.is_under_way(bench)
  return bench.state.walk ~= nil and next(bench.state.walk.held) ~= nil
end

---Moves the camera by the time since the last call. A key that was pressed and let go within it still takes a step.
---@param bench Bench
function walk.step(bench)
  local walking, sum = bench.state.walk, { 0, 0, 0, 0 }
  if not walking then return end
  if not next(walking.held) and not next(walking.pressed) then
    walking.speed, walking.stepped = nil, nil
    return
  end
  for name, effect in pairs(KEYS) do
    for i = 1, (walking.held[name] or walking.pressed[name]) and 4 or 0 do sum[i] = sum[i] + effect[i] end
  end
  local pose, view = standing(bench), bench.live.view
  walking.speed, walking.pressed = walking.speed or fitting_speed(bench.live, pose), {}
  local now = core.clock()
  local seconds = walking.stepped and math.min(now - walking.stepped, LONGEST_STEP) or SHORTEST_STEP
  if sum[4] ~= 0 then pose = orbit.look(pose, view, sum[4] * TURN_A_SECOND * seconds, 0) end
  local _, right = poses.axes(pose, view)
  local way = pose.up:cross(right) * sum[1] + right * sum[2] + pose.up * sum[3]
  local length = walking.speed * walking.gain * (walking.hurries and HURRY or 1) * seconds
  bench:move(poses.moved(pose, way * (length / math.max(way:length(), 1))))
  walking.stepped = next(walking.held) and now or nil
  if not walking.stepped then walking.speed = nil end
end

return walk

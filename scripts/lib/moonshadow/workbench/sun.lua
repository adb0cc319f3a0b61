-- Moving the scene's first directional light, by a drag or from the panel.
-- If the script aims it by parameters named `elevation` and `azimuth`, those are set. If not, the window overrides it.
local ms = require "moonshadow"
local poses = require "moonshadow.workbench.poses"

local sun = {}

---@class Angles in degrees, as the parameters of scenes/model.lua count them
---@field elevation number above the horizon
---@field azimuth number from +z toward +x; where +z is up, from -y

local DEGREES_A_POINT, AGREEMENT = 0.3, 1e-4
local LIMITS = { elevation = { min = -90, max = 90, step = 1 }, azimuth = { min = -180, max = 180, step = 1 } }

---@param take Take
---@return ms.Vec3 up, ms.Vec3 front where the azimuth is 0
local function axes(take)
  local up = poses.vertical(take:camera())
  return up, ms.vec3(1, 0, 0):cross(up)
end

---@param take Take
---@param angles Angles
---@return ms.Vec3 direction in which the light travels
function sun.direction(take, angles)
  local tilt, turn, up, front = math.rad(angles.elevation), math.rad(angles.azimuth), axes(take)
  return -(up * math.sin(tilt) + (front * math.cos(turn) + ms.vec3(math.sin(turn), 0, 0)) * math.cos(tilt))
end

---@param take Take
---@return table<string, Param>? params by which the script aims its sun, if it does so
function sun.params(take)
  local found = {}
  for _, param in ipairs(take.params) do
    if LIMITS[param.name] and param.kind == "number" and not param.choices then found[param.name] = param end
  end
  if not (take.sun and found.elevation and found.azimuth) then return nil end
  local asked = sun.direction(take, { elevation = found.elevation.value, azimuth = found.azimuth.value })
  return (asked - take.sun:normalized()):length() < AGREEMENT and found or nil
end

---@param bench Bench
---@return Angles? angles of the sun as it is shown; none if there is no sun
function sun.angles(bench)
  local take, moved = bench.live, bench.state.sun
  if not take.sun or take.sun:length() == 0 then return nil end
  if moved then return { elevation = moved.elevation, azimuth = moved.azimuth } end
  local params = sun.params(take)
  if params then return { elevation = params.elevation.value, azimuth = params.azimuth.value } end
  local toward, up, front = -take.sun:normalized(), axes(take)
  local elevation = math.deg(math.asin(math.max(-1, math.min(toward:dot(up), 1))))
  return { elevation = elevation, azimuth = math.deg(math.atan(toward.x, toward:dot(front))) }
end

---@param value number
---@param limits { min: number?, max: number?, step: number? }
---@param turns boolean it is an angle that may go all the way round
---@return number
local function fitted(value, limits, turns)
  local step, base = limits.step or 1, limits.step and limits.min or 0
  local low, high = limits.min or (turns and -180 or -90), limits.max or (turns and 180 or 90)
  if turns and high - low >= 359 then value = (value - low) % 360 + low end
  value = tonumber(("%.12g"):format(base + ((value - base) / step + 0.5) // 1 * step)) or value
  value = math.max(low, math.min(value, high))
  return math.tointeger(value) or value
end

---@class SunGrip
---@field angles Angles before they are rounded
---@field way number 1 or -1, by which the sun goes to the side that the pointer does

---@param bench Bench
---@return SunGrip?
function sun.grip(bench)
  local angles = sun.angles(bench)
  if not angles then return bench:say "The scene has no directional light to drag" end
  local up = axes(bench.live)
  local growing = up:cross(-sun.direction(bench.live, { elevation = 0, azimuth = angles.azimuth }))
  return { angles = angles, way = growing:dot(bench.live.view.right) >= 0 and 1 or -1 }
end

---@param bench Bench
---@param grip SunGrip
---@param dx number in points
---@param dy number
function sun.drag(bench, grip, dx, dy)
  local angles, limits = grip.angles, sun.params(bench.live) or LIMITS
  local low, high = limits.elevation.min or -90, limits.elevation.max or 90
  angles.elevation = math.max(low, math.min(angles.elevation - dy * DEGREES_A_POINT, high))
  angles.azimuth = angles.azimuth + grip.way * dx * DEGREES_A_POINT
  local shown = {
    elevation = fitted(angles.elevation, limits.elevation, false),
    azimuth = fitted(angles.azimuth, limits.azimuth, true),
  }
  bench.state.sun = shown
  bench.drafting = bench.drafting or bench.has_waited
  bench:stir()
  bench:say(("Sun: elevation %.4g°, azimuth %.4g°"):format(shown.elevation, shown.azimuth))
end

---Ends a drag. The script runs again only now, since that may be slow.
---@param bench Bench
function sun.release(bench)
  local params, angles = sun.params(bench.live), bench.state.sun
  if not (params and angles) then return end
  for name, param in pairs(params) do bench:set(param, angles[name]) end
end

local HELP = {
  elevation = "of the sun, in degrees; or drag in the picture with Ctrl",
  azimuth = "of the sun, in degrees about the vertical; or drag in the picture with Ctrl",
}

---@param bench Bench
---@return Row[] rows for a sun that the script has no parameters for
function sun.rows(bench)
  local angles, rows = sun.angles(bench), {}
  if not angles then return rows end
  for _, param in ipairs(bench.live.params) do
    if LIMITS[param.name] and not param.hidden then return rows end
  end
  for i, name in ipairs { "elevation", "azimuth" } do
    local param = { name = name, kind = "number", default = 0, help = HELP[name], group = "Sun" }
    for key, value in pairs(LIMITS[name]) do param[key] = value end
    local function set(value)
      local now = sun.angles(bench) or angles
      now[name] = value
      bench.state.sun = value and now or nil
    end
    local value, changed = tonumber(("%.1f"):format(angles[name])), bench.state.sun ~= nil
    rows[i] = { id = "sun " .. name, param = param, value = value, set = set, changed = changed }
  end
  return rows
end

return sun

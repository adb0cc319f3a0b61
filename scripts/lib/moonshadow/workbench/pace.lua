-- Chooses how far to lower the resolution while the user moves the camera, from what the last frames took.

---@class Pace
---@field level integer its place in SHARES
---@field seconds table<integer, number> that each level has taken in this movement
local Pace = {}
Pace.__index = Pace

-- Of the window's width and height. Each has half the pixels of the one before.
local SHARES = { 1, 0.71, 0.5, 0.35, 0.25 }

-- Painting and showing the window take the rest of a twentieth of a second.
local BUDGET_SECONDS = 0.04

-- Where the triangles are the cost, fewer pixels only blur the picture. So a level must save this share of the time.
local LEAST_SAVING = 0.1

---@return Pace
function Pace.new()
  return setmetatable({ level = 1, seconds = {} }, Pace)
end

---@return number
function Pace:share()
  return SHARES[self.level]
end

---@param seconds number that a frame took at the present level
function Pace:note(seconds)
  local level, known = self.level, self.seconds
  local finer, coarser = known[level - 1], known[level + 1]
  -- One slow frame may be the machine's doing, so it counts for half.
  seconds = math.min(seconds, ((known[level] or seconds) + seconds) / 2)
  local saves_little = finer and seconds > (1 - LEAST_SAVING) * finer
  -- The first frame of a size may have compiled shaders, so it takes another to show that the size does not help.
  local is_doubtful = saves_little and not known[level]
  known[level] = seconds
  if is_doubtful then return end
  if level > 1 and (2 * seconds < BUDGET_SECONDS or saves_little) then
    self.level = level - 1
  elseif level < #SHARES and seconds > BUDGET_SECONDS and (coarser or 0) <= (1 - LEAST_SAVING) * seconds then
    self.level = level + 1
  end
end

---Ends a movement. The next starts at the same level, and measures the others anew.
function Pace:rest()
  self.seconds = {}
end

return Pace

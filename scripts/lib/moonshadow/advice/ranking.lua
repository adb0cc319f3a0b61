-- From the measured settings to the front and the choice.
local ranking = { LEAST_FLICKER = 5e-5 } -- less is shown as 0

---@class Row
---@field setting string its Lua expression
---@field trial integer 1 is the scene's own setting
---@field error number
---@field noise number of the truth, in the error's unit
---@field ms number
---@field spread number of the time, in ms
---@field first_ms number
---@field megabytes number
---@field flicker number
---@field cached string
---@field warnings string a line each
---@field parent? string
---@field busy? boolean other programs took processor time from its frames
---@field worst_x number the corner of where it is most wrong, as a share of the picture
---@field worst_y number
---@field front boolean
---@field case? Case

local SAME_ERROR = 0.02 -- errors that are within this share of each other are equal, however exact the truth is

---Marks the rows than which no other is both faster and more exact.
---@param rows Row[]
function ranking.mark_front(rows)
  for _, row in ipairs(rows) do
    row.front = true
    for _, other in ipairs(rows) do row.front = row.front and not (other.ms < row.ms and other.error < row.error) end
  end
end

---The knee of the front is where this is least: past it, 1% more time removes less than 1% of the error.
---@param goal Goal
---@param row Row
---@return number
function ranking.cost(goal, row)
  return (row.error + goal.unseen) * math.max(row.ms, 1e-6)
end

---@return boolean
local function as_exact(goal, a, b)
  return a.error - b.error <= math.max(a.noise, b.noise, SAME_ERROR * (b.error + goal.unseen))
end

---By the smaller spread, so that a setting gains nothing from having been timed badly.
---@return boolean
local function as_fast(a, b)
  return a.ms - b.ms <= math.min(a.spread, b.spread)
end

---Whether two settings differ by no more than the truth's noise and the timing's spread.
---@param goal Goal
---@param a Row
---@param b Row
---@return boolean
function ranking.tied(goal, a, b)
  return as_exact(goal, a, b) and as_exact(goal, b, a) and as_fast(a, b) and as_fast(b, a)
end

---Whether a faster setting is as exact, or as good as.
---@param goal Goal
---@param row Row
---@param rows Row[]
---@return boolean
function ranking.is_matched(goal, row, rows)
  for _, other in ipairs(rows) do
    if other.ms < row.ms and as_exact(goal, other, row) then return true end
  end
  return false
end

---@param rows Row[]
---@param keep fun(row: Row): boolean
---@return Row[]
local function filter(rows, keep)
  local kept = {}
  for _, row in ipairs(rows) do
    if keep(row) then kept[#kept + 1] = row end
  end
  return kept
end

---@param rows Row[]
---@param keys fun(row: Row): number[] compared in turn
---@return Row
local function least(rows, keys)
  local best = rows[1]
  for _, row in ipairs(rows) do
    local own, others, at = keys(row), keys(best), 1
    while own[at + 1] and own[at] == others[at] do at = at + 1 end
    if own[at] < others[at] then best = row end
  end
  return best
end

---@param row Row
---@return boolean
function ranking.is_technique(row)
  return row.setting ~= "false" and row.setting ~= "nil"
end

---@param rows Row[]
---@param goal Goal
---@param budget? number
---@return Row choice, boolean fits the budget; if none does, the choice is the fastest
function ranking.choose(rows, goal, budget)
  local usable = filter(rows, ranking.is_technique)
  if not usable[1] then usable = rows end
  local affordable = filter(usable, function(row) return row.ms <= (budget or math.huge) end)
  if not affordable[1] then return least(usable, function(row) return { row.ms, row.error } end), false end
  local aim = least(affordable, function(row) return { budget and row.error or ranking.cost(goal, row), row.ms } end)
  -- Of those that are as exact, the fastest; and of those that are as fast, the one that is least trouble.
  local exact = filter(affordable, function(row) return row == aim or row.front and as_exact(goal, row, aim) end)
  local fastest = least(exact, function(row) return { row.ms } end)
  local choice = least(filter(exact, function(row) return as_fast(row, fastest) end), function(row)
    return { row.warnings == "" and 0 or 1, row.trial == 1 and 0 or 1, row.megabytes, row.error, row.ms }
  end)
  return choice, true
end

---The front without the settings that another matches in error and beats in time, the fastest first.
---@param rows Row[]
---@param goal Goal
---@param choice Row which is always in it
---@return Row[]
function ranking.steps(rows, goal, choice)
  local sorted, steps = filter(rows, function(row) return row.front and ranking.is_technique(row) end), {}
  table.sort(sorted, function(a, b) return a.ms < b.ms or a.ms == b.ms and a.trial < b.trial end)
  for _, row in ipairs(sorted) do
    local improves = not steps[1] or not as_exact(goal, steps[#steps], row)
    if row == choice or improves and not ranking.tied(goal, row, choice) then steps[#steps + 1] = row end
  end
  return steps
end

return ranking

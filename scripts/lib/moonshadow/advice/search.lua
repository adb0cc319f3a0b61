-- Picks the setting for each trial from the results so far. The first trials cover every technique, filter and switch
-- once. The rest step from the settings on the front to their neighbours, the best first.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local ranking = require "moonshadow.advice.ranking"

local search = {}

---@alias Parent { row: Row, setting: Setting, cost: number, leads: boolean } it leads if no faster one is as exact

local OTHER_WORD = 1.3 -- the distance to another technique, filter or switch, where a rung of a ladder is 1

---The choices of a setting that are not on a ladder, as "name=value".
---@param setting Setting
---@return string[]
local function traits_of(setting)
  local traits = { "technique=" .. setting.technique }
  for _, name in ipairs(data.keys(setting.fields)) do
    if not setting.steps[name] then traits[#traits + 1] = name .. "=" .. tostring(setting.fields[name]) end
  end
  return traits
end

---@param a Setting
---@param b Setting
---@return number
local function distance(a, b)
  local sum, names = a.technique == b.technique and 0 or OTHER_WORD, {}
  for name in pairs(a.fields) do names[name] = true end
  for name in pairs(b.fields) do names[name] = true end
  for _, name in ipairs(data.keys(names)) do
    if a.steps[name] or b.steps[name] then
      sum = sum + math.abs((a.steps[name] or 0) - (b.steps[name] or 0))
    elseif a.fields[name] ~= b.fields[name] then
      sum = sum + OTHER_WORD
    end
  end
  return sum
end

---Every trait: the techniques, then the filters, then the switches.
---@param goal Goal
---@param all Setting[]
---@return string[]
local function traits_to_cover(goal, all)
  local groups, seen = { {}, {}, {} }, {}
  for _, setting in ipairs(all) do
    for place, trait in ipairs(traits_of(setting)) do
      local group = groups[place == 1 and 1 or goal.words[trait:match "^[^=]*"] and 2 or 3]
      if not seen[trait] then seen[trait], group[#group + 1] = true, trait end
    end
  end
  for i = 2, 3 do table.move(groups[i], 1, #groups[i], #groups[1] + 1, groups[1]) end
  return groups[1]
end

---@generic T
---@param items T[]
---@param score fun(item: T): number? lower is better
---@param skip? integer passes over so many of the best
---@return T?
local function best_of(items, score, skip)
  local scored = {}
  for index, item in ipairs(items) do
    local value = score(item)
    if value then scored[#scored + 1] = { item = item, value = value, index = index } end
  end
  table.sort(scored, function(a, b) return a.value < b.value or a.value == b.value and a.index < b.index end)
  return (scored[math.min(1 + (skip or 0), #scored)] or {}).item
end

---How much worse than the best setting the best one with each trait has been, in doublings.
---@param parents Parent[] the cheapest first
---@return table<string, number>
local function handicaps_of(parents)
  local handicaps = {}
  for _, parent in ipairs(parents) do
    local handicap = parent.leads and 0 or math.log(parent.cost / parents[1].cost, 2)
    for _, trait in ipairs(traits_of(parent.setting)) do
      handicaps[trait] = math.min(handicaps[trait] or math.huge, handicap)
    end
  end
  return handicaps
end

---@param goal Goal
---@param all Setting[]
---@param rows Row[]
---@return Parent[] settings that have been measured, the nearest to the knee first
local function parents_of(goal, all, rows)
  local by_expression, parents = {}, {}
  for _, setting in ipairs(all) do by_expression[setting.expression] = setting end
  for _, row in ipairs(rows) do
    local parent = { row = row, setting = by_expression[row.setting], cost = ranking.cost(goal, row) }
    parent.leads = not ranking.is_matched(goal, row, rows)
    if parent.setting then parents[#parents + 1] = parent end
  end
  table.sort(parents, function(a, b) return a.cost < b.cost or a.cost == b.cost and a.row.trial < b.row.trial end)
  return parents
end

---@param open Setting[]
---@param parents Parent[]
---@param rows Row[]
---@param skip integer
---@return Setting? setting, string? parent
local function step_from_front(open, parents, rows, skip)
  local children, handicaps, origins = {}, handicaps_of(parents), {}
  for _, row in ipairs(rows) do children[row.parent or ""] = (children[row.parent or ""] or 0) + 1 end
  local setting = best_of(open, function(setting)
    local least, handicap = math.huge, 0
    for _, trait in ipairs(traits_of(setting)) do handicap = handicap + (handicaps[trait] or 0) end
    for _, parent in ipairs(parents) do
      local behind = math.log(parent.cost / parents[1].cost, 2)
      local score = (parent.leads and 0.25 * math.min(behind, 2) or 1 + behind)
        + 0.4 * (children[parent.row.setting] or 0)
        + 2 * distance(parent.setting, setting)
      if score < least then least, origins[setting] = score, parent.row.setting end
    end
    return least + handicap
  end, skip)
  return setting, origins[setting]
end

---The setting on which a trait is first tried. A shadow's switches are there to stop flicker, so they need some.
---@param goal Goal
---@param trait string
---@param parents Parent[]
---@return Setting? setting nil for the defaults, on which techniques are compared
local function centre_for(goal, trait, parents)
  local name = trait:match "^[^=]*"
  local steadies = goal.family == "shadow" and goal.switches[name] ~= nil
  for _, parent in ipairs(name ~= "technique" and parents or {}) do
    if not steadies or parent.row.flicker > ranking.LEAST_FLICKER then return parent.setting end
  end
end

---@class Progress
---@field trial integer from 2, since the first is the scene's own setting
---@field rows Row[] measured so far by this shard
---@field tried table<string, boolean> expressions, with those that could not be used and the scene's own
---@field crashes integer trials of this shard that ended without naming their setting
---@field shard { index: integer, count: integer }

---Each setting belongs to one shard, so that no two of them measure the same.
---@param goal Goal
---@param all Setting[]
---@param progress Progress
---@return Setting? setting nil if none is left, string? parent the expression of the one that it is a step from
function search.next(goal, all, progress)
  local open, parents, shard = {}, parents_of(goal, all, progress.rows), progress.shard
  for _, setting in ipairs(all) do
    local owner = tonumber(core.text_digest(setting.expression):sub(1, 8), 16) % shard.count + 1
    if owner == shard.index and not progress.tried[setting.expression] then open[#open + 1] = setting end
  end
  local trait = traits_to_cover(goal, all)[progress.trial - 1]
  local centre = centre_for(goal, trait or "", parents) or all[1]
  local covering = trait and best_of(open, function(setting)
    for _, own in ipairs(traits_of(setting)) do
      if own == trait then return distance(centre, setting) end
    end
  end)
  if covering then return covering end
  if parents[1] then return step_from_front(open, parents, progress.rows, progress.crashes) end
  return (best_of(open, function(setting) return distance(centre, setting) end, progress.crashes))
end

return search

-- Which cases a plot shows, and how they fall into colours and lines. Nothing is averaged.
local core = require "moonshadow.core"
local sweep = require "moonshadow.experiment.sweep"
local text = require "moonshadow.experiment.text"
local words = require "moonshadow.experiment.words"

local series = { MOST = 12 }

---@class Plot
---@field x string
---@field y string
---@field by? string
---@field where table<string, Label>
---@field title? string
---@field x_label? string
---@field y_label? string
---@field x_scale? string
---@field y_scale? string

---@alias Point { x: Label, y: Label, case: Case }
---@alias Series { label: string, lines: Point[][] }

---@param plot Plot
---@param sheet Sheet
---@return string? problem if it names a column that there is not
function series.problem(plot, sheet)
  local known = {}
  for _, name in ipairs(sheet.columns) do known[name] = true end
  for _, name in ipairs { plot.x, plot.y, plot.by } do
    if not known[name] then
      local form = "the plot of %s against %s is left out: '%s' is neither swept nor returned; did you mean '%s'?"
      return form:format(plot.y, plot.x, name, core.nearest(name, sheet.columns))
    end
  end
end

---@param plot Plot
---@param sheet Sheet
---@return Point[]
local function points_of(plot, sheet)
  local points = {}
  for _, case in ipairs(sheet.rows) do
    local point = { x = sheet.value(case, plot.x), y = sheet.value(case, plot.y), case = case }
    local wanted = case.status == "ok" and point.x ~= nil and point.y ~= nil
    for name, value in pairs(plot.where) do wanted = wanted and case.values[name] == value end
    if wanted then points[#points + 1] = point end
  end
  return points
end

---@param points Point[]
---@param key_of fun(case: Case): string
---@return Point[][] groups in order of appearance, each with its `key`
local function group(points, key_of)
  local groups, by_key = {}, {}
  for _, point in ipairs(points) do
    local key = key_of(point.case)
    if not by_key[key] then
      by_key[key] = { key = key }
      groups[#groups + 1] = by_key[key]
    end
    table.insert(by_key[key], point)
  end
  return groups
end

---A line follows x if that is swept, or else the one swept name that is left. With neither, points stand alone.
---@param plot Plot
---@param sheet Sheet
---@param lists Sweep
---@return Series[], Point[]
function series.of(plot, sheet, lists)
  local points, others = points_of(plot, sheet), {}
  for _, name in ipairs(sheet.swept) do
    local used = name == plot.x or name == plot.y or name == plot.by or plot.where[name] ~= nil
    if not used and #lists[name] > 1 then others[#others + 1] = name end
  end
  if not lists[plot.x] and #others == 1 and type(lists[others[1]][1]) == "number" then others = {} end
  local function colour(case) return plot.by and plot.by .. "=" .. text.of(sheet.value(case, plot.by), 6) or "" end
  local function line(case) return others[1] and sweep.title(case.values, others) or "" end
  local function both(case) return (colour(case) .. " " .. line(case)):match "^ ?(.-) ?$" end
  local apart = lists[plot.x] and #group(points, both) <= series.MOST
  local result = {}
  for i, members in ipairs(group(points, apart and both or colour)) do
    local case, parts = members[1].case, {}
    if plot.by then parts[1] = words.value(plot.by, sheet.value(case, plot.by)) end
    if apart and others[1] then parts[#parts + 1] = words.values(case.values, others) end
    result[i] = { label = table.concat(parts, ", "), lines = group(members, line) }
  end
  return result, points
end

return series

-- An axis of a plot: where values fall on it, and its ticks.
local text = require "moonshadow.experiment.text"

local axis = {}

---@class Axis
---@field kind "linear"|"log"|"category"
---@field count? integer of categories
---@field place fun(value: Label): number? from 0 to 1; nil if the axis cannot show the value
---@field ticks { at: number, label: string? }[] those without a label are minor

local LARGEST, SMALLEST = 1e300, 1e-300

---@param value number
---@return string
local function tick_label(value)
  return (text.number(value + 0.0, 10):gsub("e%+?(%-?)0*", "e%1"))
end

---@param low number
---@param high number
---@return number[] values about five round ones, which enclose the range
local function round_values(low, high)
  local rough = (high - low) / 5
  local step = 10 ^ math.floor(math.log(rough, 10))
  step = step * (rough / step > 7 and 10 or rough / step > 3 and 5 or rough / step > 1.4 and 2 or 1)
  local values = {}
  for i = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) do values[#values + 1] = i * step end
  return values
end

---@param low number
---@param high number
---@return number[] labelled, number[] minor
local function log_values(low, high)
  local first, last = math.floor(math.log(low, 10)), math.ceil(math.log(high, 10))
  local decades, labelled, minor = math.log(high, 10) - math.log(low, 10), {}, {}
  if decades < 0.8 then return round_values(low, high), {} end
  for power = first, last do
    for digit = 1, decades <= 6 and 9 or 1 do
      local major = digit == 1 and power % math.ceil(decades / 8) == 0 or decades < 2.2 and (digit == 2 or digit == 5)
      if major or decades <= 6 then table.insert(major and labelled or minor, digit * 10 ^ power) end
    end
  end
  return labelled, minor
end

---@param values Label[] distinct
---@return Axis
local function categories(values)
  local places, ticks = {}, {}
  for i, value in ipairs(values) do
    places[value] = (i - 0.5) / #values
    if (i - 1) % math.ceil(#values / 24) == 0 then
      ticks[#ticks + 1] = { at = places[value], label = text.of(value, 6) }
    end
  end
  return { kind = "category", count = #values, ticks = ticks, place = function(value) return places[value] end }
end

---@param numbers number[] distinct and in order
---@param swept boolean
---@return boolean
local function suits_log(numbers, swept)
  if #numbers < 2 or numbers[1] < SMALLEST then return false end
  local least, most = math.huge, 0
  for i = 2, #numbers do
    least, most = math.min(least, numbers[i] / numbers[i - 1]), math.max(most, numbers[i] / numbers[i - 1])
  end
  if swept and #numbers > 2 then
    return least >= 1.4 and (most <= least * 1.3 or numbers[#numbers] >= 100 * numbers[1])
  end
  return numbers[#numbers] / numbers[1] >= 100
end

---@param numbers number[] in order
---@param place fun(value: number): number
---@return boolean
local function have_room(numbers, place)
  for i = 2, #numbers do
    if place(numbers[i]) - place(numbers[i - 1]) < 0.085 then return false end
  end
  return #numbers > 0
end

---@param numbers number[] distinct, in order, and all fit for the scale
---@param log boolean
---@param options AxisOptions
---@return Axis
local function numeric(numbers, log, options)
  local low, high = (numbers[1] or 1) + 0.0, (numbers[#numbers] or 1) + 0.0
  if not log and (options.from_zero or (not options.swept and low > 0 and low < high / 2)) then
    low, high = math.min(low, 0.0), math.max(high, 0.0)
  end
  if high - low <= math.max(1e-8 * math.abs(high), SMALLEST) then
    local half = log and high / 2 or math.abs(high) > 1e-200 and math.abs(high) / 2 or 1
    low, high = low - half, high + half
  end
  local labelled, minor = round_values(low, high), {}
  local warp = log and math.log or function(value) return value end
  local from, to = warp(low), warp(high)
  if log or options.swept then
    from, to = from - (to - from) / 20, to + (to - from) / 20
  else
    from, to = labelled[1], labelled[#labelled]
  end
  if log then labelled, minor = log_values(math.max(math.exp(from), SMALLEST), math.min(math.exp(to), LARGEST)) end
  local function place(value)
    if type(value) ~= "number" or math.abs(value) > LARGEST or value ~= value or (log and value < SMALLEST) then
      return
    end
    return (warp(value) - from) / (to - from)
  end
  if options.swept and have_room(numbers, place) then labelled, minor = numbers, {} end
  local ticks = {}
  for _, list in ipairs { minor, labelled } do
    for _, value in ipairs(list) do
      local at = place(value) or -1
      if at > -1e-6 and at < 1 + 1e-6 then
        table.insert(ticks, { at = at, label = list == labelled and tick_label(value) or nil })
      end
    end
  end
  return { kind = log and "log" or "linear", ticks = ticks, place = place }
end

---@alias AxisOptions { scale: string?, swept: boolean?, from_zero: boolean? }

---@param values Label[]
---@param options AxisOptions
---@return Axis
function axis.new(values, options)
  local distinct, numbers, seen, all_numbers = {}, {}, {}, true
  for _, value in ipairs(values) do
    if value == value and not seen[value] then
      seen[value], distinct[#distinct + 1], all_numbers = true, value, all_numbers and type(value) == "number"
      if all_numbers and math.abs(value) <= LARGEST and (options.scale ~= "log" or value >= SMALLEST) then
        numbers[#numbers + 1] = value
      end
    end
  end
  if not all_numbers then return categories(distinct) end
  table.sort(numbers)
  local log = options.scale == "log" or (options.scale ~= "linear" and suits_log(numbers, options.swept))
  return numeric(numbers, log, options)
end

---An axis from 0 that is linear up to about `knee` and logarithmic above it, for errors of which some may be 0.
---@param values number[]
---@param knee number
---@return Axis
function axis.with_zero(values, knee)
  local least, most = math.huge, knee
  for _, value in ipairs(values) do
    if value >= 0 and value <= LARGEST then least, most = math.min(least, value), math.max(most, value) end
  end
  if least >= knee then return axis.new(values, { scale = "log" }) end
  local top, ticks = math.log(most / knee + 1), {}
  local function place(value)
    if type(value) ~= "number" or not (value >= 0 and value <= LARGEST) then return nil end
    return 0.05 + 0.9 * math.log(value / knee + 1) / top
  end
  for _, value in ipairs { 0, table.unpack((log_values(knee, math.max(most, 7 * knee)))) } do
    local at = place(value)
    if at <= 1 and (not ticks[1] or at - ticks[#ticks].at > 0.06) then
      ticks[#ticks + 1] = { at = at, label = tick_label(value) }
    end
  end
  return { kind = "log", ticks = ticks, place = place }
end

return axis

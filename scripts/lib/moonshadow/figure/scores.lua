-- The measures of ms.compare, as a figure prints them.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local text = require "moonshadow.experiment.text"

local scores = {}

scores.MEASURES = {
  mae = { title = "MAE" },
  rmse = { title = "RMSE" },
  relative = { title = "Relative error", factor = 100, unit = "%" },
  edge = { title = "Edge error", unit = " px" },
  psnr = { title = "PSNR", unit = " dB", higher_is_better = true },
  ssim = { title = "SSIM", digits = 4, higher_is_better = true },
  flip = { title = "FLIP" },
}

---@param name string
---@return string name
function scores.check(name)
  if scores.MEASURES[name] then return name end
  local names = data.keys(scores.MEASURES)
  local message = "each of 'scores' of ms.figure must be one of %s, not \"%.60s\"; did you mean \"%s\"?"
  return core.fail(message:format(table.concat(names, ", "), name, core.nearest(name, names)))
end

---A number with so many significant digits, and no exponent unless it is tiny.
---@param value number
---@param digits integer
---@return string
function scores.number(value, digits)
  if value ~= value then return "undefined" end
  if value == 0 or math.abs(value) == math.huge then return value == 0 and "0" or value > 0 and "∞" or "-∞" end
  local exponent = tonumber(("%." .. digits - 1 .. "e"):format(value):match "e(.*)$")
  if exponent < -6 or exponent > 9 then return text.number(value, digits) end
  return (("%." .. math.max(digits - 1 - exponent, 0) .. "f"):format(value):gsub("[^0-9-]+", "."))
end

---The scores of one row by one measure. Those that print as the best does are marked, unless all do.
---@param row FigureRow
---@param name string
---@return table<integer, { text: string, best: boolean }> by column
function scores.of_row(row, name)
  local measure, printed, best, least = scores.MEASURES[name], {}, nil, math.huge
  for column, cell in ipairs(row.cells) do
    local value = cell.comparison and tonumber(cell.comparison[name])
    if value then
      local number = scores.number(value * (measure.factor or 1), measure.digits or 3)
      printed[column] = { text = number .. (value == value and measure.unit or "") }
      local badness = measure.higher_is_better and -value or value
      if badness < least then best, least = printed[column].text, badness end
    end
  end
  local differ = false
  for _, score in pairs(printed) do differ = differ or score.text ~= best end
  for _, score in pairs(printed) do score.best = differ and score.text == best end
  return printed
end

return scores

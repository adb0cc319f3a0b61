-- The names of an experiment's columns as a reader would say them, with their units where a name tells them.
local text = require "moonshadow.experiment.text"

local words = {}

-- By the last part of a name: what it measures, and in which unit.
local MEASURES = {
  ms = { "time", "ms" },
  seconds = { "time", "s" },
  megabytes = { "memory", "MB" },
  mb = { "memory", "MB" },
  bytes = { "memory", "bytes" },
  fps = { "frame rate", "frames a second" },
  percent = { "percentage", "%", only_alone = true },
  mae = { "mean absolute error" },
  rmse = { "RMS error" },
  relative = { "relative error" },
  edge = { "edge error", "pixels" },
  psnr = { "PSNR", "dB" },
  ssim = { "SSIM" },
  flip = { "FLIP error" },
}

---@param name string
---@return string noun, string? unit
function words.noun(name)
  local before, last = name:match "^(.-)[_.]?([^_.]*)$"
  local measure = MEASURES[last]
  if not measure then return (name:gsub("[_.]", " ")) end
  if before == "" or before == "errors" then return measure[1], measure[2] end
  return before:gsub("[_.]", " ") .. (measure.only_alone and "" or " " .. measure[1]), measure[2]
end

---@param phrase string
---@return string
function words.capital(phrase)
  return (phrase:gsub("^[a-z]", string.upper))
end

---As for an axis: "Map time (ms)" of `map_ms`.
---@param name string
---@return string
function words.label(name)
  local noun, unit = words.noun(name)
  return words.capital(noun) .. (unit and (" (%s)"):format(unit) or "")
end

---@param plot Plot
---@return string
function words.title(plot)
  local function subject(label, name)
    return label and (label:gsub("%s*%b()$", ""):gsub("^%u%l", string.lower)) or words.noun(name)
  end
  if plot.title then return plot.title end
  return words.capital(("%s against %s"):format(subject(plot.y_label, plot.y), subject(plot.x_label, plot.x)))
end

---As for a legend: "hard filter", "size 256" or "without fit".
---@param name string
---@param value? Label
---@return string
function words.value(name, value)
  local noun, unit = words.noun(name)
  if type(value) == "boolean" then return (value and "with " or "without ") .. noun end
  if type(value) == "number" then return ("%s %s%s"):format(noun, text.number(value, 6), unit and " " .. unit or "") end
  if value == nil then return "no " .. noun end
  return value:find "^[%a_]+$" and ("%s %s"):format(value, noun) or ("%s: %s"):format(noun, value)
end

---@param values table<string, Label>
---@param names string[]
---@return string
function words.values(values, names)
  local parts = {}
  for i, name in ipairs(names) do parts[i] = words.value(name, values[name]) end
  return table.concat(parts, ", ")
end

return words

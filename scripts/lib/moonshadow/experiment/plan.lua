-- ms.experiment: checks what the script asks for, and gives it as plain data.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local json = require "moonshadow.experiment.json"
local sweep = require "moonshadow.experiment.sweep"
local text = require "moonshadow.experiment.text"

local plan = {}

plan.PLOT_TEXTS = { "x", "y", "by", "title", "x_label", "y_label", "x_scale", "y_scale" }

---@param value any
---@return boolean
local function is_list(value)
  if type(value) ~= "table" then return false end
  local count = 0
  for _ in pairs(value) do count = count + 1 end
  for i = 1, count do
    if value[i] == nil then return false end
  end
  return true
end

---@param lists table
---@return Sweep
local function read_sweep(lists)
  for name, list in pairs(lists) do
    if type(name) ~= "string" or name == "" or name == "status" or not utf8.len(name) then
      core.expected(name, "a name in 'sweep' of ms.experiment", 'UTF-8 text other than "status", as in size = { 1, 2 }')
    end
    if not is_list(list) or #list == 0 then
      core.expected(list, ("'sweep.%s' of ms.experiment"):format(name), "a list of one or more values")
    end
  end
  if sweep.size(lists) > sweep.MOST_CASES then
    core.fail(("the sweep has %.14g cases, past the limit of %d"):format(sweep.size(lists), sweep.MOST_CASES))
  end
  local result = {}
  for name, list in pairs(lists) do
    local labels, seen, what = {}, {}, ("'sweep.%s' of ms.experiment"):format(name)
    for i, value in ipairs(list) do
      local label = sweep.label(value)
      if label == nil then core.expected(value, "each of " .. what, "a number, string, boolean or a list of those") end
      if seen[label] then core.fail(("%s holds %s twice"):format(what, text.of(label))) end
      labels[i], seen[label] = label, true
    end
    result[name] = labels
  end
  return result
end

---@param fields any
---@param lists Sweep
---@return Plot
local function read_plot(fields, lists)
  if type(fields) ~= "table" then
    core.expected(fields, "each of 'plots'", 'a table such as { x = "size", y = "error" }')
  end
  local options, plot = core.options("experiment.plot", fields), { where = {} }
  for _, name in ipairs(plan.PLOT_TEXTS) do plot[name] = options[name] and text.utf8(options[name]) end
  for name, value in pairs(options.where) do
    if not lists[name] then
      local nearest = core.nearest(tostring(name), data.keys(lists))
      local hint = nearest and ("; did you mean '%s'?"):format(nearest) or ""
      core.fail(("'where' names '%s', which is not swept%s"):format(name, hint))
    end
    for _, label in ipairs(lists[name]) do
      if label == sweep.label(value) then plot.where[name] = label end
    end
    if plot.where[name] == nil then core.expected(value, ("'where.%s'"):format(name), "one of the swept values") end
  end
  return plot
end

---@param experiment ms.Experiment
---@return Sweep, Plot[]
function plan.read(experiment)
  local lists, plots = read_sweep(experiment.sweep), json.list()
  if not is_list(experiment.plots) then
    core.expected(experiment.plots, "'plots' of ms.experiment", 'a list, such as { { x = "size", y = "error" } }')
  end
  for i, fields in ipairs(experiment.plots) do plots[i] = read_plot(fields, lists) end
  return lists, plots
end

---@param fields ms.ExperimentFields
---@return ms.Experiment
function plan.experiment(fields)
  local experiment = core.options("experiment", fields)
  plan.read(experiment)
  return experiment
end

return plan

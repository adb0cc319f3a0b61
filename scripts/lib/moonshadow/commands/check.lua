local core = require "moonshadow.core"
local ms = require "moonshadow"

local WIDTH, HEIGHT = 128, 96
local ROW = "%-34s %-12s %-9s %7s %7s  %s"

---@param trial Trial
---@return number error against the ray tracer
local function score(trial)
  local renderer = ms.renderer { width = WIDTH, height = HEIGHT, antialias = trial.antialias }
  local scene = trial.scene()
  local image = renderer:render(scene, { output = trial.output })
  local truth = renderer:trace(scene, {
    output = trial.traced or trial.output,
    bounces = trial.bounces,
    samples = trial.samples,
    cache = false,
  })
  return (trial.compare or ms.compare)(image, truth)[trial.measure]
end

---Prints the trial's row.
---@param trial Trial
---@return boolean ok
local function run_trial(trial)
  local ran, result = pcall(score, trial)
  local ok = ran and result <= trial.limit
  local figure = ran and (result == result and ("%.4f"):format(result) or "nan") or "-"
  local verdict = ok and "ok" or ran and "WRONG" or "FAILED: " .. tostring(result):gsub("\n", " ")
  print(ROW:format(trial.name, trial.output, trial.measure, figure, ("%.4f"):format(trial.limit), verdict))
  io.stdout:flush()
  return ok
end

---@type Command
return {
  operands = "",
  least = 0,
  most = 0,
  help = "Draws small scenes with every technique, and tells whether this graphics driver agrees with the ray tracer.",
  options = {},
  run = function()
    local trials, driver, passed = require "moonshadow.check.trials", core.driver(), 0
    print(("%s, OpenGL %s\n"):format(driver.renderer, driver.version))
    print(ROW:format("technique", "output", "measure", "error", "limit", "verdict"))
    for _, trial in ipairs(trials) do passed = passed + (run_trial(trial) and 1 or 0) end
    print(("\n%d of %d are within their limits on %s."):format(passed, #trials, driver.renderer))
    if passed == #trials then return 0 end
    print "Do not trust the others on this driver. LIBGL_ALWAYS_SOFTWARE=1 draws with Mesa's software driver instead."
    return 1
  end,
}

-- The workbench: the guest that live/window.lua runs. A step hears events, brings the pictures up to date, and paints.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local input = require "moonshadow.workbench.input"
local paint = require "moonshadow.workbench.paint"
local params = require "moonshadow.params"
local scripts = require "moonshadow.scripts"
local Spots = require "moonshadow.workbench.spots"
local Take = require "moonshadow.workbench.take"
local Truth = require "moonshadow.workbench.truth"

---What outlives a reload: plain data.
---@class State
---@field time number
---@field paused? boolean
---@field values table<string, any> that the panel has set
---@field defaults table<string, string> of those parameters, when it set them
---@field pinned? table<string, any> the values on the other side of the wipe
---@field compare "off"|"pinned"|"truth"|"error"
---@field split number where the wipe is, from 0 to 1
---@field output string
---@field pose? Pose
---@field camera? string the signature of the script's camera
---@field slow boolean anti-aliasing would make it stutter
---@field hidden? boolean the panel is
---@field selected? string the row of the panel that the keys change
---@field scroll integer rows of the panel
---@field light integer whose teaching pictures are shown
---@field inset? string the teaching picture in the corner
---@field frusta? "live"|"held"
---@field vpls? boolean
---@field magnifier? boolean
---@field help? boolean

---@class Bench
---@field path string
---@field options { width: integer, height: integer, scale: number, antialias: integer? }
---@field state State
---@field live Take
---@field other? Take
---@field truth? Truth
---@field spots Spots
---@field problems table<string, string> by what failed: "run", "script" or "draw"
---@field errands fun(bench: Bench)[] for the end of this step, when the picture is up to date
---@field repaint? boolean
---@field heard? boolean the user has asked for something in this step
local Bench = {}
Bench.__index = Bench

local FRAME_SECONDS, STILL_SECONDS, LONGEST_STEP, TOAST_SECONDS = 1 / 60, 0.2, 0.5, 3
local SLOW_SECONDS, FAST_SECONDS = 0.035, 0.02

---Calls something that may fail, and notes the problem if it does. While the bench starts, any failure is fatal.
---@param kind string
---@param f function
---@return any result
function Bench:try(kind, f, ...)
  if self.starting then return f(...) end
  local ok, result = scripts.protect(f, ...)
  if ok then return result end
  core.guard_restart()
  self.problems[kind], self.repaint = result, true
end

---Calls `draw`, `key` or `mouse` of the scene. After an error the script is left alone until it is tried again.
---@param name string
---@param argument any
---@return any
function Bench:call_script(name, argument)
  local scene = self.live.scene
  if not scene[name] or self.problems.script then return nil end
  if name ~= "draw" then self.live.touches, self.repaint = self.live.touches + 1, self.repaint or scene.draw ~= nil end
  return self:try("script", scene[name], scene, argument)
end

---@param text string
function Bench:say(text)
  self.toast, self.repaint = { text = text, ends = core.clock() + TOAST_SECONDS }, true
end

---@return boolean
function Bench:is_tracing()
  return self.state.compare == "truth" or self.state.compare == "error"
end

---@return boolean
function Bench:is_playing()
  local halted = self.state.paused or self.problems.script or self.problems.draw or self:is_tracing()
  return self.live.scene.update ~= nil and not halted
end

---@param time number
function Bench:seek(time)
  self.state.time, self.state.paused, self.problems.script = time, true, nil
end

function Bench:play_or_pause()
  self.state.paused, self.problems.script = self:is_playing(), nil
  if self:is_tracing() then self.state.compare = "off" end
end

---@param param Param
---@param value any nil gives it back to the script
function Bench:set(param, value)
  self.state.values[param.name], self.state.defaults[param.name] = value, params.format(param.default)
end

---@param mode string
function Bench:compare(mode)
  local state = self.state
  if mode == "pinned" and state.compare ~= mode then
    state.pinned, self.other = data.decode(data.encode(state.values)), nil
  end
  state.compare = mode
end

---@return Shot
function Bench:shot()
  local state, options = self.state, self.options
  return {
    width = options.width,
    height = options.height,
    output = state.output,
    pose = state.pose,
    antialias = self:is_tracing() and 1 or options.antialias or state.slow and 1 or Take.SMOOTH,
    smooth = not (self:is_tracing() or options.antialias),
    exact = state.magnifier or self:is_tracing(),
  }
end

---@param take Take
function Bench:judge_speed(take)
  if take.antialias > 1 and take.seconds > SLOW_SECONDS then self.state.slow = true end
  if take.seconds < FAST_SECONDS / (take.antialias > 1 and 1 or 8) then self.state.slow = false end
end

---@param take Take
function Bench:refresh(take)
  local changed = take:survey(self:shot())
  -- After an error the scene may be half updated, so its last good picture stays until the user asks for another.
  if self.problems.script and not self.heard then
    take.samples = nil
    return
  end
  if changed then self.still_at = math.huge end
  if take:draw(self:shot()) then
    self.repaint, self.problems.draw = true, nil
    self:judge_speed(take)
  elseif take.samples and core.clock() >= self.still_at and take:smooth(self:shot()) then
    self.repaint = true
  end
end

---Runs the script, as far as its first picture.
---@param values table<string, any>
---@param renderer? ms.Renderer
---@return Take
function Bench:run(values, renderer)
  local take = Take.new(self.path, values, renderer)
  local state, edited = self.state, false
  -- What has been edited in the script wins over what the user did in the window.
  for _, param in ipairs(values == state.values and take.params or {}) do
    if values[param.name] ~= nil and state.defaults[param.name] ~= params.format(param.default) then
      values[param.name], edited = nil, true
    end
  end
  if edited then return self:run(values, renderer) end
  if values == state.values and take.camera ~= state.camera then state.pose, state.camera = nil, take.camera end
  take:advance(state.time)
  self.problems.script = nil
  self:refresh(take)
  return take
end

---@return boolean reran
function Bench:follow_values()
  local values = data.encode(self.state.values)
  if values == self.values then return false end
  self.values, self.problems.run = values, nil
  local take = self:try("run", self.run, self, self.state.values, self.live.renderer)
  self.live = take or self.live
  return take ~= nil
end

function Bench:follow_wipe()
  local state = self.state
  if state.compare ~= "pinned" then
    self.other = nil
  elseif not self.other then
    self.other = self:try("run", self.run, self, state.pinned)
    if not self.other then state.compare = "off" end
  end
end

function Bench:follow_truth()
  local truth, live = self.truth, self.live
  local wanted = self:is_tracing() and live.image and Truth.exists(self.state.output) and not self.problems.draw
  if truth and not (wanted and truth.take == live and truth.look == live.look) then
    truth:free()
    self.truth = nil
  end
  if not wanted or (self.problems.script and not self.truth and not self.heard) then return end
  if not self.truth then
    self.truth = Truth.new(live)
  elseif self:try("draw", truth.refine, truth, self:shot()) then
    self.repaint = true
  end
end

function Bench:tick()
  local now = core.clock()
  if self.ticked and self:is_playing() then
    self.state.time = self.state.time + math.min(now - self.ticked, LONGEST_STEP)
    self.repaint = self.repaint or self.live.scene.draw ~= nil
  end
  self.ticked = self:is_playing() and now or nil
  if self.toast and now > self.toast.ends then self.toast, self.repaint = nil, true end
  for _, take in ipairs { self.live, self.other } do
    if not self.problems.script then self:try("script", take.advance, take, self.state.time) end
    self:try("draw", self.refresh, self, take)
  end
end

---@return number? seconds from the start of this step until the next is needed
function Bench:wait()
  if self.still_at == math.huge then self.still_at = core.clock() + STILL_SECONDS end
  if self.truth and not self.truth.done then return 0 end
  if self.live.samples or self.other and self.other.samples then
    return math.min(self.still_at - core.clock(), FRAME_SECONDS)
  end
  if self:is_playing() then return self.repaint and FRAME_SECONDS or 2 * FRAME_SECONDS end
  if self.toast then return STILL_SECONDS / 2 end
end

---@return boolean drawn
function Bench:paint()
  local drawn = self.repaint and core.window_size() > 0
  if drawn then paint.all(self) end
  return drawn
end

local workbench = {}
local bench ---@type Bench

---@param path string
---@param options table
---@param state? State
function workbench.start(path, options, state)
  if not state then
    state = { time = 0, values = {}, defaults = {}, compare = "off", split = 0.5, output = "color", scroll = 0 }
    state.light, state.slow, state.hidden = 1, true, options.width / options.scale < paint.LEAST_WIDTH
  end
  -- A value from the panel may keep the script from declaring a parameter that --set names.
  for name in pairs(next(state.values) and params.settings or {}) do params.declared[name] = { name = name } end
  bench = setmetatable({ path = path, options = options, state = state, spots = Spots.new(), problems = {} }, Bench)
  bench.starting, bench.still_at = true, math.huge
  bench.live = bench:run(state.values)
  bench.values = data.encode(state.values)
  bench:follow_wipe()
  bench:paint()
  bench.starting = false
end

---@return State
function workbench.hand_over()
  return bench.state
end

---@param request { events: table[], options: table }
---@return { drawn: boolean?, wait: number?, problem: string?, reran: boolean, reload: boolean? }
function workbench.step(request)
  bench.options, bench.heard, bench.reload = request.options, false, false
  bench.repaint = data.encode(request.options) ~= bench.painted_for
  bench.painted_for, bench.heard = data.encode(request.options), bench.repaint
  bench.errands = {}
  for _, event in ipairs(request.events) do
    -- A click must find what the one before it has opened, although no frame has come between them.
    if event.kind == "button" and event.down then bench:paint() end
    input.hear(bench, event)
  end
  local reran = bench:follow_values()
  bench:follow_wipe()
  bench:tick()
  bench:follow_truth()
  for _, errand in ipairs(bench.errands) do errand(bench) end
  local drawn, problems = bench:paint(), bench.problems
  local problem = problems.run or problems.script or problems.draw
  return { drawn = drawn, wait = bench:wait(), problem = problem, reran = reran, reload = bench.reload }
end

return workbench

-- The workbench: the guest that live/window.lua runs. A step hears events, brings the pictures up to date, and paints.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local input = require "moonshadow.workbench.input"
local keeping = require "moonshadow.workbench.keeping"
local keys = require "moonshadow.workbench.keys"
local meanwhile = require "moonshadow.workbench.meanwhile"
local ms = require "moonshadow"
local Pace = require "moonshadow.workbench.pace"
local paint = require "moonshadow.workbench.paint"
local params = require "moonshadow.params"
local poses = require "moonshadow.workbench.poses"
local scripts = require "moonshadow.scripts"
local Spots = require "moonshadow.workbench.spots"
local Take = require "moonshadow.workbench.take"
local Truth = require "moonshadow.workbench.truth"
local views = require "moonshadow.views"
local walk = require "moonshadow.workbench.walk"

---What outlives a reload: plain data.
---@class State: Overrides
---@field time number
---@field paused? boolean
---@field values table<string, any> that the panel has set
---@field defaults table<string, string> of those parameters, when it set them
---@field pinned? table<string, any> the values on the other side of the wipe
---@field compare "off"|"pinned"|"truth"|"error"
---@field split number where the wipe is, from 0 to 1
---@field output string
---@field pinned_overrides? Overrides the sun and the exposure on that side
---@field signatures table<string, string> of what the overrides stand in for
---@field view? string the kept view that the camera is at
---@field walk? Walk
---@field slow boolean anti-aliasing would make it stutter
---@field hidden? boolean the panel is
---@field selected? string the row of the panel that the keys change
---@field scroll integer lines of the panel
---@field own_exposure? number the scene's, when it was last drawn without the user's
---@field first_folds? { key: string, folded: table<string, boolean> } see layout.lua
---@field folded table<string, boolean> by heading, as the user has left them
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
---@field grip? Grip
---@field editing? table the row whose value is being typed, and the text so far
---@field menu? table the row whose menu is open
---@field reveal? { id: string?, title: string? } the row or group that the panel is to scroll to
---@field outputs? string[]|string of the scene, or why they cannot be listed
---@field views? { stamp: integer, list: ms.View[], problem: string? } the kept ones, as their file last was
---@field place? integer that the key I last went to
---@field again? boolean the next step must follow at once
---@field stirred? boolean the user has moved something, and its frame is not yet drawn
---@field moving_until number until then the user counts as moving it
---@field paces { whole: Pace, draft: Pace }
---@field drafter? ms.Renderer
---@field drafting? boolean long work would be outdated at once, so drafts are drawn until the user is still
---@field busy? boolean a frame is waiting for long work; see meanwhile.lua
---@field outgoing? Take whose picture is shown meanwhile, if the live one has none yet
---@field has_waited? boolean some frame has done so
---@field is_first? boolean the window has no picture yet
---@field deferred table[] events for the script that came while it was busy
---@field dropped? string a file that was dropped meanwhile
local Bench = {}
Bench.__index = Bench

local FRAME_SECONDS, STILL_SECONDS, LONGEST_STEP, TOAST_SECONDS = 1 / 60, 0.2, 0.5, 3
local SLOW_SECONDS, FAST_SECONDS = 0.035, 0.02

---Calls something that may fail, and notes the problem if it does. While the bench starts, any failure is fatal.
---@param kind string
---@param f function
---@return any result
function Bench:try(kind, f, ...)
  if self.starting and not self.busy then return f(...) end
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

---Does something that writes a file, and tells its outcome in the window and on standard error.
---@param deed fun(): string
function Bench:report(deed)
  local ok, text = pcall(deed)
  io.stderr:write((ok and "" or "moonshadow: ") .. text .. "\n")
  self:say(ok and text:gsub("^%l", string.upper) or text)
end

---Presses one of the workbench's keys, for a button on the panel.
---@param name string
function Bench:press(name)
  keys.press(self, { name = name })
end

---@return Pose pose of the camera as it is shown
function Bench:pose()
  local take = self.live
  return self.state.pose or poses.of_view(take:camera(), take:own_view(self:shot()))
end

---Notes that the user is moving something, so that speed matters more than the picture for a moment.
function Bench:stir()
  self.stirred, self.heard = true, true
end

---@param pose Pose
function Bench:move(pose)
  self.state.pose, self.state.view = pose, nil
  self:stir()
end

---@return boolean
function Bench:is_moving()
  return self.stirred or core.clock() < self.moving_until
end

---Call once the frame for the user's last movement is drawn: stillness counts from then.
function Bench:settle()
  if self.stirred then self.stirred, self.moving_until = nil, core.clock() + STILL_SECONDS end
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
  if param.name == "elevation" or param.name == "azimuth" then self.state.sun = nil end
end

---@param mode string
function Bench:compare(mode)
  local state = self.state
  if mode == "pinned" and state.compare ~= mode then
    state.pinned, self.other = data.decode(data.encode(state.values)), nil
    state.pinned_overrides = { sun = state.sun, exposure = state.exposure }
  end
  state.compare = mode
end

---@param take? Take the live one by default
---@return Shot
function Bench:shot(take)
  local state, options, moving = self.state, self.options, self:is_moving()
  take = take or self.live
  local own = take.is_pinned and state.pinned_overrides or state
  local draft = self.busy or self.drafting and take:has_long_work()
  if draft then self.drafter = self.drafter or ms.renderer {} end
  local plain = draft or self:is_tracing()
  return {
    width = options.width,
    height = options.height,
    output = state.output,
    pose = state.pose,
    sun = own.sun,
    exposure = own.exposure,
    antialias = plain and 1 or options.antialias or state.slow and 1 or Take.SMOOTH,
    smooth = not (self:is_tracing() or options.antialias),
    exact = state.magnifier or self:is_tracing(),
    share = moving and not state.magnifier and self.paces[draft and "draft" or "whole"]:share() or 1,
    drafter = draft and self.drafter or nil,
  }
end

---Anti-aliasing is the first thing that a slow scene gives up, and resolution the second.
---@param take Take that has just been drawn
---@param shot Shot
function Bench:note_speed(take, shot)
  local state, smoothed = self.state, shot.smooth and take.antialias > 1
  if self:is_moving() and not smoothed and not take.is_pinned and not state.magnifier then
    self.paces[shot.drafter and "draft" or "whole"]:note(take.seconds * (self.other and 2 or 1))
  end
  if take.antialias > 1 and take.seconds > SLOW_SECONDS then state.slow = true end
  if take.drawn.rough then return end
  if take.seconds < FAST_SECONDS / (take.antialias > 1 and 1 or 8) then state.slow = false end
end

---@param take Take
function Bench:refresh(take)
  local shot = self:shot(take)
  local changed = take:survey(shot)
  -- After an error the scene may be half updated, so its last good picture stays until the user asks for another.
  if self.problems.script and not self.heard then
    take.samples, take.wants_more = nil, nil
    return
  end
  if changed then self.still_at = math.huge end
  local drawn, outdated = meanwhile.draw(self, take, shot)
  if outdated then
    self.drafting, self.again = true, true
    self:stir()
    if not take.picture then take:draw(self:shot(take)) end
  elseif drawn then
    self.repaint, self.problems.draw = true, nil
    self:note_speed(take, shot)
  elseif take.samples and core.clock() >= self.still_at and not self:is_moving() and take:smooth(shot) then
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
  take.is_pinned = values ~= state.values
  for name, signature in pairs(take.is_pinned and {} or take.signatures) do
    if signature ~= (state.signatures[name] or signature) then state[name] = nil end
    state.signatures[name] = signature
  end
  state.view = state.pose and state.view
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
  local whole = live.image and not live.drawn.rough and not self.problems.draw
  local wanted = self:is_tracing() and whole and Truth.exists(self.state.output)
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
  if self.again or self.deferred[1] or self.truth and not self.truth.done then return 0 end
  if walk.is_under_way(self) or self.live.wants_more or self.other and self.other.wants_more then
    return FRAME_SECONDS
  end
  if self.live.samples or self.other and self.other.samples then
    return math.min(math.max(self.still_at, self.moving_until) - core.clock(), FRAME_SECONDS)
  end
  if self:is_playing() then return self.repaint and FRAME_SECONDS or 2 * FRAME_SECONDS end
  if self.toast then return STILL_SECONDS / 2 end
end

function Bench:run_errands()
  local errands = self.errands
  self.errands = {}
  for _, errand in ipairs(errands) do self:try("draw", errand, self) end
end

---@param events table[]
function Bench:hear(events)
  if not self:is_moving() then
    self.drafting = nil
    for _, pace in pairs(self.paces) do pace:rest() end
  end
  local waiting = self.deferred
  self.deferred = {}
  for _, event in ipairs(table.move(events, 1, #events, #waiting + 1, waiting)) do input.hear(self, event) end
  self:try("draw", walk.step, self)
end

---@return boolean drawn
function Bench:paint()
  local live = self.live
  local shown = live.picture and live or self.outgoing
  if not (self.repaint and shown and core.window_size() > 0) then return false end
  local _ <close> = setmetatable({}, { __close = function() self.live = live end })
  self.live = shown
  paint.all(self)
  return true
end

local workbench = {}
local bench ---@type Bench

---@param path string
---@param options table
---@param state? State
function workbench.start(path, options, state)
  local is_first = not state
  if not state then
    state = { time = 0, values = {}, defaults = {}, compare = "off", split = 0.5, output = "color", scroll = 0 }
    state.light, state.slow, state.hidden = 1, true, options.width / options.scale < paint.LEAST_WIDTH
    state.signatures, state.folded = {}, {}
  end
  -- A value from the panel may keep the script from declaring a parameter that --set names.
  for name in pairs(next(state.values) and params.settings or {}) do params.declared[name] = { name = name } end
  bench = setmetatable({ path = path, options = options, state = state, spots = Spots.new(), problems = {} }, Bench)
  bench.errands, bench.deferred, bench.paces = {}, {}, { whole = Pace.new(), draft = Pace.new() }
  bench.starting, bench.is_first, bench.still_at, bench.moving_until = true, is_first, math.huge, 0
  if is_first and options.view then keeping.show(bench, views.find(path, options.view)) end
  local values = data.encode(state.values)
  bench.live = bench:run(state.values)
  bench.values = bench.again and values or data.encode(state.values)
  bench:follow_wipe()
  bench:paint()
  bench.starting, bench.is_first = false, false
end

---@return State
function workbench.hand_over()
  return bench.state
end

---@param request { events: table[], options: table }
---@return { drawn: boolean?, wait: number?, problem: string?, reran: boolean, reload: boolean?, dropped: string? }
function workbench.step(request)
  bench.options, bench.again = request.options, nil
  bench.repaint = data.encode(request.options) ~= bench.painted_for
  bench.painted_for, bench.heard = data.encode(request.options), bench.repaint
  bench:hear(request.events)
  local reran = bench:follow_values()
  bench:follow_wipe()
  bench:tick()
  bench:follow_truth()
  bench:run_errands()
  local drawn, problems = bench:paint(), bench.problems
  bench:settle()
  local reply = { drawn = drawn, wait = bench:wait(), reran = reran, reload = bench.reload, dropped = bench.dropped }
  reply.problem, bench.reload, bench.dropped = problems.run or problems.script or problems.draw, nil, nil
  return reply
end

return workbench

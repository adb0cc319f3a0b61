-- Keeps the window alive while a frame does long work, such as drawing VPL maps, filling probes or baking.
-- That work reports its progress between its steps. Each report may hear the user and draw a draft, which is the scene
-- without bounce light or a transfer. The script is not called meanwhile, since the waiting frame uses its scene.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local input = require "moonshadow.workbench.input"
local notice = require "moonshadow.live.notice"
local walk = require "moonshadow.workbench.walk"

local meanwhile = {}

-- Work that is over within the first of these is simply waited for, and within the second it gets no bar.
local GRACE_SECONDS, UNANNOUNCED_SECONDS = 0.15, 0.3
local BAR_SECONDS, POLL_SECONDS = 0.2, 1 / 60

---@class Work
---@field purpose string see `purpose_of`
---@field started? number
---@field bar_due number
---@field outdated? boolean the user has changed what it was for

---@param bench Bench
---@return string text that changes with whatever would make the work useless
local function purpose_of(bench)
  local state = bench.state
  return data.encode { state.values, state.sun or false, state.output }
end

---@param bench Bench
---@return boolean stopped by Esc
local function hear(bench, seconds)
  local state, options, width, height = bench.state, bench.options, core.window_size()
  if width > 0 then options.width, options.height = width, height end
  for _, event in ipairs(core.window_events(seconds)) do
    local has_other_use = bench.editing or bench.menu or state.help or state.walk
    if event.kind == "key" and event.name == "escape" and event.down and not has_other_use then return true end
    input.hear(bench, event)
  end
  bench:try("draw", walk.step, bench)
  return false
end

---@param bench Bench
---@param work Work
local function show(bench, work, what, fraction)
  local take, shot, now = bench.live, bench:shot(), core.clock()
  local announced = now > work.started + UNANNOUNCED_SECONDS
  -- On a reload or a change of the panel the old picture stays, unless the user does something that needs a new one.
  local lacks_picture = not (take.picture or bench.outgoing) and (bench.repaint or announced and bench.is_first)
  if take:survey(shot) or lacks_picture then
    if pcall(take.draw, take, shot) then bench:note_speed(take, shot) end
    bench.repaint = true
  end
  bench:run_errands()
  local painted = bench:paint()
  if painted and bench.is_first then notice.set(nil) end
  if not painted and not (announced and now >= work.bar_due) then return end
  core.window_show(announced and what or nil, fraction)
  bench.repaint, work.bar_due = false, core.clock() + BAR_SECONDS
end

---The work rests for as long as the camera moves, so that it has the whole machine.
---@param bench Bench
---@param work Work
---@return boolean goes_on
local function attend(bench, work, what, fraction)
  local wait, stirred = 0, false
  repeat
    core.guard_restart()
    local began = core.clock()
    if hear(bench, wait) then return false end
    work.outdated = purpose_of(bench) ~= work.purpose or bench.dropped ~= nil
    if work.outdated then return false end
    stirred = stirred or bench.stirred or false
    show(bench, work, what, fraction)
    bench:settle()
    wait = walk.is_under_way(bench) and POLL_SECONDS - (core.clock() - began) or POLL_SECONDS
  until not (stirred and bench:is_moving()) or core.window_closing()
  return true
end

---Draws a take as `Take:draw` does, and attends to the user if that takes long.
---@param bench Bench
---@param take Take
---@param shot Shot
---@return boolean drawn, boolean? outdated the work was given up, since the user has asked for something else
function meanwhile.draw(bench, take, shot)
  local work, live, repaint = { purpose = purpose_of(bench), bar_due = 0 }, bench.live, bench.repaint
  core.window_listen(take.renderer, function(what, fraction)
    work.started = work.started or core.clock()
    if fraction >= 1 or core.clock() < work.started + GRACE_SECONDS then return true end
    if not bench.busy then bench.repaint, bench.outgoing = repaint and bench.heard, live end
    bench.busy, bench.has_waited, bench.live = true, true, take.is_pinned and live or take
    return attend(bench, work, what, fraction)
  end)
  local ok, result = pcall(take.draw, take, shot)
  core.window_listen()
  if bench.busy then core.guard_restart() end
  bench.repaint, bench.busy, bench.live, bench.outgoing = repaint or bench.busy, nil, live, nil
  if work.outdated then
    take.order = nil
    return false, true
  end
  if ok then return result end
  -- Work that failed or was stopped is not tried again for the same picture, although a draft is on show.
  take.wants_more = nil
  error(result, 0)
end

return meanwhile

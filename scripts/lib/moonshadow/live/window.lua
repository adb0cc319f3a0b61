-- The window's loop. It owns the events, the watching and the error on show; the workbench, its guest, does the rest.
local core = require "moonshadow.core"
local notice = require "moonshadow.live.notice"
local params = require "moonshadow.params"
local Reloader = require "moonshadow.live.reloader"
local views = require "moonshadow.views"

---@class Host
---@field reloader Reloader
---@field options table what the guest starts with
---@field due? number when the guest wants its next step
---@field problem? string of the running guest
---@field noticed? string|false the problem that is on show; false if the notice must be drawn anew
---@field exposed? boolean the guest must paint again
---@field stale? boolean the window needs drawing
local Host = {}
Host.__index = Host

function Host:after_load()
  self.stale, self.due = true, 0
  if not self.reloader.problem then self.problem = nil end
  -- A script that failed may have left a draft on show, so the one that goes on must paint again.
  self.exposed = self.reloader.problem ~= nil
  if core.window_size() > 0 then self:show() end
end

---@param path string
function Host:open(path)
  local name = path:match "[^/]*$"
  core.window_title(name .. " - Moonshadow")
  notice.opening(name)
  core.window_show()
  self.reloader.path, self.noticed = path, false
  self.reloader:load(self.options)
end

---@param path string
function Host:drop(path)
  if core.is_model(path) or path:lower():match "%.lua$" then
    for name in pairs(params.settings) do params.settings[name] = nil end
    self.options.view = nil
    return self:open(path)
  end
  self.problem = path .. " is neither a model nor a Lua script"
  Reloader.report(self.problem)
end

---@return boolean visible
function Host:measure()
  local width, height, scale = core.window_size()
  local options = self.options
  if width > 0 and (width ~= options.width or height ~= options.height or scale ~= options.scale) then
    options.width, options.height, options.scale = width, height, scale
    self.stale, self.due, self.noticed = true, 0, false
  end
  return width > 0
end

---@param events table[]
function Host:step(events)
  local started = core.clock()
  if self.exposed then events[#events + 1], self.exposed = { kind = "expose" }, nil end
  local reply, failure = self.reloader:call("step", { events = events, options = self.options })
  reply = reply or { problem = failure }
  if reply.problem and reply.problem ~= self.problem then Reloader.report(reply.problem) end
  self.problem, self.due, self.stale = reply.problem, reply.wait and started + reply.wait, self.stale or reply.drawn
  -- What kept the last save from loading may have been a value on the panel.
  if reply.reload or (reply.reran and self.reloader.problem) then self:reload() end
  if reply.dropped then self:drop(reply.dropped) end
end

function Host:reload()
  self.reloader:load(self.options, self.reloader.path)
end

function Host:show()
  local problem = self.reloader.problem or self.problem
  if problem ~= self.noticed then
    notice.set(problem)
    self.noticed, self.stale = problem, true
  end
  if self.stale then core.window_show() end
  self.stale = false
end

---@return boolean going_on
function Host:turn()
  local wait, events = self.reloader.watcher.INTERVAL, {}
  if self.due and self:measure() then wait = math.min(wait, self.due - core.clock()) end
  for _, event in ipairs(core.window_events(wait)) do
    if event.kind == "drop" then
      self:drop(event.name)
    elseif self.reloader.guest then
      events[#events + 1] = event
    elseif event.kind == "key" and event.name == "r" and event.down then
      self:reload()
    end
    self.stale = self.stale or event.kind == "expose"
  end
  local visible = self:measure()
  self.reloader:poll(self.options)
  local wanted = #events > 0 or (self.due and self.due <= core.clock())
  if not self.reloader.guest then self.due = nil elseif visible and wanted then self:step(events) end
  if visible then self:show() end
  return not core.window_closing()
end

local window = {}

---Shows a script or model until the window is closed.
---@param path string
---@param options table of the command line
---@return integer status 1 if the script never gave a picture
function window.run(path, options)
  local reloader = Reloader.new("moonshadow.workbench.workbench", path)
  if options.view then views.find(path, options.view) end
  local size = options.size or { width = 1280, height = 720 }
  core.window_open(size.width, size.height, not options.size)
  local host = setmetatable({ reloader = reloader }, Host)
  host.options = { antialias = options.antialias, view = options.view, scale = 1 }
  host.options.width, host.options.height = size.width, size.height
  function reloader.after_load() host:after_load() end
  host:measure()
  host:open(path)
  repeat until not host:turn()
  return reloader.guest and 0 or 1
end

return window

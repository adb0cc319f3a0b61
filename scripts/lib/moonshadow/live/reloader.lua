-- Keeps a script running in a guest Lua state, and replaces that state on each save.
-- A guest is a module with the actions `start` and `hand_over`, and any others; live/guest.lua calls them.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local params = require "moonshadow.params"
local Watcher = require "moonshadow.live.watcher"

---@class Reloader
---@field module string
---@field path string
---@field watcher Watcher
---@field guest? userdata the last that loaded
---@field problem? string why the last load failed
---@field after_load? fun() called before the outcome of a load is printed
local Reloader = {}
Reloader.__index = Reloader

---@param module string
---@param path string
---@return Reloader
function Reloader.new(module, path)
  if core.file_kind(path) ~= "file" then error(select(2, core.load(path)), 0) end
  return setmetatable({ module = module, path = path, watcher = Watcher.new() }, Reloader)
end

---@param problem string
function Reloader.report(problem)
  if not core.window_closing() then io.stderr:write("moonshadow: " .. problem .. "\n") end
end

---@param guest userdata
---@param action string
---@param request? table
---@return any result, string? problem, table<string, integer> read
function Reloader:send(guest, action, request)
  local mark = core.files_read()
  local ok, text = core.guest_call(guest, "moonshadow.live.guest", data.encode { self.module, action, request })
  local reply = ok and data.decode(text) or { problem = ("%s: %s"):format(self.path, text), written = {} }
  for path in pairs(reply.written) do self.watcher.ignored[path] = true end
  io.stdout:flush()
  return reply.result, reply.problem, select(2, core.files_read(mark))
end

---Calls an action of the running guest.
---@param action string
---@param request? table
---@return any result, string? problem
function Reloader:call(action, request)
  local result, problem, read = self:send(self.guest, action, request)
  self.watcher:add(read)
  return result, problem
end

---Runs the script in a new guest, which takes the place of the old one only if it gets as far as a picture.
---@param options table for the guest's `start`
---@param cause? string the file that was saved
function Reloader:load(options, cause)
  local before, guest = self.watcher:present(), core.guest_new()
  local state = self.guest and self:call "hand_over"
  local _, problem, read = self:send(guest, "start", {
    path = self.path,
    settings = params.settings,
    options = options,
    state = state and state.path == self.path and state or nil,
  })
  self.problem, self.watcher.stamps = problem, {}
  self.watcher:add(read)
  if problem then
    self.watcher:add(before)
  else
    self.guest, guest = guest, self.guest
  end
  if self.after_load then self.after_load() end
  if guest then core.guest_close(guest) end
  if problem then return Reloader.report(problem) end
  local other = cause and core.real_path(cause) ~= core.real_path(self.path)
  local verb = cause and "reloaded" or "watching"
  io.stderr:write(("%s %s%s\n"):format(verb, self.path, other and (" (for %s)"):format(cause) or ""))
end

---@param options table for the guest's `start`
---@return boolean tried whether a file had been saved
function Reloader:poll(options)
  local saved = self.watcher:poll()
  if saved then self:load(options, saved) end
  return saved ~= nil
end

return Reloader

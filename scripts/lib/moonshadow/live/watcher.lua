-- Notices saves, by polling. That works on every file system, and for files that do not exist yet.
local core = require "moonshadow.core"
local data = require "moonshadow.data"

---@class Watcher
---@field stamps table<string, integer> of each file when it was read
---@field ignored table<string, boolean> by real path
local Watcher = {}
Watcher.__index = Watcher

---Seconds between looks.
Watcher.INTERVAL = 0.04

-- A changed file must keep still for a moment; for longer if it is gone or empty, as in the middle of some saves.
local SETTLE, SETTLE_IF_HOLLOW = 0.02, 0.25
local LIBRARY = core.shipped "scripts/lib/moonshadow"

---@return Watcher
function Watcher.new()
  return setmetatable({ stamps = {}, ignored = {} }, Watcher)
end

---Adds files that have been read. One that is watched already keeps its stamp, so that no save is missed.
---@param stamps table<string, integer>
function Watcher:add(stamps)
  for path, stamp in pairs(stamps) do
    if path:sub(1, #LIBRARY) ~= LIBRARY then self.stamps[path] = self.stamps[path] or stamp end
  end
end

---@return table<string, integer> stamps of the files as they are now
function Watcher:present()
  local stamps = {}
  for path in pairs(self.stamps) do stamps[path] = core.stamp(path) end
  return stamps
end

---@param path string
---@param stamp integer
---@return boolean whether the script has written it
function Watcher:is_own(path, stamp)
  return self.ignored[core.real_path(path) or path] or (stamp ~= 0 and stamp == core.written_stamp(path))
end

---@return string? changed one of the files, number wait how long they must yet keep still
function Watcher:look()
  local changed, settle = {}, SETTLE
  for path, stamp in pairs(self:present()) do
    if stamp ~= self.stamps[path] and not self:is_own(path, stamp) then
      changed[path] = stamp
      if (select(2, core.file_kind(path)) or 0) == 0 then settle = SETTLE_IF_HOLLOW end
    end
  end
  local seen = data.encode(changed)
  if seen ~= self.seen then self.seen, self.since = seen, core.clock() end
  return data.keys(changed)[1], self.since + settle - core.clock()
end

---@return string? path of a file whose save is complete
function Watcher:poll()
  local changed, wait = self:look()
  if changed and wait > 0 and wait <= SETTLE then
    core.sleep(wait)
    changed, wait = self:look()
  end
  return wait <= 0 and changed or nil
end

return Watcher

-- `moonshadow render --watch`: both the host's loop and its guest.
local core = require "moonshadow.core"

local watch = {}

---Writes the picture again on every save, until the process is ended.
---@param path string
---@param options table of the command line
function watch.files(path, options)
  local reloader = require("moonshadow.live.reloader").new("moonshadow.live.watch", path)
  reloader:load(options)
  while true do
    if not reloader:poll(options) then core.sleep(reloader.watcher.INTERVAL) end
  end
end

---@param path string
---@param options table
function watch.start(path, options)
  local scene = require("moonshadow.scripts").start_scene(path)
  require("moonshadow.frames").write(scene, require("moonshadow.views").for_command(scene, path, options))
end

return watch

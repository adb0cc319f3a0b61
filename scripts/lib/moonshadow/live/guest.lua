-- The guest's end of live/reloader.lua. It also carries `--set` and the kept table from one guest to the next.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local kept = require "moonshadow.kept"
local params = require "moonshadow.params"
local scripts = require "moonshadow.scripts"

local guest = {}

local path ---@type string
local actions = {}

function actions.start(module, request)
  local state = request.state or {}
  path = request.path
  for name, text in pairs(request.settings) do params.settings[name] = text end
  if state.kept then kept.values = data.decode(state.kept) end
  module.start(path, request.options, state.own)
end

function actions.hand_over(module)
  local ok, text = pcall(data.encode, kept.values, "ms.keep()")
  if not ok then core.warn(text .. "; so nothing was kept") end
  return { path = path, kept = ok and text or nil, own = module.hand_over and module.hand_over() }
end

---@param text string
---@return string
function guest.main(text)
  local name, action, request = table.unpack(data.decode(text))
  local module = require(name)
  local ok, result = scripts.protect(function()
    if actions[action] then return actions[action](module, request) end
    return module[action](request)
  end)
  core.guard_restart()
  return data.encode { [ok and "result" or "problem"] = result, written = scripts.written }
end

return guest

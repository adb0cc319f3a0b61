-- The public module: the C half, and the functions that are written in Lua.
local core = require "moonshadow.core"
local params = require "moonshadow.params"
local scripts = require "moonshadow.scripts"

local ms = core.public

ms.version = require "moonshadow.version"
ms.param = core.entry(params.declare)
ms.load_scene = core.entry(scripts.load_scene)
ms.load_views = core.entry(require("moonshadow.views").load_for_script)
ms.keep = core.entry(require("moonshadow.kept").keep)
ms.experiment = core.entry(require("moonshadow.experiment.plan").experiment)
ms.figure = core.entry(require("moonshadow.figure.content").figure)

---Makes a misspelt name an error that gives the nearest right one.
---@param group table
---@param title string
local function guard(group, title)
  for name, member in pairs(group) do
    if type(member) == "table" then guard(member, title .. "." .. name) end
  end
  setmetatable(group, {
    __index = function(_, wanted)
      local names = {}
      for name in pairs(group) do names[#names + 1] = name end
      local nearest = core.nearest(tostring(wanted), names)
      core.fail(("%s has no '%s'; did you mean '%s'?"):format(title, tostring(wanted), nearest))
    end,
  })
end

guard(ms, "ms")
return ms

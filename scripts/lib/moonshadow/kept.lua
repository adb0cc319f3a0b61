-- The table that a script keeps across reloads.
local core = require "moonshadow.core"

local kept = { values = {} }

---Gives a table of plain data that outlives each reload of the script, after filling in the `defaults` that it lacks.
---@param defaults? table
---@return table
function kept.keep(defaults)
  if defaults ~= nil and type(defaults) ~= "table" then core.expected(defaults, "what ms.keep is given", "a table") end
  for key, value in pairs(defaults or {}) do
    if kept.values[key] == nil then kept.values[key] = value end
  end
  return kept.values
end

return kept

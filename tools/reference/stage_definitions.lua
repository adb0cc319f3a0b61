-- The text of the LuaLS definitions of `require "stage"`, from that module's own annotations.
local catalog = require "catalog"

local stage = require "stage"
local lines = {
  "---@meta stage",
  "-- Definitions for editors that use the Lua language server. tools/reference.lua writes this file.\n",
  "---@class stage\nlocal stage = {}\n",
}

for _, name in ipairs(catalog.sorted(stage)) do
  if type(stage[name]) == "table" then
    local item = math.type(stage[name][1]) or type(stage[name][1])
    lines[#lines + 1] = ("---@type %s[]\nstage.%s = {}\n"):format(item, name)
  end
end

local annotations = ""
for line in io.lines(catalog.core.shipped "scripts/lib/stage.lua") do
  if line:find "^function stage%." then lines[#lines + 1] = ("%s%s end\n"):format(annotations, line) end
  annotations = line:find "^%-%-%-" and annotations .. line .. "\n" or ""
end

lines[#lines + 1] = "return stage\n"
return table.concat(lines, "\n")

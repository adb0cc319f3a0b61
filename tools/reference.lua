-- Writes docs/reference.md and the definitions in scripts/types from the tables of fields.
--   build/bin/moonshadow batch tools/reference.lua [--set check=true]
local catalog = require "reference.catalog"
local ms = require "moonshadow"

local check = ms.param("check", false, { help = "only tells whether the files are current" })

for name, text in pairs {
  ["docs/reference.md"] = require "reference.page",
  ["scripts/types/moonshadow.lua"] = require "reference.definitions",
  ["scripts/types/stage.lua"] = require "reference.stage_definitions",
} do
  local path = catalog.core.shipped(name)
  local file <close> = io.open(path, "rb")
  if not file or file:read "a" ~= text then
    if check then error(name .. " is not current; run: build/bin/moonshadow batch tools/reference.lua", 0) end
    catalog.core.write(path, text)
  end
end

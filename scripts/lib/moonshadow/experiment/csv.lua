-- results.csv, as in RFC 4180.
local text = require "moonshadow.experiment.text"

local csv = {}

---A spreadsheet takes text that starts with a sign, "=" or "@" for a formula, unless an apostrophe comes first.
---@param value? Label
---@return string
local function cell(value)
  if value == -math.huge then return "-1e999" end
  if type(value) ~= "string" then return text.of(value) end
  value = text.utf8(value):gsub("%z", "\\x00")
  if value:find "^%s*[=+@-]" or value:find "^[\t\r]" then value = "'" .. value end
  return value:find '[",;\t\r\n]' and '"' .. value:gsub('"', '""') .. '"' or value
end

---@param sheet Sheet
---@return string
function csv.encode(sheet)
  local lines = {}
  for row = 0, #sheet.rows do
    local cells = {}
    for i, name in ipairs(sheet.columns) do cells[i] = cell(row == 0 and name or sheet.value(sheet.rows[row], name)) end
    lines[row + 1] = table.concat(cells, ",") .. "\n"
  end
  return table.concat(lines)
end

return csv

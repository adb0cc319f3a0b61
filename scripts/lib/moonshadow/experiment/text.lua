-- Values as text, for files and pages.
local text = {}

---The fewest digits that read back as the same number, with a point in any locale.
---@param value number
---@param digits? integer rounds a float to so many
---@return string
function text.number(value, digits)
  if value ~= value then return "nan" end
  if value == 0 then return "0" end
  if math.abs(value) == math.huge then return value > 0 and "inf" or "-inf" end
  if math.type(value) == "integer" then return ("%d"):format(value) end
  local result
  for precision = digits or 15, digits or 17 do
    result = ("%." .. precision .. "g"):format(value)
    if tonumber(result) == value then break end
  end
  return (result:gsub("[^0-9e+-]+", "."))
end

---@param value number|string|boolean|nil
---@param digits? integer
---@return string
function text.of(value, digits)
  if type(value) == "number" then return text.number(value, digits) end
  return value == nil and "" or tostring(value)
end

---Valid UTF-8, in which each stray byte is spelt \xNN.
---@param bytes string
---@return string
function text.utf8(bytes)
  local parts, at = {}, 1
  while true do
    local _, bad = utf8.len(bytes, at)
    if not bad then return table.concat(parts) .. bytes:sub(at) end
    parts[#parts + 1] = bytes:sub(at, bad - 1) .. ("\\x%02X"):format(bytes:byte(bad))
    at = bad + 1
  end
end

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }

---For HTML and SVG, between tags or in a quoted attribute. XML has no way to write control characters.
---@param value any
---@return string
function text.markup(value)
  local plain = text.utf8(text.of(value)):gsub("[\0-\8\11\12\14-\31]", "\u{FFFD}")
  return (plain:gsub("\xEF\xBF[\xBE\xBF]", "\u{FFFD}"):gsub("[&<>\"']", ENTITIES))
end

---A part of a file's name that needs no quoting in a shell or a URL.
---@param words string
---@return string
function text.slug(words)
  return (words:gsub("[^0-9A-Za-z_.]+", "-"):sub(1, 80):gsub("^[.-]+", ""):gsub("[.-]+$", ""))
end

---@param seconds number
---@return string
function text.duration(seconds)
  if seconds < 9.95 then return text.number(math.floor(seconds * 10 + 0.5) / 10) .. " s" end
  if seconds < 90 then return ("%.0f s"):format(seconds) end
  local minutes = math.floor(seconds / 60 + 0.5)
  return minutes < 90 and ("%.0f min"):format(minutes) or ("%.0f h %.0f min"):format(minutes // 60, minutes % 60)
end

---@param count integer
---@param noun string
---@return string
function text.count(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

return text

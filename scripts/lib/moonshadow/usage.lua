-- Reading options from the command line.
local core = require "moonshadow.core"

local usage = { failed = false }

---@class Option
---@field name string without its dashes
---@field short? string
---@field value? string as the help shows it; a switch has none
---@field read? fun(text: string, earlier: any): any, string? gives the value, or nil and what was expected
---@field help? string an option without it is not listed

---Ends the program with the status of wrong usage.
---@param message string
function usage.fail(message)
  usage.failed = true
  error(message, 0)
end

---@param min number
---@param max number
---@param whole? boolean
---@return fun(text: string): number?, string?
function usage.number(min, max, whole)
  return function(text)
    local value = tonumber(text)
    if whole then value = value and math.tointeger(value) end
    if value and value >= min and value <= max then return value end
    return nil, ("a %snumber from %.14g to %.14g"):format(whole and "whole " or "", min, max)
  end
end

---@type Option
usage.SET = {
  name = "set",
  value = "NAME=VALUE",
  help = "sets a parameter of the script; may be repeated",
  read = function(text, earlier)
    local name, value = text:match "^([^=]+)=(.*)$"
    if not name then return nil, "NAME=VALUE" end
    earlier = earlier or {}
    earlier[name] = value
    return earlier
  end,
}

---@type Option
usage.SIZE = {
  name = "size",
  value = "WxH",
  help = "in pixels (1280x720)",
  read = function(text)
    local width, height = text:match "^(%d+)[xX](%d+)$"
    local size = { width = tonumber(width), height = tonumber(height) }
    if width and pcall(core.public.renderer, size) then return size end
    return nil, "WIDTHxHEIGHT, each from 1 to 16384, and at most 8192x8192 in all"
  end,
}

---A file as the user named it or, failing that, among the shipped scripts.
---@param name string
---@return string
function usage.script(name)
  local shipped = core.shipped("scripts/" .. name)
  return not core.file_kind(name) and core.file_kind(shipped) == "file" and shipped or name
end

---@param word string
---@param known Option[]
---@return Option
local function option_for(word, known)
  local names = { "--help" }
  for _, option in ipairs(known) do
    if word == "--" .. option.name or word == "-" .. (option.short or "") then return option end
    if option.help then names[#names + 1] = "--" .. option.name end
  end
  if word == "--help" or word == "-h" then return { name = "help" } end
  return usage.fail(("there is no option '%s'; did you mean '%s'?"):format(word, core.nearest(word, names)))
end

---@param arguments string[]
---@param known Option[]
---@return string[] operands, table<string, any> options
function usage.parse(arguments, known)
  local operands, options, at = {}, {}, 1
  while arguments[at] and arguments[at] ~= "--" do
    local word, text = arguments[at]:match "^(%-%-[^=]+)=(.*)$"
    word = word or arguments[at]
    if word:match "^%-." then
      local option = option_for(word, known)
      if text and not option.value then usage.fail(word .. " takes no value") end
      if option.value and not text then
        at = at + 1
        text = arguments[at] or usage.fail(("%s needs a value: %s"):format(word, option.value))
      end
      local value, expected = text or true, nil
      if option.read then value, expected = option.read(text, options[option.name]) end
      if value == nil then usage.fail(("%s must be %s, not '%s'"):format(word, expected, text)) end
      options[option.name] = value
    else
      operands[#operands + 1] = word
    end
    at = at + 1
  end
  return table.move(arguments, at + 1, #arguments, #operands + 1, operands), options
end

return usage

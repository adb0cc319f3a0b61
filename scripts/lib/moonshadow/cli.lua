-- The command line. Each command is a module in commands/, which declares its options.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local params = require "moonshadow.params"
local scripts = require "moonshadow.scripts"
local usage = require "moonshadow.usage"

local cli = {}

cli.COMMANDS = { "run", "advise", "render", "compare", "batch", "report", "new", "check", "info" }
cli.STATUSES = "Exit status: 0 success; 1 a script, file or case failed; 2 wrong usage."

---@class Command
---@field operands string as the help shows them
---@field least integer
---@field most integer
---@field help string
---@field options Option[]
---@field run fun(operands: string[], options: table<string, any>): integer? gives the exit status

---@param name string
---@return Command
local function command_named(name)
  return require("moonshadow.commands." .. name)
end

---@param option Option
---@return string
function cli.form_of(option)
  local short = option.short and ("-%s, "):format(option.short) or ""
  return ("%s--%s%s"):format(short, option.name, option.value and " " .. option.value or "")
end

---@param name string
---@return string
local function help_for(name)
  local command = command_named(name)
  local lines = { (("moonshadow %s %s"):format(name, command.operands):gsub(" $", "")), "    " .. command.help }
  for _, option in ipairs(command.options) do
    if option.help then lines[#lines + 1] = ("      %-22s %s"):format(cli.form_of(option), option.help) end
  end
  return table.concat(lines, "\n") .. "\n"
end

---@return string
local function full_help()
  local parts = { "Moonshadow, a lighting laboratory: shadows and bounce light, scored against ray tracing.\n" }
  for _, name in ipairs(cli.COMMANDS) do parts[#parts + 1] = help_for(name) end
  parts[#parts + 1] = ("moonshadow --help | --version\n\n%s\n"):format(cli.STATUSES)
  return table.concat(parts, "\n")
end

---@param arguments string[]
---@return string name of the command, which is taken from the arguments if it is there
local function pick_command(arguments)
  local first = arguments[1] or usage.fail "no command or scene is given"
  for _, name in ipairs(cli.COMMANDS) do
    if first == name then return table.remove(arguments, 1) end
  end
  if first:match "^%a+$" and core.file_kind(first) ~= "file" then
    usage.fail(("there is no command '%s'; did you mean '%s'?"):format(first, core.nearest(first, cli.COMMANDS)))
  end
  return "run"
end

---@param arguments string[]
---@return integer status
local function dispatch(arguments)
  if arguments[1] == "help" and arguments[2] then arguments = { arguments[2], "--help" } end
  local first = arguments[1]
  if first == "--version" or first == "--help" or first == "-h" or first == "help" then
    io.write(first == "--version" and ("moonshadow %s\n"):format(require "moonshadow.version") or full_help())
    return 0
  end
  local name = pick_command(arguments)
  local command = command_named(name)
  local operands, options = usage.parse(arguments, command.options)
  if options.help then
    io.write(help_for(name))
    return 0
  end
  if #operands < command.least then usage.fail(("%s needs %s"):format(name, command.operands)) end
  if #operands > command.most then usage.fail(("%s does not take '%s'"):format(name, operands[command.most + 1])) end
  for _, key in ipairs(data.keys(options.set or {})) do params.settings[key] = options.set[key] end
  return command.run(operands, options) or 0
end

---@param ... string
---@return integer status
function cli.main(...)
  local ok, result = scripts.protect(dispatch, { ... })
  if ok then return result end
  io.stdout:flush()
  if result == "not enough memory" then result = "the script is out of memory" end -- Lua can give this one no line
  io.stderr:write("moonshadow: ", result, "\n")
  if not usage.failed then return 1 end
  io.stderr:write "See 'moonshadow --help'.\n"
  return 2
end

return cli

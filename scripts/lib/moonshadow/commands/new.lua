local core = require "moonshadow.core"
local usage = require "moonshadow.usage"

---@param name string
---@return string
local function template(name)
  local file <close> = assert(io.open(core.shipped("scripts/templates/" .. name), "rb"))
  return file:read "a"
end

---@param text string
---@return string
local function json_string(text)
  return '"' .. text:gsub('[%c"\\]', function(c) return ("\\u%04x"):format(c:byte()) end) .. '"'
end

---@param word string
---@return string
local function for_shell(word)
  return word:match "^[%w_./][%w_./-]*$" or "'" .. word:gsub("'", "'\\''") .. "'"
end

---Points the Lua language server at the module's definitions, unless the folder has settings of its own.
---@param folder string empty, or ending with a slash
local function set_up_completion(folder)
  local types = json_string(core.shipped "scripts/types")
  for _, name in ipairs { ".luarc.json", ".luarc.jsonc" } do
    if core.file_kind(folder .. name) then
      local file <close> = io.open(folder .. name, "rb")
      if file and (file:read "a" or ""):find(types, 1, true) then return end
      return core.warn(("%s is left as it is; for completion, add %s to its \"workspace.library\""):format(
        folder .. name, types))
    end
  end
  core.write(folder .. ".luarc.json", (template("luarc.json"):gsub('"TYPES"', function() return types end)))
end

---@type Command
return {
  operands = "FILE.lua",
  least = 1,
  most = 1,
  help = "Writes a starter scene, and a .luarc.json beside it for completion in editors. Nothing is overwritten.",
  options = { { name = "experiment", help = "a starter experiment in place of the scene" } },
  run = function(operands, options)
    local path = operands[1]
    if not path:match "[^/]%.lua$" then usage.fail(("new needs a name that ends in .lua, not '%s'"):format(path)) end
    if core.file_kind(path) then error(path .. " exists already, and is left as it is", 0) end
    core.write(path, template(options.experiment and "experiment.lua" or "scene.lua"))
    set_up_completion(path:match "^.*/" or "")
    local command = options.experiment and "batch" or "run"
    io.stderr:write(("wrote %s; now try: moonshadow %s %s\n"):format(path, command, for_shell(path)))
  end,
}

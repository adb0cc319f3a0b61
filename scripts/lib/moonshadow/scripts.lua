-- Running users' scripts: their `require`, their files, and the scenes that they return.
local core = require "moonshadow.core"
local params = require "moonshadow.params"

local scripts = {}

---Files that a script has opened for writing, by real path. They are its results, so a change to them is no news.
---@type table<string, boolean>
scripts.written = {}

local globals = core.script_globals
local modules = {} ---@type table<string, any> by real path
local folders = {} ---@type string[] of the scripts that were started, the latest last
local LOADING = {}

---@param path string
---@return function
local function compile(path)
  local chunk, problem = core.load(path)
  if chunk then return chunk end
  if core.file_kind(path) == "file" then error(problem, 0) end
  return core.fail(problem)
end

---@param name string
---@return string? path, string[] tried
local function find_module(name)
  local templates = {}
  for _, folder in ipairs { core.caller_folder(), folders[#folders] or ".", core.shipped "scripts/lib" } do
    table.move({ folder .. "/?.lua", folder .. "/?/init.lua" }, 1, 2, #templates + 1, templates)
  end
  local own = #templates - 2
  for template in package.path:gmatch "[^;]+" do templates[#templates + 1] = template end
  local file, tried, seen = name:match "/" and name or name:gsub("%.", "/"), {}, {}
  for i, template in ipairs(templates) do
    local before, after = template:match "^(.*)%?(.*)$"
    local path = ((before or "") .. file .. (after or "")):gsub("^%./", "")
    if core.file_kind(path) == "file" then return path, tried end
    if i <= own and not seen[path] then
      core.note_read(path)
      seen[path], tried[#tried + 1] = true, path
    end
  end
  return nil, tried
end

local standard_require = globals.require

---@param name string
---@return any
local function require_module(name)
  if type(name) ~= "string" then core.expected(name, "the name for require", "a string") end
  if name == "moonshadow" then return require "moonshadow" end
  if name:match "^moonshadow[./]" then core.fail(("'%s' is private; require \"moonshadow\""):format(name)) end
  if package.loaded[name] ~= nil or package.preload[name] then return (standard_require(name)) end
  local path, tried = find_module(name)
  if not path and package.searchpath(name, package.cpath) then return (standard_require(name)) end
  if not path then core.fail(("cannot find the module '%s'; tried %s"):format(name, table.concat(tried, ", "))) end
  local key, cache = core.real_path(path), modules
  if cache[key] == LOADING then core.fail(("the module '%s' requires itself"):format(name)) end
  if cache[key] == nil then
    local chunk, value = compile(path), nil
    cache[key] = LOADING
    local _ <close> = setmetatable({}, { __close = function() cache[key] = value end })
    value = chunk(name, path)
    if value == nil then value = true end
  end
  return cache[key]
end

---Makes `dofile` and `loadfile` relative to the script, and records the files that `io` opens.
local function adapt_globals()
  local open, lines = io.open, io.lines
  globals.require = core.entry(require_module)
  globals.dofile = core.entry(function(path) return compile(core.resolve(path, true))() end)
  globals.loadfile = core.entry(function(path, _, environment)
    local chunk, problem = core.load(core.resolve(path, true))
    if chunk and environment then debug.setupvalue(chunk, 1, environment) end
    return chunk, problem
  end)
  globals.io = setmetatable({}, { __index = io })
  for name, value in pairs(io) do globals.io[name] = value end
  globals.io.open = core.entry(function(path, mode)
    if type(path) ~= "string" then core.expected(path, "the path for io.open", "a string") end
    local writes = tostring(mode):match "[wa+]"
    if not writes then core.note_read(path) end
    local results = table.pack(open(path, mode))
    if writes and results[1] then scripts.written[core.real_path(path) or path] = true end
    return table.unpack(results, 1, results.n)
  end)
  globals.io.lines = core.entry(function(path, ...)
    if type(path) == "string" then core.note_read(path) end
    return lines(path, ...)
  end)
  package.loaded.io = globals.io
end

adapt_globals()

---Gives an error a place in the user's script if it has none, as when it was raised in the library or is no string.
---@param problem any
---@return string
local function locate(problem)
  local text = tostring(problem)
  if text:match "^[^\n]-:%d+: " and not text:match "^moonshadow[%w._]*:%d+: " then return text end
  return (select(2, pcall(core.fail, text)))
end

---Like pcall, but an error is always a string, with the user's file and line where there is one.
---@param f function
---@return boolean ok, any ...
function scripts.protect(f, ...)
  return xpcall(f, locate, ...)
end

---Runs a script with modules of its own, so that parameters declared in them are read again.
---@param path string
---@param scope Scope
---@return any result
function scripts.run(path, scope)
  local chunk, outer_scope, outer_modules = compile(path), params.scope, modules
  local nested = #folders > 0
  params.scope, modules, folders[#folders + 1] = scope, {}, path:match "^(.*)/" or "."
  local _ <close> = setmetatable({}, {
    __close = function()
      if nested then params.scope, modules, folders[#folders] = outer_scope, outer_modules, nil end
    end,
  })
  math.randomseed(0)
  return (chunk())
end

---Runs a script named on the command line. Its scope and modules stay, for what it does later.
---@param path string
---@param scope? Scope
---@return any result
function scripts.start(path, scope)
  folders = {}
  return scripts.run(path, scope or { values = {}, list = {} })
end

---@param path string
---@param scope Scope
---@param run fun(path: string, scope: Scope): any
---@return ms.Scene
local function scene_from(path, scope, run)
  local result
  if core.is_model(path) then
    scope.values.model = scope.values.model or core.resolve(path, true)
    result = run(core.shipped "scripts/scenes/model.lua", scope)
  else
    result = run(path, scope)
  end
  if core.type(result) == "scene" then return result end
  return core.expected(result, ("what %s returns"):format(path), "a scene, as in 'return scene'")
end

---The scene of a script or model file named on the command line.
---@param path string
---@param scope? Scope
---@return ms.Scene
function scripts.start_scene(path, scope)
  local scene = scene_from(path, scope or { values = {}, list = {} }, scripts.start)
  params.check_settings()
  return scene
end

---Tables that may hold more than a scene's parameters: an experiment's cases.
---@type table<table, boolean>
scripts.cases = setmetatable({}, { __mode = "k" })

---@param path string
---@param values? table<string, any>
---@return ms.Scene
function scripts.load_scene(path, values)
  if values ~= nil and type(values) ~= "table" then core.expected(values, "the parameters for a scene", "a table") end
  local scope = { values = {}, list = {} }
  for name, value in pairs(values or {}) do
    scope.values[name] = value
    if type(value) == "string" and params.settings[name] ~= value then core.set_origin(value, core.caller_folder()) end
  end
  local scene = scene_from(core.resolve(path, true), scope, scripts.run)
  local names, declared = {}, {}
  for i, param in ipairs(scope.list) do names[i], declared[param.name] = param.name, true end
  for name in pairs(not scripts.cases[values] and values or {}) do
    if not declared[name] then core.fail(("%s: %s"):format(path, params.unknown(tostring(name), names))) end
  end
  return scene
end

return scripts

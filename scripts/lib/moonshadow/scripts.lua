-- Running users' scripts: their `require`, their files, and the scenes that they return.
local cases = require "moonshadow.cases"
local core = require "moonshadow.core"
local params = require "moonshadow.params"
local seeds = require "moonshadow.seeds"
local views = require "moonshadow.views"

local scripts = {}

---Files that a script has opened for writing, by real path. They are its results, so a change to them is no news.
---@type table<string, boolean>
scripts.written = {}

---A script that was started or loaded, with the modules that it requires.
---@class Run
---@field path string
---@field globals table its own, so that two scenes from one script do not share variables
---@field modules table<string, any> by real path

local DEEPEST = 20
local LOADING = {}
local depth = 0 -- of scripts that load scenes
local compiled = {} ---@type table<string, boolean> by path

---Lua cuts a long path in an error down to its tail.
---@param problem string
---@return string
local function with_whole_path(problem)
  local tail, rest = problem:match "^%.%.%.([^\n]-)(:%d+: .*)$"
  for path in pairs(tail and compiled or {}) do
    if path:sub(-#tail) == tail then return path .. rest end
  end
  return problem
end

---@param path string
---@param globals table
---@return function? chunk, string? problem
local function try_compile(path, globals)
  compiled[path] = true
  local chunk, problem = core.load(path)
  if chunk then
    debug.setupvalue(chunk, 1, globals)
    return chunk
  end
  local foreign = (tonumber(problem:match "near '<\\(%d+)>'$") or 0) > 127
  return nil, with_whole_path(problem) .. (foreign and "; is it a no-break space or a curly quote?" or "")
end

---@param path string
---@param globals table
---@return function
local function compile(path, globals)
  local chunk, problem = try_compile(path, globals)
  if chunk then return chunk end
  if problem:find ":%d+: " then error(problem, 0) end
  return core.fail(problem)
end

---@param name string
---@param run Run
---@return string? path, string[] tried
local function find_module(name, run)
  local templates = {}
  for _, folder in ipairs { core.caller_folder(), run.path:match "^(.*)/" or ".", core.shipped "scripts/lib" } do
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

local standard_require = core.standard_globals.require

---The scenes that come with the program change with it, so they may use its private modules.
---@param path string
---@return boolean
local function is_shipped_scene(path)
  return (core.real_path(path) or ""):match "^(.*)/" == core.real_path(core.shipped "scripts/scenes")
end

---@param name string
---@param run Run
---@return any
local function require_module(name, run)
  if type(name) ~= "string" then core.expected(name, "the name for require", "a string") end
  if name == "moonshadow" then return require "moonshadow" end
  if name:match "^moonshadow%." and is_shipped_scene(run.path) then return (require(name)) end
  if name:match "^moonshadow[./]" then core.fail(("'%s' is private; require \"moonshadow\""):format(name)) end
  if package.loaded[name] ~= nil or package.preload[name] then return (standard_require(name)) end
  local path, tried = find_module(name, run)
  if not path and package.searchpath(name, package.cpath) then
    cases.stop_watching()
    return (standard_require(name))
  end
  if not path then core.fail(("cannot find the module '%s'; tried %s"):format(name, table.concat(tried, ", "))) end
  local key, cache = core.real_path(path), run.modules
  if cache[key] == LOADING then core.fail(("the module '%s' requires itself"):format(name)) end
  if cache[key] == nil then
    local chunk, value = compile(path, run.globals), nil
    cache[key] = LOADING
    local _ <close> = setmetatable({}, { __close = function() cache[key] = value end })
    value = chunk(name, path)
    if value == nil then value = true end
  end
  return cache[key]
end

---A copy of `io` that records the files that it opens.
---@return table
local function recording_io()
  local copy = {}
  for name, value in pairs(io) do copy[name] = value end
  copy.open = core.entry(function(path, mode)
    if type(path) ~= "string" then core.expected(path, "the path for io.open", "a string") end
    local writes = tostring(mode):match "[wa+]"
    if not writes then core.note_read(path) end
    local results = table.pack(io.open(path, mode))
    if writes and results[1] then scripts.written[core.real_path(path) or path] = true end
    return table.unpack(results, 1, results.n)
  end)
  copy.lines = core.entry(function(path, ...)
    if type(path) == "string" then core.note_read(path) end
    return io.lines(path, ...)
  end)
  return copy
end

package.loaded.io = recording_io()

---@param path string
---@return Run
local function new_run(path)
  local globals = {}
  local run = { path = path, globals = globals, modules = {} }
  for name, value in pairs(core.standard_globals) do globals[name] = value end
  globals._G, globals.io = globals, package.loaded.io
  globals.require = core.entry(function(name) return require_module(name, run) end)
  globals.dofile = core.entry(function(name) return compile(core.resolve(name, true), globals)() end)
  globals.loadfile = core.entry(function(name, _, own) return try_compile(core.resolve(name, true), own or globals) end)
  globals.load = core.entry(function(text, name, mode, own) return load(text, name, mode, own or globals) end)
  return run
end

---Gives an error a place in the user's script if it has none, as when it was raised in the library or is no string.
---@param problem any
---@return string
local function locate(problem)
  local text = with_whole_path(tostring(problem))
  if text:match "^[^\n]-:%d+: " and not text:match "^moonshadow[%w._]*:%d+: " then return text end
  return (select(2, pcall(core.fail, text)))
end

---Like pcall, but an error is always a string, with the user's file and line where there is one.
---@param f function
---@return boolean ok, any ...
function scripts.protect(f, ...)
  return xpcall(f, locate, ...)
end

---@param scope Scope
local function enter(scope)
  params.scope, scope.origins = scope, scope.origins or {}
  core.use_origins(scope.origins)
end

---@param path string
---@param scope? Scope
---@return any result
local function run_script(path, scope)
  local chunk = compile(path, new_run(path).globals)
  enter(scope or { values = {}, list = {} })
  return (chunk())
end

---Runs a script named on the command line. Its scope stays, for what it does later.
---@param path string
---@param scope? Scope
---@return any result
function scripts.start(path, scope)
  seeds.start(0)
  return run_script(path, scope)
end

---Whether the script that is running was loaded by another, and not named on the command line.
---@return boolean
function scripts.is_loading() return depth > 0 end

---Runs a script for another, whose scope comes back afterwards and whose random numbers go on.
---@param path string
---@param scope Scope
---@return any result
local function run_nested(path, scope)
  if depth == DEEPEST then core.fail(("%s loads itself, or scenes are nested too deeply"):format(path)) end
  local outer = params.scope
  local loan <close> = seeds.lend(scope.seed)
  depth = depth + 1
  local _ <close> = setmetatable({}, {
    __close = function()
      depth = depth - 1
      enter(outer)
    end,
  })
  local result = run_script(path, scope)
  seeds.check(loan, path:match "[^/]*$", scope.list)
  return result
end

---@param path string
---@param scope Scope
---@param run fun(path: string, scope: Scope): any
---@return ms.Scene
local function scene_from(path, scope, run)
  local result
  if core.is_model(path) then
    scope.values.model = scope.values.model or core.resolve(path, true)
    -- So that an error in it is not put at a line of the shipped scene, which then finds it in the cache.
    if scope.values.model == core.resolve(path, true) then core.public.scene {}:import(path, { lights = false }) end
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

---Runs a scene's script, with these values for its parameters, and gives the scene. A model file is put on a floor.
---@param path string
---@param values? table<string, any>
---@param fields? ms.LoadSceneFields
---@return ms.Scene
function scripts.load_scene(path, values, fields)
  if type(path) ~= "string" then core.expected(path, "the path for ms.load_scene", "a string") end
  if values ~= nil and type(values) ~= "table" then core.expected(values, "the parameters for a scene", "a table") end
  local options, swept = core.options("load_scene", fields), cases.peek(values)
  local seed = options.seed
  local scope = { values = {}, list = {}, folders = {}, seed = seed and math.tointeger(seed) }
  for name, value in pairs(swept or values or {}) do
    scope.values[name], scope.folders[name] = value, params.scope.origins[value] or core.caller_folder()
  end
  local scene = scene_from(core.resolve(path, true), scope, run_nested)
  local names, declared = {}, {}
  for i, param in ipairs(scope.list) do names[i], declared[param.name] = param.name, true end
  -- An experiment's case may hold more than the scene's parameters.
  for name in pairs(swept and declared or {}) do cases.read(values)[name] = true end
  for name in pairs(not swept and values or {}) do
    if not declared[name] then core.fail(("%s: %s"):format(path, params.unknown(tostring(name), names))) end
  end
  if options.view then views.apply(scene, views.find(core.resolve(path, true), options.view)) end
  return scene
end

return scripts

-- A worker process: it runs the script, then reads cases and answers with their results, as lines of JSON.
local cases = require "moonshadow.cases"
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local inputs = require "moonshadow.experiment.inputs"
local json = require "moonshadow.experiment.json"
local params = require "moonshadow.params"
local scripts = require "moonshadow.scripts"
local seeds = require "moonshadow.seeds"
local sweep = require "moonshadow.experiment.sweep"
local text = require "moonshadow.experiment.text"
local usage = require "moonshadow.usage"
local warnings = require "moonshadow.experiment.warnings"

local worker = {}

local DEEPEST, MOST_RESULTS, LONGEST_TEXT = 4, 1000, 100000

---Sorts what `run` returned into results and images. A table inside it gives names such as "error.mae".
---@param returned table
---@param prefix string
---@param into { values: table, results: table, images: table, count: integer }
---@param depth integer
local function collect(returned, prefix, into, depth)
  for key, value in pairs(returned) do
    if type(key) ~= "string" and (depth == 1 or not math.type(key)) then
      core.expected(key, "each name in what 'run' returns", "a string, as in { error = 0.1 }")
    end
    local name, kind = prefix .. text.utf8(text.of(key)), core.type(value)
    local what = ("'%s' in what 'run' returns"):format(name)
    into.count = into.count + 1
    if into.count > MOST_RESULTS then
      core.fail(("'run' returned more than the limit of %d values"):format(MOST_RESULTS))
    end
    if kind == "table" and depth < DEEPEST then
      collect(value, name .. ".", into, depth + 1)
    elseif kind == "image" then
      into.images[name] = value
    elseif kind ~= "number" and kind ~= "string" and kind ~= "boolean" and kind ~= "vec3" then
      core.expected(value, what, "a number, string, boolean, vector or image")
    elseif kind == "string" and #value > LONGEST_TEXT then
      core.fail(("%s is longer than the limit of %d bytes"):format(what, LONGEST_TEXT))
    elseif into.values[name] == nil and name ~= "status" then
      into.results[name] = kind == "number" and value or sweep.label(value)
    elseif into.values[name] ~= sweep.label(value) then
      core.fail(what .. " has the name of another column; choose a new one")
    end
  end
end

---@param experiment ms.Experiment
---@return fun(values: table<string, Label>): table case which has the script's own values for those labels
local function case_maker(experiment)
  local originals = {}
  for name, list in pairs(experiment.sweep) do
    originals[name] = {}
    for _, value in ipairs(list) do originals[name][json.encode(sweep.label(value))] = value end
  end
  return function(values)
    local case = {}
    for name, label in pairs(values) do
      local value = (originals[name] or {})[json.encode(label)]
      if value == nil then error("the script must give the same sweep each time it is run", 0) end
      if core.type(value) == "vec3" then value = core.public.vec3(value.x, value.y, value.z) end
      case[name] = type(value) == "table" and table.move(value, 1, #value, 1, {}) or value
    end
    return cases.new(case)
  end
end

---@param images table<string, ms.Image>
---@param request { values: table, folder: string }
---@return table<string, string> paths within the folder
local function save_images(images, request)
  local paths, words = {}, {}
  for i, name in ipairs(data.keys(request.values)) do words[i] = text.of(request.values[name]) end
  for name, image in pairs(images) do
    local digest = core.text_digest(sweep.key(request.values) .. name):sub(1, 10)
    local slug = text.slug(name .. " " .. table.concat(words, " "))
    paths[name] = ("images/%s-%s.png"):format(slug == "" and "image" or slug, digest)
    core.save_picture(image, request.folder .. "/" .. paths[name])
  end
  return paths
end

---@param experiment ms.Experiment
---@param case table
---@param request table
---@return table reply
local function run_case(experiment, case, request)
  local into = { values = request.values, results = {}, images = {}, count = 0 }
  seeds.start(0)
  local ok, returned = scripts.protect(experiment.run, case)
  io.stdout:flush()
  local locale = os.setlocale()
  os.setlocale "C"
  local _ <close> = setmetatable({}, { __close = function() os.setlocale(locale) end })
  if not ok then return { status = "error: " .. returned:sub(1, LONGEST_TEXT) } end
  local fits, problem = pcall(function()
    if returned ~= nil and type(returned) ~= "table" then
      core.expected(returned, "what 'run' returns", "a table, such as { error = 0.1 }")
    end
    collect(returned or {}, "", into, 1)
  end)
  if fits then return { status = "ok", results = into.results, images = save_images(into.images, request) } end
  local place = debug.getinfo(experiment.run, "S")
  return { status = ("error: %s:%d: %s"):format(place.source:sub(2), place.linedefined, problem) }
end

---Runs a case, and adds its warnings and the swept names that it did not read.
---@param experiment ms.Experiment
---@param case table
---@param request table
---@return table reply
local function run_watched(experiment, case, request)
  local benchmarks, said = core.benchmarks_run(), json.list()
  core.take_warnings()
  local reply = run_case(experiment, case, request)
  if request.shares_machine and core.benchmarks_run() > benchmarks then
    core.warn "renderer:benchmark ran beside other cases, which disturbs its times; measure them with --jobs 1"
  end
  for line in core.take_warnings():gmatch "[^\n]+" do said[#said + 1] = text.utf8(line) end
  reply.warnings = said[1] and said
  reply.unread = reply.status == "ok" and warnings.unread(request.values, cases.read(case)) or nil
  return reply
end

---@param channel userdata
---@return table? request nil when there are no more
local function receive(channel)
  local line = ""
  while line:sub(-1) ~= "\n" do line = line .. (core.channel_receive(channel) or "\n") end
  return (json.decode(line))
end

---@param channel userdata
---@param path string
---@param start fun(path: string): any
local function serve(channel, path, start)
  local news, told = inputs.follow(path), {}
  local function reply(message)
    message.files, message.declared = news(), {}
    for name in pairs(params.declared) do
      if not told[name] then told[name], message.declared[name] = true, true end
    end
    core.channel_send(channel, json.encode(message) .. "\n")
  end
  cases.adapt(core.standard_globals)
  core.mute(true)
  local ok, experiment = scripts.protect(start, path)
  core.mute(false)
  if not ok then error(experiment, 0) end
  if core.type(experiment) ~= "experiment" then error(path .. " no longer returns an experiment", 0) end
  io.stdout:setvbuf "line"
  local make_case = case_maker(experiment)
  reply {}
  for request in receive, channel do
    reply(run_watched(experiment, make_case(request.values), request))
    collectgarbage() -- so that a case's time and memory do not depend on those before it
  end
end

---@param path string
---@param start? fun(path: string): any gives the experiment, in place of the script
---@return integer status
function worker.main(path, start)
  local channel = core.join_parent() or usage.fail "--worker is only for the workers that batch starts"
  local ok, problem = pcall(serve, channel, path, start or scripts.start)
  if not ok then core.channel_send(channel, json.encode { fatal = tostring(problem) } .. "\n") end
  return ok and 0 or 1
end

return worker

local batch = require "moonshadow.commands.batch"
local core = require "moonshadow.core"
local inputs = require "moonshadow.experiment.inputs"
local json = require "moonshadow.experiment.json"
local params = require "moonshadow.params"
local text = require "moonshadow.experiment.text"
local usage = require "moonshadow.usage"

local DEFAULT_SIZE = { width = 640, height = 360 }

---@param word string
---@return string?, string?
local function read_goal(word)
  if require("moonshadow.advice.goals")[word] then return word end
  return nil, "shadows or bounce"
end

---@param name string
---@param earlier? string[]
---@return string[]
local function read_view(name, earlier)
  local names = earlier or {}
  for _, other in ipairs(names) do
    if other == name then return names end
  end
  names[#names + 1] = name
  return names
end

---@param name string
---@return Option
local function option_of_batch(name)
  for _, option in ipairs(batch.options) do
    if option.name == name then return option end
  end
  error("batch has no option " .. name)
end

---@param size { width: integer, height: integer }
---@return string
local function size_text(size)
  return ("%dx%d"):format(size.width, size.height)
end

---Other questions about one scene get other names, and so other folders. Another budget is the same question.
---@param request Question
---@return string
local function name_of(request)
  local name = ("%s-%s"):format(text.slug((request.path:match("[^/]*$"):gsub("%.%w+$", ""))):sub(1, 30), request.goal)
  if size_text(request.size) ~= size_text(DEFAULT_SIZE) then name = name .. "-" .. size_text(request.size) end
  if not request.views and not next(params.settings) then return name end
  local question = json.encode(params.settings) .. table.concat(request.views or {}, "\n")
  return name .. "-" .. core.text_digest(question):sub(1, 6)
end

---@param request Question
---@return fun(folder: string, shard: table): string[]
local function worker_command(request)
  return function(folder, shard)
    local words = { "advise", "--for=" .. request.goal, "--size=" .. size_text(request.size), "--out=" .. folder }
    words[#words + 1] = ("--shard=%d/%d"):format(shard.index, shard.count)
    for _, name in ipairs(request.views or {}) do words[#words + 1] = "--view=" .. name end
    return words
  end
end

---@param subject Subject
---@param request Question
---@param budget? number
---@return Brief
local function brief_of(subject, request, budget)
  local views, notes, drifts = json.list(), json.list(), false
  for i, shot in ipairs(subject.shots) do views[i], drifts = text.utf8(shot.name), drifts or shot.drift ~= nil end
  for i, note in ipairs(subject.notes) do notes[i] = text.utf8(note) end
  return {
    version = require("moonshadow.advice.verdict").VERSION,
    goal = request.goal,
    scene = text.utf8(request.path:match "[^/]*$"),
    slot = subject.slot,
    size = size_text(subject.size),
    scored_size = size_text(subject.scored_size),
    motion = not drifts and "as the scene moves" or subject.moves and "as the scene and the camera move"
      or "with the camera moving",
    budget = budget,
    views = views,
    notes = notes,
  }
end

---@param subject Subject
local function say_nothing_to_judge(subject)
  local form = "No %s is in view, so there is nothing to choose; the scene may keep its setting.\n"
    .. "To judge another view, keep it in the window with K.\n\n%s =\n%s\n"
  io.write(form:format(subject.goal.noun, subject.slot, subject.own_expression))
end

---@param operands string[]
---@param options table
---@return integer status
local function run(operands, options)
  if options.fresh and options.reuse then usage.fail "--fresh and --reuse cannot both be given" end
  local path, trials = usage.script(operands[1]), require "moonshadow.advice.trials"
  local request = { path = path, goal = options["for"] or "shadows", size = options.size or DEFAULT_SIZE }
  request.views = options.view
  local function start()
    local subject = require("moonshadow.advice.subject").load(request)
    os.setlocale "C"
    local place = { folder = options.out, shard = options.shard }
    return trials.experiment(subject, request, name_of(request), place), subject
  end
  if options.worker then return require("moonshadow.experiment.worker").main(path, start) end
  local news = inputs.follow(path)
  local experiment, subject = start()
  if not subject.shots[1] then
    say_nothing_to_judge(subject)
    return 0
  end
  -- A missing driver or a broken shader is reported once, and not by every trial.
  local trial = { output = request.goal == "shadows" and "shadow" or "depth" }
  core.public.renderer { width = 16, height = 9 }:render(subject.stage.scene, trial)
  options.advice, options.worker_command = brief_of(subject, request, options.budget), worker_command(request)
  local ok, results = require("moonshadow.experiment.run").experiment(experiment, path, news(), options)
  require("moonshadow.advice.verdict").print(results)
  return ok and 0 or 1
end

---@type Command
return {
  operands = "SCENE",
  least = 1,
  most = 1,
  help = "Tries the techniques on a script or a model, and names the one to use. The last line is its Lua.",
  options = {
    { name = "for", value = "WHAT", read = read_goal, help = "shadows (the default) or bounce" },
    { name = "budget", value = "MS", read = usage.number(1e-6, 1e9), help = "the time that a whole frame may take" },
    { name = "size", value = "WxH", read = usage.SIZE.read, help = "in pixels (640x360)" },
    { name = "view", value = "NAME", read = read_view, help = "judges only this kept view; may be repeated" },
    { name = "out", value = "DIR", help = "for the results and the report (results/NAME-shadows)" },
    option_of_batch "shard",
    option_of_batch "time-limit",
    option_of_batch "fresh",
    option_of_batch "reuse",
    usage.SET,
    { name = "worker" },
  },
  run = run,
}

-- moonshadow advise: whole runs on tiny pictures, and its parts on made-up figures.
local ms = require "moonshadow"
local t = require "support"

local internal = debug.getregistry()["moonshadow.globals"].require
local goals, ranking = internal "moonshadow.advice.goals", internal "moonshadow.advice.ranking"
local search, settings = internal "moonshadow.advice.search", internal "moonshadow.advice.settings"
local subject = internal "moonshadow.advice.subject"

local SCENE = [[
  local ms = require "moonshadow"
  local scene = ms.scene { camera = { position = { 0, 4, 5 }, target = { 0, 0, 0 } } }
  scene:add { mesh = ms.mesh.plane { size = 12 } }
  local box = scene:add { mesh = ms.mesh.box { size = { 1, 2, 1 } }, position = { 0, 1, 0 }, moving = true }
  local sun = scene:add(ms.light.directional { shadow = ms.shadow.map { size = 16, kernel = 5 } })
  %s
  return scene]]

local function load_subject(path, fields)
  local request = { path = path, goal = "shadows", size = { width = 64, height = 36 } }
  for name, value in pairs(fields or {}) do request[name] = value end
  local loaded, names = subject.load(request), {}
  for i, shot in ipairs(loaded.shots) do names[i] = shot.name end
  return loaded, table.concat(names, ", ")
end

local function script(extra) return t.folder { ["s.lua"] = SCENE:format(extra or "") } .. "/s.lua" end

-- The rows of results.csv, whose first column is quoted.
local function rows_of(folder)
  local rows = {}
  for setting, error, time, megabytes, flicker, front in
    t.read(folder .. "/results.csv"):gmatch '\n"(ms[^\n]-})",([^,]+),([^,]+),([^,]+),([^,]+),(%a+)'
  do
    local row = { setting = setting:gsub('""', '"'), error = tonumber(error), ms = tonumber(time) }
    row.megabytes, row.flicker, row.front = tonumber(megabytes), tonumber(flicker), front == "true"
    rows[#rows + 1], rows[row.setting] = row, row
  end
  return rows
end

local function run(folder, arguments)
  local result = t.run(folder, arguments)
  t.equal(result.status, 0, result.err)
  return result
end

local function last_line(result) return result.out:match "([^\n]*)\n$" end

local folder = t.folder { ["<b class=injected>.lua"] = SCENE:format "" }
local ADVISE = "advise '<b class=injected>.lua' --size 48x27 "

t.test("shards try different settings, and merged they name a choice whose error is the ray tracer's", function()
  t.contains(run(folder, ADVISE .. "--shard 1/2 --out one").out, "only part of the search")
  run(folder, ADVISE .. "--shard 2/2 --out two")
  local result = run(folder, "report one two --out out")
  local rows, distinct = rows_of(folder .. "/out"), 0
  for key in pairs(rows) do distinct = distinct + (type(key) == "string" and 1 or 0) end
  t.above(#rows, 20)
  t.equal(distinct, #rows)
  for _, row in ipairs(rows) do
    local beaten = false
    for _, other in ipairs(rows) do beaten = beaten or other.ms < row.ms and other.error < row.error end
    t.equal(row.front, not beaten)
  end
  local own, choice = rows['ms.shadow.map { size = 16, filter = "pcf", kernel = 5 }'], rows[last_line(result)]
  t.equal(choice.front, true)
  t.contains(result.out, "llvmpipe")
  local scene, renderer = ms.load_scene(folder .. "/<b class=injected>.lua"), ms.renderer { width = 48, height = 27 }
  for _, row in ipairs { own, choice } do
    scene.lights[1].shadow = load("return " .. row.setting, "setting", "t", { ms = ms })()
    local shadow = { output = "shadow" }
    t.near(row.error, ms.compare(renderer:render(scene, shadow), renderer:trace(scene, shadow)).edge, 1e-4)
  end
  t.above(own.error, 0.1)
  -- A variance map has 20 bytes a texel, and 4 more if it keeps the static casters apart.
  local checked = false
  for _, row in ipairs(rows) do
    local size = row.setting:match 'size = (%d+), filter = "vsm"'
    if size then t.near(row.megabytes / size ^ 2 * 1e6, 22, 2.1) end
    checked = checked or size ~= nil
  end
  t.equal(checked, true)
end)

t.test("another budget is answered from the same measurements, and one that nothing fits is said to be so", function()
  local before, result = t.read(folder .. "/out/results.csv"), run(folder, ADVISE .. "--out out --budget 0.001")
  t.contains(result.err, "already done")
  t.contains(result.out, "Nothing fits the budget of 0.001 ms")
  t.equal(t.read(folder .. "/out/results.csv"), before)
  local rows, least = rows_of(folder .. "/out"), math.huge
  t.equal(rows[last_line(result)].ms, rows[1].ms)
  for _, row in ipairs(rows) do least = math.min(least, row.error) end
  t.near(rows[last_line(run(folder, ADVISE .. "--out out --budget 100000"))].error, least, 0.002)
  t.contains(t.run(folder, ADVISE .. "--out out --size 32x18").err, "holds results from before")
end)

t.test("in a browser the report opens with the answer, names the front apart, and enlarges its frames", function()
  local seen = require "browser"(folder, "out", "advice_probe.js")
  t.equal(seen, "answer true; injected 0; order true; budget 1; names true; images true; insets true; filtered true")
end)

t.test("a scene with no shadow in view is told so", function()
  local result = run(t.folder {}, "advise --size 32x18 " .. t.quote(script "box.visible = false"))
  t.contains(result.out, "No shadow is in view")
  t.equal(t.run(folder, "advise s.lua --for sky").status, 2)
end)

t.test("a script is judged through its camera, at several times if it moves, and through its kept views", function()
  local still, names = load_subject(script())
  t.equal(names, "the script's camera")
  t.equal(still.shots[1].drift ~= nil, true)
  local path = script "function scene:update(time) box.position.x = math.sin(time) end"
  t.write(path .. ".views.json", [[{ "format": "moonshadow views", "version": 1, "views": [
    { "name": "near", "time": 2, "camera": { "position": [-2, 3, 3], "target": [0, 0, 0] } },
    { "name": "sky", "camera": { "position": [0, 9, 0], "target": [1, 20, 0] } }] }]])
  local moving
  moving, names = load_subject(path)
  t.equal(names, "the script's camera at 0 s, the script's camera at 1.3 s, the script's camera at 2.9 s, near")
  t.equal(moving.shots[1].drift, nil)
  t.contains(moving.notes[1], "left out: sky")
  t.equal(select(2, load_subject(path, { views = { "near" } })), "near")
end)

t.test("a camera on a scaled parent drifts on from where it is", function()
  local loaded = load_subject(script [[
    local rig = scene:add { scale = 10 }
    scene.camera = ms.camera { parent = rig, position = { 0, 0.4, 0.5 }, target = { 0, 0, 0 } }]])
  local renderer, depths = ms.renderer { width = 9, height = 9 }, {}
  loaded.stage.show(loaded.shots[1])
  for i, time in ipairs { 0, 1 / 60 } do
    depths[i] = renderer:trace(loaded.stage.scene, { output = "depth", time = time }):pixel(1, 7)
  end
  t.near(depths[2], depths[1], 0.1)
  local _, pose = loaded.stage.look(1)
  t.near(pose.position.x, 0.25 * math.sqrt(41), 0.01)
end)

t.test("the light that is judged is the first with a shadow in view", function()
  local loaded = load_subject(script "sun.direction = { 0, 1, 0 } scene:add(ms.light.point { position = { 2, 4, 0 } })")
  t.equal(loaded.slot, "scene.lights[2].shadow")
  t.equal(#loaded.shots, 1)
end)

t.test("a closed room is judged from inside, under a light that reaches it", function()
  local lines = {}
  for _, box in ipairs { { 0, 0, 8, 3, 6 }, { 1, 0, 1.5, 1.2, 1 }, { -2.5, -1, 1, 2, 1.5 } } do
    for corner = 0, 7 do
      local x, y, z = (corner & 1) - 0.5, corner >> 1 & 1, (corner >> 2) - 0.5
      lines[#lines + 1] = ("v %g %g %g"):format(box[1] + x * box[3], y * box[4], box[2] + z * box[5])
    end
    lines[#lines + 1] = "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -4 -2 -6\nf -7 -5 -1 -3\nf -8 -7 -3 -4\nf -6 -2 -1 -5"
  end
  local loaded, names = load_subject(t.folder { ["room.obj"] = table.concat(lines, "\n") .. "\n" } .. "/room.obj")
  t.contains(names, "inside")
  t.contains(tostring(loaded.stage.scene.lights[1]), "ms.light.point")
end)

t.test("the scene's own setting is written as Lua, whatever it holds", function()
  local function written(shadow) return settings.expression(goals.shadows, shadow, "sun.shadow") end
  t.equal(written(false), "false")
  t.equal(written(ms.shadow.map { variant = "published" }),
    'ms.shadow.map { variant = "published", size = 1024, filter = "pcf" }')
  t.equal(written(ms.shadow.custom { projection = print, fit = false }),
    'ms.shadow.custom { size = 1024, filter = "pcf", fit = false, projection = sun.shadow.projection }')
  t.contains(written(ms.shadow.map { filter = ms.filter { glsl = "examples/exponential.glsl", blur = 2 } }),
    'exponential.glsl", blur = 2 } }')
  t.contains(written(ms.shadow.view_dependent { plane = ms.shadow.plane { height = 2 } }), "plane = ")
end)

local function row(setting, error, time, fields)
  local made = { setting = setting, error = error, ms = time, trial = 2, noise = 0, spread = 0, warnings = "" }
  made.megabytes, made.flicker = 1, 0.001
  for name, value in pairs(fields or {}) do made[name] = value end
  return made
end

t.test("the choice is the knee, or the most exact within a budget; a tie goes to what is least trouble", function()
  local function choose(rows, budget)
    ranking.mark_front(rows)
    return ranking.choose(rows, goals.shadows, budget).setting
  end
  local rows = { row("false", 9, 1), row("a", 4, 10), row("b", 0.3, 12), row("c", 0.2, 40), row("d", 0.5, 13) }
  t.equal({ choose(rows), choose(rows, 50), choose(rows, 11), choose(rows, 5) }, { "b", "c", "a", "a" })
  rows[4].noise = 0.15
  t.equal(choose(rows, 50), "b")
  rows = { row("a", 0.3, 10, { spread = 1 }), row("b", 0.3, 10.5, { spread = 1, trial = 1 }) }
  t.equal(choose(rows), "b")
  rows[2].ms = 12
  t.equal(choose(rows), "a")
end)

t.test("the search covers every technique and filter, and finds a size that is not the default", function()
  local function searched(goal, figures)
    local all, progress = settings.all(goal, false), { rows = {}, tried = {}, crashes = 0 }
    progress.shard = { index = 1, count = 1 }
    for trial = 2, goal.trials do
      progress.trial = trial
      local setting, parent = search.next(goal, all, progress)
      local error, time = figures(setting)
      progress.rows[trial - 1] = row(setting.expression, error, time, { trial = trial, parent = parent })
      progress.tried[setting.expression] = true
      ranking.mark_front(progress.rows)
    end
    t.above(#all, goal.trials)
    local names = {}
    for name in pairs(progress.tried) do names[#names + 1] = name end
    return table.concat(names, "\n"), ranking.choose(progress.rows, goal).setting
  end
  local tried, choice = searched(goals.shadows, function(setting)
    local size, lucky = setting.fields.size or 1024, setting.technique == "shadow.cascaded"
    return 4096 / size * (lucky and 0.5 or 1) * (setting.fields.filter == "evsm" and 0.3 or 1), 10 + size / 1000
  end)
  t.contains(choice, 'ms.shadow.cascaded { size = 4096, filter = "evsm"')
  for _, filter in ipairs(ms.choices("shadow.map", "filter")) do t.contains(tried, ('"%s"'):format(filter)) end
  for _, name in ipairs(ms.choices("light.directional", "shadow")) do
    t.equal(tried:find("ms.shadow." .. name, 1, true) ~= nil, name ~= "custom")
  end
  tried = searched(goals.bounce, function(setting) return 1 / (setting.fields.count or 300), 10 end)
  for _, name in ipairs(ms.choices("scene", "indirect")) do t.contains(tried, "ms." .. name) end
end)

t.test("bounce light is scored against all bounces", function()
  local path = script "scene.indirect = ms.vpl { count = 16 }"
  local result = run(folder, "advise --for bounce --size 32x18 --shard 1/22 --out bounce " .. t.quote(path))
  t.equal(last_line(result), "ms.vpl { count = 16 }")
  local scene, renderer = ms.load_scene(path), ms.renderer { width = 32, height = 18 }
  local truth = renderer:trace(scene, { output = "indirect", bounces = "all", noise = 0.02, seed = 5 })
  local expected = ms.compare(renderer:render(scene, { output = "indirect" }), truth).relative
  t.near(tonumber(t.read(folder .. "/bounce/results.csv"):match '}"?,([^,]+)'), expected, 0.03)
end)

t.test("stored advice of format 1 gives its answer, and a newer one is refused", function()
  local sample = t.read(t.root .. "/tests/formats/advice-1/results.json")
  local result = run(t.folder { ["results.json"] = sample }, "report . --latex table.tex")
  t.equal(last_line(result), [[ms.shadow.view_dependent { size = 2048, filter = "vsm" }]])
  t.contains(result.out, "0.20 px of error in 20.0 ms a frame, where the scene now has 0.80 px in 10.0 ms")
  local newer = t.folder { ["results.json"] = sample:gsub('"version": 1,', '"version": 2,', 1) }
  t.contains(t.run(newer, "report .").err, "needs a newer Moonshadow")
end)

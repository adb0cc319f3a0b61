-- Reloading, through `render --watch`.
local live = require "live"
local ms = require "moonshadow"
local t = require "support"

local function watch(files, more)
  return live.start(files, "render scene.lua --watch --size 8x8 -o out.pfm " .. (more or ""))
end

local function shows(program, red)
  t.near(ms.image.load(program.folder .. "/out.pfm"):pixel(4, 4), red, 0.004)
end

local function grey_png(folder, name, level)
  t.equal(t.shell(folder, ("convert -size 2x2 'xc:gray(%d)' png:tmp && mv tmp %s"):format(level, name)).status, 0)
end

t.test("each way of saving gives one reload", function()
  local program <close> = watch { ["scene.lua"] = live.script "0.1" }
  local path = program.folder .. "/scene.lua"
  shows(program, 0.1)
  program:save("scene.lua", live.script "0.2")
  shows(program, 0.2)
  program:after(function()
    os.remove(path)
    t.write(path, live.script "0.3")
  end, "reloaded scene.lua")
  shows(program, 0.3)
  for _, grey in ipairs { 0.4, 0.5 } do -- in place, at the same size, and at once
    program:after(function() t.write(path, live.script(grey)) end, "reloaded scene.lua")
    shows(program, grey)
  end
  t.equal(program:count "reloaded", 4)
end)

t.test("a file that is truncated and written in halves never blanks the picture", function()
  local program <close> = watch { ["scene.lua"] = live.script "0.1" }
  local text, file = live.script "0.7", nil
  program:after(function() file = assert(io.open(program.folder .. "/scene.lua", "wb")) end, "moonshadow: ")
  shows(program, 0.1)
  program:after(function() file:write(text:sub(1, 50)):flush() end, "scene.lua:2:")
  shows(program, 0.1)
  program:after(function() file:write(text:sub(51)):close() end, "reloaded")
  shows(program, 0.7)
end)

t.test("a module that a module requires is watched, even while it is missing", function()
  local program <close> = watch {
    ["scene.lua"] = live.script 'require "parts.outer"',
    ["parts/outer.lua"] = 'return require "inner"',
  }
  t.contains(program:log(), "parts/outer.lua:1: cannot find the module 'inner'")
  program:save("parts/inner.lua", "return 0.25")
  shows(program, 0.25)
  t.contains(program:save("parts/inner.lua", "return 0.75"), "reloaded scene.lua (for parts/inner.lua)")
  shows(program, 0.75)
end)

local QUAD = "mtllib quad.mtl\nusemtl paint\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nf 1/1 2/1 3/1 4/1\n"

-- Under an ambient light of 1 alone, a surface shows its colour.
local SHOW_QUAD = [[
scene.ambient, scene.lights[1].intensity = 1, 0
scene.camera = ms.camera { position = { 0, 0, 2 }, target = { 0, 0, 0 }, height = 1 }
scene:add { mesh = ms.mesh.load "quad.obj" }
]]

t.test("a model, its materials and its texture are watched, and a half-written model leaves the picture", function()
  local program <close> = watch {
    ["scene.lua"] = live.script("0.9", SHOW_QUAD),
    ["quad.mtl"] = "newmtl paint\nKd 0.2 0 0",
  }
  t.contains(program:log(), "scene.lua:6:")
  program:save("quad.obj", QUAD)
  shows(program, 0.2)
  program:save("quad.mtl", "newmtl paint\nKd 0.4 0 0")
  shows(program, 0.4)
  grey_png(program.folder, "grain.png", 255)
  program:save("quad.mtl", "newmtl paint\nKd 1 1 1\nmap_Kd grain.png")
  shows(program, 1)
  program:after(function() grey_png(program.folder, "grain.png", 128) end, "reloaded")
  shows(program, 0.2158)
  t.contains(program:save("quad.obj", QUAD:sub(1, 45), "moonshadow: scene.lua:6:"), "quad.obj")
  shows(program, 0.2158)
  program:save("quad.obj", (QUAD:gsub("v %-1", "v 0.9")))
  shows(program, 0.9)
end)

t.test("a shader's include is watched, and its error leaves the picture", function()
  local program <close> = watch {
    ["scene.lua"] = live.script("0", SHOW_QUAD .. 'scene.shading = ms.shading.custom { fragment = "flat.frag" }'),
    ["quad.obj"] = QUAD,
    ["quad.mtl"] = "newmtl paint",
    ["flat.frag"] = '#include "level.glsl"\nout vec4 result;\nvoid main() { result = vec4(vec3(LEVEL), 1); }\n',
    ["level.glsl"] = "const float LEVEL = 0.25;\n",
  }
  shows(program, 0.25)
  program:save("level.glsl", "\nconst float LEVEL = nothing;\n", "level.glsl:2:")
  shows(program, 0.25)
  program:save("level.glsl", "const float LEVEL = 0.5;\n")
  shows(program, 0.5)
end)

t.test("files that the script writes are no news, even if it reads them", function()
  local writes = [[
    local runs = io.open "runs.txt"
    if runs then runs:close() end
    assert(io.open("runs.txt", "a")):write("."):close()
    pcall(ms.image.load, "last.png")
    ms.renderer { width = 2, height = 2 }:render(scene):save "last.png"
  ]]
  local program <close> = watch { ["scene.lua"] = live.script("0.1", writes) }
  os.execute "sleep 0.4" -- time for a reload that must not come
  program:save("scene.lua", live.script("0.2", writes))
  os.execute "sleep 0.4"
  t.equal(t.read(program.folder .. "/runs.txt"), "..")
end)

t.test("an error names its line and leaves the picture, and the next save recovers", function()
  local program <close> = watch { ["scene.lua"] = live.script "0.1" }
  for _, case in ipairs {
    { "local = 1", "scene.lua:4:" },
    { "scene.backgruond = 1", "scene.lua:4: " },
    { "function scene:update()\n  error 'no luck'\nend", "scene.lua:5: no luck" },
    { "error { code = 1 }", "scene.lua:4: " },
    { "local function f() return 1 + f() end\nf()", "scene.lua:4: stack overflow" },
    { "local all, big = {}, ('x'):rep(1e3):rep(5e4)\nwhile true do all[{}] = big .. 1 end", "scene.lua:5: the script" },
  } do
    program:save("scene.lua", live.script("0.9", case[1]), case[2])
    shows(program, 0.1)
  end
  program:save("scene.lua", live.script "0.3")
  shows(program, 0.3)
end)

t.test("an endless loop is stopped, even in coroutines inside pcall", function()
  local program <close> = watch { ["scene.lua"] = live.script "0.1" }
  local loop = "while true do pcall(coroutine.wrap(function() while true do pcall(math.sin, 1) end end)) end"
  program:save("scene.lua", live.script("0.9", loop), "scene.lua:4: the script was stopped after 4 seconds")
  shows(program, 0.1)
  program:save("scene.lua", live.script "0.3")
  shows(program, 0.3)
end)

t.test("the kept table and --set outlive reloads, and a failed load changes neither", function()
  local counts = [[
    local kept = ms.keep { loads = 0, place = ms.vec3(1, 2, 3) }
    kept.loads = kept.loads + 1
    scene.background = kept.loads * kept.place.y * ms.param("step", 1)
  ]]
  local program <close> = watch({ ["scene.lua"] = live.script("0", counts) }, "--set step=0.1")
  shows(program, 0.2)
  program:save("scene.lua", live.script("0", counts .. "error 'late'"), "late")
  program:save("scene.lua", live.script("0", counts))
  shows(program, 0.4)
end)

t.test("a script that does not exist is an error, not a wait", function()
  local result = t.run(t.folder(), "render absent.lua --watch -o out.png")
  t.equal(result.status, 1)
  t.contains(result.err, "absent.lua")
end)

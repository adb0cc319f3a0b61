-- The transfer file and the cache folder.
local ms = require "moonshadow"
local sky = require "sky_support"
local t = require "support"

-- The scene of tests/formats/transfer-1.prt: a square of side 2 at height 1 over a floor, and a moving box.
local SCENE = [[
local ms = require "moonshadow"
local scene = ms.scene { environment = ms.environment {} }
scene.transfer = ms.prt { bands = 2, samples = ms.param("samples", 2000), extra_vertices = 40 }
scene:add { mesh = ms.mesh.plane { size = 4 }, material = { color = 1 } }
scene:add { mesh = ms.mesh.plane { size = 2 }, position = { 0, 1, 0 }, baked = false }
scene:add { mesh = ms.mesh.box {}, position = { 3, 0, 0 }, moving = true }
return scene
]]

local script = t.folder { ["scene.lua"] = SCENE } .. "/scene.lua"

-- Draws it with a new renderer, after `change`. Gives whether it baked, the image and the warnings.
local function draw(cache, change)
  local scene, renderer = ms.load_scene(script), sky.renderer()
  scene.transfer.cache = cache
  if change then change(scene) end
  local image = sky.light(renderer, scene)
  return sky.ran(renderer, "bake"), image, sky.warnings(renderer)
end

local function count_files(folder) return tonumber(t.shell(folder, "find . -name '*.prt' | wc -l").out) end

t.test("a file of version 1 is still read", function()
  local scene, renderer = ms.load_scene(script), sky.probe()
  scene.transfer.cache = t.folder { ["old.prt"] = t.read(t.root .. "/tests/formats/transfer-1.prt") } .. "/old.prt"
  local form_factor = 4 / math.pi / math.sqrt(2) * math.atan(1 / math.sqrt(2))
  t.near(sky.at(renderer, scene, { 0, 0, 0 }, { 0, 1, 0 }), 1 - form_factor, 0.01)
  t.equal(sky.ran(renderer, "bake"), false)
end)

t.test("bounces baked at the vertices are read from a named file, with a warning, but not by default", function()
  local old = t.read(t.root .. "/tests/formats/transfer-1-bounces.prt")
  local baked, _, warnings = draw(t.folder { ["old.prt"] = old } .. "/old.prt", function(s) s.transfer.bounces = 1 end)
  t.equal(baked, false)
  t.contains(warnings, "earlier release")
  local key = string.unpack("<i8", old, 13)
  local folder = t.folder {
    [("moonshadow/transfer/%016x.prt"):format(key)] = old,
    ["scene.lua"] = (SCENE:gsub("bands = 2", "bands = 2, bounces = 1")),
  }
  local command = "XDG_CACHE_HOME=$PWD %s render scene.lua --size 8x8 -o a.png"
  local run = t.shell(folder, command:format(t.quote(t.program)))
  t.equal({ run.status, count_files(folder) }, { 0, 3 }) -- the old one, and new ones for the floor and the box
end)

t.test("a published bake of the first release is read too", function()
  local path = t.folder { ["old.prt"] = t.read(t.root .. "/tests/formats/transfer-1-published.prt") } .. "/old.prt"
  local function publish(scene) scene.transfer.variant = "published" end
  local baked, image, warnings = draw(path, publish)
  t.equal(baked, false)
  t.contains(warnings, "earlier release")
  t.below(ms.compare(image, (select(2, draw(false, publish)))).relative, 1e-3)
end)

t.test("a saved bake gives the same image, from a file or from a folder", function()
  local folder = t.folder()
  for _, cache in ipairs { folder .. "/one.prt", folder .. "/new/" } do
    local baked, first = draw(cache)
    local again, second, warnings = draw(cache)
    t.equal({ baked, again, ms.compare(first, second).mae, warnings }, { true, false, 0, "" })
  end
  t.equal(count_files(folder .. "/new"), 2)
end)

t.test("geometry and settings make a file stale; the sky, colours and a moving object's place do not", function()
  local path = t.folder() .. "/a.prt"
  draw(path)
  local good = t.read(path)
  for stale, changes in pairs {
    [true] = {
      function(scene) scene.objects[2].position.y = 1.001 end,
      function(scene) scene.objects[1].mesh = ms.mesh.plane { size = 5 } end,
      function(scene) scene.objects[2].casts_shadow = false end,
      function(scene) scene.objects[3].scale = { 1, 2, 1 } end,
      function(scene) scene.transfer.bands = 3 end,
      function(scene) scene.transfer.samples = 2001 end,
      function(scene) scene.transfer.bounces = 1 end,
    },
    [false] = {
      function(scene) scene.environment.rotation = { 10, 0, 0 } end,
      function(scene) scene.objects[1].material.color = 0.2 end,
      function(scene) scene.objects[3].position, scene.objects[3].rotation = { 9, 9, 9 }, { 10, 20, 30 } end,
    },
  } do
    for _, change in ipairs(changes) do
      local baked, _, warnings = draw(t.write(path, good), change)
      t.equal({ baked, warnings:find "other geometry or settings" ~= nil }, { stale, stale })
    end
  end
end)

t.test("an empty, cut, corrupt or newer file is named, baked again and mended", function()
  local path = t.folder() .. "/a.prt"
  local _, expected = draw(path)
  local good = t.read(path)
  for bad, cause in pairs {
    [""] = "cut short",
    [good:sub(1, -2)] = "cut short",
    [good:sub(1, 99) .. string.char(good:byte(100) ~ 1) .. good:sub(101)] = "damaged",
    [good:sub(1, 8) .. "\2" .. good:sub(10)] = "version 2",
    [("not a bake "):rep(9)] = "not a transfer file",
  } do
    local baked, image, warnings = draw(t.write(path, bad))
    t.equal({ baked, ms.compare(image, expected).mae }, { true, 0 })
    t.contains(warnings, path)
    t.contains(warnings, cause)
    assert(t.read(path) == good, "the file was not mended")
  end
end)

t.test("a cache that cannot be written is a warning", function()
  local _, _, warnings = draw(t.folder { plain = "" } .. "/plain/a.prt")
  t.contains(warnings, "is not saved")
end)

t.test("processes share the default cache, whatever their number of threads, and cache = false leaves it", function()
  local folder = t.folder {
    ["run.lua"] = ([[
      local ms = require "moonshadow"
      local scene, renderer = ms.load_scene(%q), ms.renderer { width = 32, height = 32 }
      if ms.param("off", false) then scene.transfer.cache = false end
      renderer:render(scene):save(ms.param("to", "last") .. ".pfm")
      for _, pass in ipairs(renderer.stats.passes) do print(pass.name) end
    ]]):format(script),
  }
  local run = ("XDG_CACHE_HOME=%s/cache %s batch run.lua "):format(t.quote(folder), t.quote(t.program))
  t.contains(t.shell(folder, "MOONSHADOW_THREADS=3 " .. run .. "--set off=true --set to=off").out, "bake")
  t.equal(count_files(folder), 0)
  local single = "MOONSHADOW_THREADS=1 " .. run
  local both = t.shell(folder, single .. "--set to=a & " .. single .. "--set to=b && wait $!")
  t.equal({ both.status, both.err:find "warning" }, { 0 })
  t.equal(count_files(folder .. "/cache/moonshadow/transfer"), 2)
  assert(not t.shell(folder, run).out:find "bake", "it baked again")
  for _, name in ipairs { "a", "b", "off" } do
    assert(t.read(("%s/%s.pfm"):format(folder, name)) == t.read(folder .. "/last.pfm"), name)
  end
end)

t.test("past 1 GB, the default cache drops the bakes unused for longest, and nothing else", function()
  local cache = t.folder { ["moonshadow/transfer/notes.prt"] = "mine" }
  local folder = cache .. "/moonshadow/transfer"
  local old, recent = "00000000000000aa.prt", "00000000000000bb.prt"
  t.shell(folder, ("truncate -s 600M %s %s && touch -d 2020-01-01 %s notes.prt"):format(old, recent, old))
  local command = "XDG_CACHE_HOME=%s %s render %s --size 8x8 -o a.png"
  t.equal(t.shell(cache, command:format(t.quote(cache), t.quote(t.program), t.quote(script))).status, 0)
  t.equal(t.shell(folder, "ls 00000000000000* notes.prt").out, recent .. "\nnotes.prt\n")
end)

t.test("a long bake shows its progress, and leaves no file when it is stopped", function()
  local folder = t.folder {
    ["long.lua"] = [[
      local ms = require "moonshadow"
      local scene = ms.scene { environment = ms.environment {} }
      scene.transfer = ms.prt { samples = 200000, cache = "a.prt" }
      scene:add { mesh = ms.mesh.torus { segments = 400 } }
      return scene
    ]],
  }
  local process <close> = t.start(folder, t.quote(t.program) .. " render long.lua -o a.png --size 8x8")
  t.eventually("progress", function() return process.log():find "baking the transfer: %d+%%" end)
  t.shell(folder, "kill " .. process.pid)
  t.eventually("the end", function() return not process.alive() end)
  t.equal(t.shell(folder, "ls -A").out, "long.lua\n")
end)

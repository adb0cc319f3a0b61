-- How scripts, their modules and the files that they name are found and read.
local ms = require "moonshadow"
local t = require "support"

local HEAD = 'local ms = require "moonshadow"\n'
local TRIANGLE = "v 0 0 0\nv %d 0 0\nv 0 1 0\nf 1 2 3\n"

local function output_of(folder, arguments)
  local result = t.run(folder, "batch " .. arguments)
  t.equal(result.status, 0, result.err)
  return result.out
end

local function utf16(text, format)
  local units = { format:pack(0xFEFF) }
  for _, code in utf8.codes(text) do units[#units + 1] = format:pack(code) end
  return table.concat(units)
end

local SAVED_AS = {
  function(text) return "\xEF\xBB\xBF" .. text end,
  function(text) return (text:gsub("\n", "\r\n")) end,
  function(text) return utf16(text:gsub("\n", "\r\n"), "<I2") end,
  function(text) return utf16(text, ">I2") end,
  function(text) return (text:gsub("comment", "\xB1\xD7\xB8\xB2\xC0\xDA")) end, -- CP949
  function(text) return (text:gsub("comment", "caf\xE9")) end, -- Latin-1
  function(text) return "\xEF\xBB\xBF" .. text:gsub("^%-%- comment", "#!/usr/bin/env moonshadow") end,
}

t.test("a script and its module run as the clean files do, however they were saved", function()
  local files, names = {}, {}
  for i, save in ipairs(SAVED_AS) do
    names[i] = ("main%d.lua"):format(i)
    files[names[i]] = save(("-- comment\nprint(require 'part%d', debug.getinfo(1).currentline)\n"):format(i))
    files[("part%d.lua"):format(i)] = save "-- comment\nreturn [[그림\n자]]\n"
  end
  t.equal(output_of(t.folder(files), table.concat(names, " ")), ("그림\n자\t2\n"):rep(#SAVED_AS))
end)

t.test("a path is relative to the script that names it, and then to the shipped files", function()
  local folder = t.folder {
    ["장면 1/main.lua"] = HEAD .. [[
      local props = require "props.crate"
      print(ms.mesh.load("shape.obj").bounds.size.x, props.own.bounds.size.x, props.depth)
      print(props.load("mine.obj").bounds.size.x, ms.mesh.load("measuring/corner.obj").triangles > 0)
      print(type(require("stage").teapot), dofile "props/deeper.lua")
      ms.image.new({ width = 1, height = 1 }):save "out/a.png"]],
    ["장면 1/props/crate.lua"] = HEAD .. [[
      return { own = ms.mesh.load "shape.obj", depth = require "deeper", load = function(name)
        return ms.mesh.load(name)
      end }]],
    ["장면 1/props/deeper.lua"] = "return 'deeper'",
    ["장면 1/shape.obj"] = TRIANGLE:format(2),
    ["장면 1/props/shape.obj"] = TRIANGLE:format(3),
    ["장면 1/mine.obj"] = TRIANGLE:format(4),
    ["shape.obj"] = TRIANGLE:format(5),
  }
  t.equal(output_of(folder, "'장면 1/main.lua'"), "2.0\t3.0\tdeeper\n4.0\ttrue\nfunction\tdeeper\n")
  assert(t.read(folder .. "/장면 1/out/a.png"))
end)

local MODEL_SCENE = HEAD .. [[
local scene = ms.scene()
scene:add { mesh = ms.mesh.load(ms.param("model", "shape.obj")), position = { require "height", math.random(), 0 } }
print(scene.objects[1].mesh.bounds.size.x)
return scene]]

local function model_folder()
  return t.folder {
    ["scenes/scene.lua"] = MODEL_SCENE,
    ["scenes/height.lua"] = HEAD .. 'return ms.param("x", 0)',
    ["scenes/shape.obj"] = TRIANGLE:format(2),
    ["shape.obj"] = TRIANGLE:format(3),
    ["outer.lua"] = HEAD .. [[
      local first = ms.load_scene("scenes/scene.lua", { model = "shape.obj", x = 7 })
      local drawn = math.random()
      local second = ms.load_scene "scenes/scene.lua"
      local a, b = first.objects[1].position, second.objects[1].position
      print(a.x, b.x, a.y == b.y, drawn ~= math.random())]],
  }
end

t.test("a path in --set is relative to the working folder", function()
  t.equal(output_of(model_folder(), "scenes/scene.lua --set model=shape.obj"), "3.0\n")
end)

t.test("each load_scene has its own parameters, paths, modules and random numbers", function()
  t.equal(output_of(model_folder(), "outer.lua"), "3.0\n2.0\n7.0\t0.0\ttrue\ttrue\n")
end)

t.test("load_scene refuses a parameter that the scene lacks, and a script that loads itself", function()
  local folder = t.folder {
    ["scene.lua"] = HEAD .. 'ms.param("size", 1, { max = 2 }) return ms.scene()',
    ["loop.lua"] = HEAD .. 'return ms.load_scene "loop.lua"',
  }
  t.raises(function() ms.load_scene(folder .. "/scene.lua", { szie = 1 }) end, "did you mean 'size'?")
  t.raises(function() ms.load_scene(folder .. "/scene.lua", { size = 3 }) end, "scene.lua:2:", "at most 2")
  t.raises(function() ms.load_scene(folder .. "/loop.lua") end, "loop.lua:2:", "loads itself")
end)

t.test("an error in a module names the module's whole path and its line", function()
  local deep = ("a long folder name/"):rep(5)
  local folder = t.folder {
    [deep .. "main.lua"] = "require 'part'",
    [deep .. "part.lua"] = "\n\nlocal x = nil + 1",
    [deep .. "syntax.lua"] = "\nlocal = 1",
  }
  t.contains(t.run(folder, "batch " .. t.quote(deep .. "main.lua")).err, "moonshadow: " .. deep .. "part.lua:3: ")
  t.contains(t.run(folder, "batch " .. t.quote(deep .. "syntax.lua")).err, "moonshadow: " .. deep .. "syntax.lua:2: ")
end)

t.test("what stands in place of a script is named", function()
  local folder = t.folder {
    ["folder.lua/a"] = "",
    ["compiled.lua"] = string.dump(function() end),
    ["pasted.lua"] = "local\u{A0}x = 1",
    ["pointer.lua"] = "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n",
  }
  for name, cause in pairs { folder = "is a folder", compiled = "binary", pointer = "LFS", pasted = "no-break" } do
    t.raises(function() ms.load_scene(("%s/%s.lua"):format(folder, name)) end, name .. ".lua", cause)
  end
end)

-- Commands, options, exit statuses and what goes to which stream.
local ms = require "moonshadow"
local t = require "support"

local HEAD = 'local ms = require "moonshadow"\n'

local SCENE = HEAD .. [[
local scene = ms.scene { background = ms.param("sky", 0.25, { min = 0, max = 1 }) }
scene.camera = ms.camera { position = { 0, 10, 0 }, target = { 0, 0, 0 }, up = { 0, 0, -1 }, height = 4 }
local floor = scene:add { mesh = ms.mesh.plane { size = 2 }, moving = true }
function scene:update(time) floor.position.y = time end
return scene
]]

-- Asserts that the program ends with this status and one message, which holds each of the texts.
local function fails(status, folder, arguments, ...)
  local result = t.run(folder, arguments)
  t.equal({ result.status, result.out }, { status, "" }, result.err)
  t.equal(select(2, result.err:gsub("moonshadow: warning", ""):gsub("moonshadow: ", "")), 1, result.err)
  assert(not result.err:find "traceback", result.err)
  for _, text in ipairs { ... } do t.contains(result.err, text) end
end

local function succeeds(folder, arguments)
  local result = t.run(folder, arguments)
  t.equal(result.status, 0, result.err)
  return result
end

t.test("help, version and info go to standard output", function()
  local folder = t.folder()
  t.equal(succeeds(folder, "--version").out, ("moonshadow %s\n"):format(ms.version))
  local help = succeeds(folder, "--help").out
  local words = { "run", "render", "compare", "batch", "report", "new", "info", "--set", "--shard", "--watch" }
  for _, word in ipairs(words) do
    t.contains(help, word)
  end
  t.equal(succeeds(folder, "help render").out, succeeds(folder, "render --help").out)
  t.contains(succeeds(folder, "info").out, "largest texture")
end)

t.test("wrong usage has status 2", function()
  local folder = t.folder { ["scene.lua"] = SCENE }
  for arguments, text in pairs {
    [""] = "no command",
    ["rendr scene.lua"] = "did you mean 'render'?",
    ["render -o a.png"] = "SCENE.lua",
    ["render scene.lua"] = "-o FILE",
    ["render scene.lua -o"] = "needs a value",
    ["render scene.lua other.lua -o a.png"] = "'other.lua'",
    ["render scene.lua -o a.jpg"] = ".exr, .png, .pfm or .hdr",
    ["render scene.lua -o a.png --szie 4x4"] = "did you mean '--size'?",
    ["render scene.lua -o a.png --size 0x4"] = "--size must be",
    ["render scene.lua -o a.png --size 99999x99999"] = "16384",
    ["render scene.lua -o a.png --output shadows"] = "shadow,",
    ["render scene.lua -o a.png --time nan"] = "--time must be",
    ["render scene.lua -o a.png --set sky"] = "NAME=VALUE",
  } do
    fails(2, folder, arguments, text)
  end
end)

t.test("a misspelt field, a wrong type and a missing file each give one message and status 1", function()
  for line, texts in pairs {
    ["ms.camera { fvo = 3 }"] = { "bad.lua:2:", "did you mean 'fov'?" },
    ['ms.camera { fov = "wide" }'] = { "bad.lua:2:", "'fov'", "a number" },
    ['ms.mesh.load "Gone.obj"'] = { "bad.lua:2:", "Gone.obj", "did you mean 'gone.obj'?" },
    ['ms.material { texture = "absent.png" }'] = { "bad.lua:2:", "absent.png" },
    ['require "absent"'] = { "bad.lua:2:", "absent.lua" },
    ["local = 1"] = { "bad.lua:2:" },
    ["error {}"] = { "bad.lua:2:" },
    ["local function f() return 1 + f() end f()"] = { "bad.lua:2:", "stack overflow" },
    ["return ms.scene { update = function(scene) scene.ambient = 'x' end }"] = { "bad.lua:2:", "'ambient'" },
    ["ms.scene()"] = { "bad.lua", "return scene" },
  } do
    local folder = t.folder { ["bad.lua"] = HEAD .. line, ["gone.obj"] = "" }
    fails(1, folder, "render bad.lua -o out.png", table.unpack(texts))
    t.equal(t.read(folder .. "/out.png"), nil)
  end
  fails(1, t.folder(), "batch absent.lua", "absent.lua")
  fails(1, t.folder { ["a.obj"] = "" }, "render a.obj -o a.png", "moonshadow: /", "a.obj is an empty file")
end)

t.test("a shader error gives one message, with the shader's file and line, and status 1", function()
  local folder = t.folder {
    ["scene.lua"] = SCENE:gsub("return scene", 'scene.shading = ms.shading.custom { fragment = "bad.frag" }\n%0'),
    ["bad.frag"] = "// a comment\n\nvoid main() { undeclared = 1; }\n",
  }
  fails(1, folder, "render scene.lua -o out.png --size 8x8", "bad.frag:3", "undeclared")
end)

t.test("render writes the size, output and time that it is given, and prints nothing", function()
  local folder = t.folder { ["scene.lua"] = SCENE }
  for _, method in ipairs { "--antialias 2", "--trace --samples 2" } do
    local result = succeeds(folder, "render scene.lua -o new/depth.pfm --size=12x8 --output depth --time -3 " .. method)
    t.equal({ result.out, result.err }, { "", "" })
    local image = ms.image.load(folder .. "/new/depth.pfm")
    t.near({ image.width, image.height, (image:pixel(6, 4)) }, { 12, 8, 13 }, 1e-3)
  end
end)

t.test("frames are numbered, 1 / fps apart, and a warning is said once on standard error", function()
  local folder = t.folder { ["scene.lua"] = SCENE }
  succeeds(folder, "render scene.lua -o f.pfm --size 8x8 --output depth --time 1 --frames 3 --fps 2")
  t.near(ms.image.load(folder .. "/f-0002.pfm"):pixel(4, 4), 8, 1e-3)
  t.equal(t.read(folder .. "/f-0003.pfm"), nil)
  local result = succeeds(folder, "render scene.lua -o %02d.pfm --size 8x8 --frames 2 --set sky=0.5")
  t.equal({ result.out, select(2, result.err:gsub("warning: the scene has no light", "")) }, { "", 1 })
  t.near(ms.image.load(folder .. "/01.pfm"):pixel(0, 0), 0.5, 1e-6)
end)

t.test("an output that cannot be written is an error", function()
  fails(1, t.folder { ["scene.lua"] = SCENE }, "render scene.lua --trace --size 4x4 -o scene.lua/a.png", "cannot write")
  fails(1, t.folder { ["a.lua"] = "print 'lost'" }, "batch a.lua >/dev/full", "standard output")
end)

local PARAMS = HEAD .. [[
print(ms.param("size", 512, { choices = { 256, 512 } }), ms.param("gain", 1, { min = 0, max = 2 }),
  ms.param("on", true), ms.param("name", "a"), ms.param("sun", ms.vec3(0, -1, 0)))
]]

t.test("--set gives a parameter a value of its default's type", function()
  local folder = t.folder { ["p.lua"] = PARAMS }
  t.equal(succeeds(folder, "batch p.lua").out, "512\t1\ttrue\ta\t{0, -1, 0}\n")
  local settings = "--set size=256 --set gain=0.5 --set on=false --set 'name=007 = b' --set=sun=1,2,3"
  t.equal(succeeds(folder, "batch p.lua " .. settings).out, "256\t0.5\tfalse\t007 = b\t{1, 2, 3}\n")
end)

t.test("--set refuses a value that does not fit, and a name that is never declared", function()
  local folder = t.folder { ["p.lua"] = PARAMS, ["scene.lua"] = SCENE }
  for setting, text in pairs {
    ["size=300"] = "one of 256, 512",
    ["gain=3"] = "from 0 to 2",
    ["gain=1e999"] = "finite",
    ["on=maybe"] = "true or false",
    ["sun=1,2"] = "three numbers",
  } do
    fails(1, folder, "batch p.lua --set " .. setting, "p.lua:", setting, text)
  end
  fails(1, folder, "batch scene.lua --set skye=1", "did you mean 'sky'?")
  fails(1, folder, "render scene.lua -o a.png --set skye=1", "did you mean 'sky'?")
  t.equal(t.read(folder .. "/a.png"), nil)
end)

t.test("batch runs its scripts in order, each with globals of its own", function()
  local folder = t.folder { ["a.lua"] = "print 'a' left = 1", ["b.lua"] = "io.write('b', tostring(left))" }
  t.equal(succeeds(folder, "batch a.lua b.lua"), { status = 0, out = "a\nbnil", err = "" })
end)

-- `render` into a GIF or an animated PNG. ImageMagick reads the one, and the other is taken apart into still PNGs.
local ms = require "moonshadow"
local t = require "support"

-- A ball crosses a ramp of colours. From time 1 on, the light is another colour altogether.
local SCENE = [[
local ms = require "moonshadow"
local scene = ms.scene { camera = { position = { 0, 5, 0.01 }, target = { 0, 0, 0 } }, ambient = { 1, 0.9, 0.3 } }
local ramp = ms.image.new { width = 64, height = 64, pixel = function(x, y) return x / 64, y / 64, 0.8 end }
scene:add { mesh = ms.mesh.plane { size = 7 }, material = { texture = ramp } }
scene:add(ms.light.directional { intensity = 0, shadow = false })
local ball = scene:add { mesh = ms.mesh.sphere { radius = 0.5 }, moving = true }
function scene:update(time)
  ball.position = { 2 * time - 1, 0.5, 0 }
  if time >= 1 then scene.ambient = { 0.1, 0.2, 1 } end
end
return scene]]

local folder = t.folder { ["scene.lua"] = SCENE }
local function render(words) return t.run(folder, "render scene.lua --size 61x40 " .. words) end
local function codes(name) return ms.image.load(folder .. "/" .. name, { srgb = false }) end
assert(render("--frames 4 --fps 3 -o still.png").status == 0)

t.test("a GIF holds each frame, in colours that follow the scene, and lasts as long as they do", function()
  t.equal(render("--frames 4 --fps 3 -o a.gif").status, 0)
  t.equal(t.shell(folder, "identify -format '%T ' a.gif").out, "33 34 33 33 ")
  t.contains(t.read(folder .. "/a.gif"), "NETSCAPE2.0")
  t.equal(t.shell(folder, "convert a.gif -coalesce PNG24:read-%d.png").status, 0)
  for i = 0, 3 do
    local errors = ms.compare(codes(("read-%d.png"):format(i)), codes(("still-%04d.png"):format(i)))
    t.below(errors.rmse, 6 / 255) -- 255 colours on a plane are 16 codes apart, and a dither is off by 16 / sqrt(6)
  end
end)

t.test("an animated PNG holds each frame exactly, in chunks that are numbered in order", function()
  t.equal(render("--frames 4 --fps 3 -o a.apng").status, 0)
  local file, at, names, sequence, frame = t.read(folder .. "/a.apng"), 9, {}, 0, 0
  while at <= #file do
    local size, name = string.unpack(">I4c4", file, at)
    local data = file:sub(at + 8, at + 7 + size)
    names[#names + 1], at = name, at + 12 + size
    if name == "acTL" then t.equal(data, string.pack(">I4I4", 4, 0)) end
    if name == "fcTL" then t.equal(data, string.pack(">I4I4I4I4I4I2I2BB", sequence, 61, 40, 0, 0, 1, 3, 0, 0)) end
    if name == "fdAT" then t.equal(string.unpack(">I4", data), sequence) end
    if name == "fcTL" or name == "fdAT" then sequence = sequence + 1 end
    if name == "IDAT" or name == "fdAT" then
      local still = t.read(("%s/still-%04d.png"):format(folder, frame))
      assert(still:find("IDAT" .. data:sub(name == "fdAT" and 5 or 1), 1, true))
      frame = frame + 1
    end
  end
  t.equal(table.concat(names, " "), "IHDR tEXt acTL fcTL IDAT fcTL fdAT fcTL fdAT fcTL fdAT IEND")
  t.equal(ms.compare(codes "a.apng", codes "still-0000.png").mae, 0)
end)

t.test("a GIF of one colour is exact, and one that is too fast is refused", function()
  t.equal(render("--output normal --time 50 -o flat.gif").status, 0)
  t.near({ codes("flat.gif"):pixel(30, 20) }, { 128 / 255, 1, 128 / 255, 1 }, 1.1 / 255)
  local result = render "--frames 2 --fps 60 -o fast.gif"
  t.contains(result.err, "a GIF holds from 0.01 to 50 frames a second, not 60")
  t.equal({ result.status, t.read(folder .. "/fast.gif") }, { 1 })
end)

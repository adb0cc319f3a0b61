-- Images remember what they hold; frames, files and comparisons say so when a figure would mislead.
local ms = require "moonshadow"
local t = require "support"

local SCENE = [[
local ms = require "moonshadow"
local scene = ms.scene()
scene.camera = ms.camera { position = { 0, 3, 6 }, target = { 0, 0.5, 0 } }
scene:add { mesh = ms.mesh.plane { size = 6 } }
scene:add { mesh = ms.mesh.box {}, position = { 0, 0.5, 0 } }
scene:add(ms.light.directional { direction = { -1, -1, 0.3 }, shadow = ms.shadow.map { size = 32 } })
return scene
]]
local folder = t.folder { ["scene.lua"] = SCENE, ["black.frag"] = "out vec4 o; void main() { o = vec4(0, 0, 0, 1); }" }
local renderer, SHADOW = ms.renderer { width = 40, height = 30 }, { output = "shadow" }

local function new_scene() return ms.load_scene(folder .. "/scene.lua") end

local function saved(image, name, fields)
  image:save(folder .. "/" .. name)
  return ms.image.load(folder .. "/" .. name, fields)
end

local function warns(result, words)
  t.equal(#result.warnings, 1, table.concat(result.warnings, "; "))
  t.contains(result.warnings[1], words)
end

local function is_nan(value) return value ~= value end

t.test("a clean frame and its comparison are quiet, and our PNG of each output reads back to 8 bits", function()
  local scene = new_scene()
  -- Half a step: of a linear code, of sRGB near white, of -1 to 1, and of depths that are under 10.
  local steps = { shadow = 0.5, color = 1.2, direct = 1.2, normal = 1, depth = 5 }
  for output, step in pairs(steps) do
    local image = renderer:render(scene, { output = output })
    t.equal(renderer.stats.warnings, {})
    local truth, loaded = renderer:trace(scene, { output = output }), saved(image, output .. ".png")
    t.equal(ms.compare(image, truth).warnings, {})
    t.equal(ms.compare(loaded, truth).warnings, {})
    local map = ms.compare(loaded, image).map
    for i = 0, 40 * 30 - 1 do t.below(map:pixel(i % 40, i // 40), step / 254, output) end
    t.equal(ms.compare(saved(loaded, output .. "-again.png"), loaded).mae < 1e-6, true)
  end
end)

t.test("a PNG without our label is sRGB, and a damaged or newer label is refused", function()
  local image = renderer:render(new_scene(), SHADOW)
  local ours = saved(image, "ours.png")
  local file = t.read(folder .. "/ours.png")
  t.contains(file, "tEXtMoonshadow\0version=1 encoding=linear output=shadow source=rendered")
  local before, after = file:sub(1, 33), file:sub(46 + (">I4"):unpack(file, 34))
  local foreign, greys = ms.image.load(t.write(folder .. "/foreign.png", before .. after)), 0
  for i = 0, 40 * 30 - 1 do
    local code = ours:pixel(i % 40, i // 40)
    if code > 0.1 and code < 0.9 then
      t.near(foreign:pixel(i % 40, i // 40), ((code + 0.055) / 1.055) ^ 2.4, 1e-5)
      greys = greys + 1
    end
  end
  t.above(greys, 1)
  local function labelled(name, words)
    local chunk, crc = "tEXtMoonshadow\0" .. words, 0xFFFFFFFF
    for i = 1, #chunk do
      crc = crc ~ chunk:byte(i)
      for _ = 1, 8 do crc = crc >> 1 ~ (crc & 1) * 0xEDB88320 end
    end
    local bytes = (">I4"):pack(#chunk - 4) .. chunk .. (">I4"):pack(crc ~ 0xFFFFFFFF)
    return function() return ms.image.load(t.write(folder .. "/" .. name, before .. bytes .. after)) end
  end
  t.equal(ms.compare(labelled("more.png", "version=1 later=word encoding=linear")(), ours).mae, 0)
  t.raises(labelled("newer.png", "version=2 encoding=linear"), "newer.png", "version 2")
  t.raises(labelled("empty.png", ""), "label is damaged")
  t.raises(labelled("scale.png", "version=1 encoding=scaled scale=nan"), "label is damaged")
  t.raises(function() ms.image.load(t.write(folder .. "/bit.png", (file:gsub("=shadow", "=shadoW")))) end, "checksum")
end)

t.test("saving a traced shadow warns once for all frames, and its PNG warns when compared", function()
  for _, name in ipairs { "a.pfm", "a.png" } do
    local err = t.run(folder, "render scene.lua --size 16x12 --trace --output shadow --frames 2 -o " .. name).err
    t.equal(select(2, err:gsub("without its scored pixels", "")), 1, err)
  end
  t.equal(t.run(folder, "render scene.lua --size 16x12 --output shadow -o b.png").err, "")
  local scene = new_scene()
  warns(ms.compare(renderer:render(scene, SHADOW), saved(renderer:trace(scene, SHADOW), "t.png")), "lost its scored")
end)

t.test("different outputs, swapped images, clamped files and raw codes are named", function()
  local scene = new_scene()
  local direct, truth = renderer:render(scene, { output = "direct" }), renderer:trace(scene)
  local words = 'the image holds the "direct" output but the reference holds "color"'
  warns(ms.compare(direct, truth), words)
  warns(ms.compare(saved(direct, "d.png"):crop(0, 10, 20, 20), truth:crop(0, 10, 20, 20)), words)
  warns(ms.compare(truth, renderer:render(scene)), "give the traced image second")
  warns(ms.compare(saved(truth, "raw.png", { srgb = false }), truth), "srgb = false")
  scene.lights[1].intensity = 30
  warns(ms.compare(saved(renderer:render(scene), "bright.png"), renderer:trace(scene)), "nothing above 1")
end)

t.test("a trace of another time, view or lighting is named", function()
  local scene = new_scene()
  local truth = renderer:trace(scene, SHADOW)
  local function score() return ms.compare(renderer:render(scene, SHADOW), truth) end
  t.equal(ms.compare(renderer:render(new_scene(), { output = "shadow", time = 5 }), truth).warnings, {})
  warns(ms.compare(renderer:render(scene, SHADOW):crop(0, 15, 20, 15), truth:crop(1, 15, 20, 15)), "different views")
  scene.lights[1].direction = { -1, -2, 0 }
  warns(score(), "lights in different places")
  scene.camera.fov = 30
  warns(score(), "different views")
  function scene.update() end
  truth = renderer:trace(scene, SHADOW)
  t.equal(score().warnings, {})
  renderer:benchmark(scene, { frames = 1 })
  warns(score(), "different times")
end)

t.test("with no scored pixel or a black reference, words stand in place of 0 and infinity", function()
  local scene = new_scene()
  scene.camera.target = { 0, 9, 12 }
  local unlit = new_scene()
  unlit:remove(unlit.lights[1])
  for _, blank in ipairs { scene, unlit } do
    local errors = ms.compare(renderer:render(blank, SHADOW), renderer:trace(blank, SHADOW))
    warns(errors, "no pixel is scored")
    for _, name in ipairs { "mae", "rmse", "relative", "psnr", "ssim" } do assert(is_nan(errors[name]), name) end
  end
  local black, grey = ms.image.new { color = 0 }, ms.image.new { color = 0.25 }
  for image, mae in pairs { [black] = 0, [grey] = 0.25 } do
    local errors = ms.compare(image, black)
    warns(errors, "the reference is black")
    t.equal({ errors.mae, is_nan(errors.relative) }, { mae, true })
  end
  local damaged = ms.image.load(t.write(folder .. "/inf.pfm", "Pf\n1 1\n-1\n" .. ("<f"):pack(math.huge)))
  warns(ms.compare(damaged, grey:crop(0, 0, 1, 1)), "NaN or infinity")
  t.write(folder .. "/black.lua", [[local ms = require "moonshadow"
    for _ = 1, 3 do ms.compare(ms.image.new { color = 1 }, ms.image.new { color = 0 }) end]])
  local said = "moonshadow: warning: ms.compare: the reference is black, so there is no relative error\n"
  t.equal(t.run(folder, "batch black.lua").err, said)
end)

t.test("a frame warns when its output does not show what the script set up", function()
  local scene = new_scene()
  local function stats(output)
    renderer:render(scene, { output = output })
    return renderer.stats
  end
  scene.shading = ms.shading.custom { fragment = folder .. "/black.frag" }
  warns(stats "shadow", "ignores the custom shading's shader")
  t.equal(stats("direct").warnings, {})
  scene.shading = ms.shading.wireframe {}
  warns(stats "direct", "is Phong shading's, since ms.shading.wireframe")
  t.equal(stats("shadow").warnings, {})
  scene.shading = nil
  warns(stats "environment", "scene.environment is not set")
  local sun = scene.lights[1]
  scene:remove(sun)
  warns(stats "shadow", "the scene has no light")
  scene:add(ms.light.point { position = { 0, 4, 0 }, shadow = false })
  t.equal(stats("shadow").warnings, {})
  scene:add(sun)
  warns(stats "shadow", "only the first light")
end)

t.test("render names the options that do nothing, and a file that loses negative values", function()
  local err = t.run(folder, "render scene.lua --size 8x6 --samples 9 --fps 9 -o n.hdr").err
  t.contains(err, "--samples does nothing without --trace")
  t.contains(err, "--fps does nothing without --frames")
  local down = ms.image.new { width = 1, height = 1, pixel = function() return 0, -1, 0 end }
  down:save(folder .. "/down.pfm")
  t.write(folder .. "/hdr.lua", '(require "moonshadow").image.load("down.pfm"):save "down.hdr"')
  t.contains(t.run(folder, "batch hdr.lua").err, "cannot hold negative values")
end)

t.test("the window's caption has words where there is no figure", function()
  local private = setmetatable({ require = function() return {} end }, { __index = _G })
  local Truth = assert(load(t.read(t.root .. "/scripts/lib/moonshadow/workbench/truth.lua"), "=truth", "t", private))()
  local function caption(image, truth) return Truth.caption { exact = true, errors = ms.compare(image, truth) } end
  local scene, black, grey = new_scene(), ms.image.new { color = 0 }, ms.image.new { color = 0.25 }
  scene.camera.target = { 0, 9, 12 }
  local unscored = caption(renderer:render(scene, SHADOW), renderer:trace(scene, SHADOW))
  t.contains(unscored, "no pixel is scored")
  t.contains(caption(grey, black), "error 25.000%  the reference is black")
  t.contains(caption(grey, grey), "identical")
  t.equal((unscored .. caption(black, black)):find "%%", nil)
end)

-- The measures of ms.compare, and the command that prints them.
local exr = require "exr_files"
local ms = require "moonshadow"
local t = require "support"

local PAIRS, FLIP = t.root .. "/tests/images/flip/", { flip = true }
local folder = t.folder()

local function picture(width, height, pixel) return ms.image.new { width = width, height = height, pixel = pixel } end
local function is_nan(value) return value ~= value end

-- White from column `x` on, and black before it.
local function step(width, at)
  return picture(width, 8, function(x) return x >= at and 1 or 0 end)
end

t.test("FLIP agrees with its authors' program, either way round", function()
  for _, pair in ipairs {
    { "blur_test", "blur_ref", 0.1497759 },
    { "colour_shift_test", "blur_ref", 0.3013837 },
    { "thin_lines_test", "thin_lines_ref", 0.1736847 },
    { "blur_ref", "blur_ref", 0 },
  } do
    local image, reference = ms.image.load(PAIRS .. pair[1] .. ".png"), ms.image.load(PAIRS .. pair[2] .. ".png")
    local errors = ms.compare(image, reference, FLIP)
    t.near(errors.flip, pair[3], 2e-5, pair[1])
    t.near(t.mean(errors.flip_map), errors.flip, 1e-9)
    t.equal(ms.compare(reference, image, FLIP).flip, errors.flip)
  end
  local plain = ms.compare(step(8, 2), step(8, 3))
  t.equal({ plain.flip, plain.flip_map, plain.noise }, {})
end)

t.test("FLIP agrees with it in every pixel", function()
  for _, name in ipairs { "noise", "blur", "shifted_edge", "colour_shift", "thin_lines", "identical" } do
    local function file(ending) return ms.image.load(t.data("flip/" .. name .. ending)) end
    local errors, expected = ms.compare(file "_test.png", file "_ref.png", FLIP), file "_error.pfm"
    t.near(errors.flip, t.mean(expected), 2e-5, name)
    local map = ms.compare(errors.flip_map, expected).map
    for i = 0, 128 * 96 - 1 do t.below(map:pixel(i % 128, i // 128), 1e-3, name) end
  end
end)

t.test("FLIP is of the images as they are shown", function()
  local a, b = picture(9, 7, function(x) return x / 5 end), picture(9, 7, function(_, y) return y / 3, 0.1, -1 end)
  a:save(folder .. "/a.png")
  b:save(folder .. "/b.png")
  local shown = ms.compare(ms.image.load(folder .. "/a.png"), ms.image.load(folder .. "/b.png"), FLIP)
  t.equal(ms.compare(a, b, FLIP).flip, shown.flip)
  -- A shadow is shown without sRGB, so its 0.4 looks as a colour of 0.1329 does. So do such normals and depths.
  local function holding(kind, value)
    local bytes = exr.row({ Y = { value } }, exr.version(1), exr.text("kind", kind))
    return ms.image.load(t.write(("%s/%s-%g.exr"):format(folder, kind, value), bytes))
  end
  local function grey(value) return ms.image.new { width = 1, height = 1, color = value } end
  local expected = ms.compare(grey(0.1329), grey(1), FLIP).flip
  for kind, values in pairs { data = { 0.4, 1 }, normal = { -0.2, 1 }, depth = { 8, 20 } } do
    t.equal(ms.compare(holding(kind, values[1]), holding(kind, values[2]), FLIP).flip, expected, kind)
  end
  t.equal(ms.compare(holding("data", 0.4), grey(0.4), FLIP).flip, 0)
end)

t.test("edge is how many pixels an edge is off, however much is empty", function()
  for _, width in ipairs { 16, 160 } do t.near(ms.compare(step(width, 11), step(width, 8)).edge, 3, 1e-9) end
  -- On the slope 3x + 4y the gradient's length is 5, but 3 in the last row, 4 in the last column and 0 where they meet.
  local function slope(offset)
    return picture(3, 3, function(x, y) return 3 * x + 4 * y + offset end)
  end
  t.near(ms.compare(slope(1), slope(0)).edge, 9 / (4 * 5 + 2 * 3 + 2 * 4), 1e-9)
  assert(is_nan(ms.compare(step(16, 8), step(16, 0)).edge))
end)

t.test("what a mask hides changes no figure", function()
  local mask = picture(24, 8, function(x) return 0, 0, x < 16 and 0.01 or 0 end)
  local function hiding(at, hidden)
    return picture(24, 8, function(x) return x >= 16 and hidden or x >= at and 1 or 0 end)
  end
  local fields = { flip = true, mask = mask }
  local clean = ms.compare(hiding(12, 0), hiding(14, 0), fields)
  local dirty = ms.compare(hiding(12, 9), hiding(14, 0), fields)
  for _, name in ipairs { "mae", "rmse", "relative", "psnr", "ssim", "edge", "flip" } do
    t.equal(dirty[name], clean[name], name)
  end
  t.equal({ dirty.mae, dirty.edge, dirty.map:pixel(16, 0), (dirty.flip_map:pixel(16, 0)) }, { 2 / 16, 2, 0, 0 })
  t.near(t.mean(dirty.flip_map, { 0, 0, 16, 8 }), dirty.flip, 1e-9)
  local hidden = ms.compare(mask, mask, { flip = true, mask = step(24, 24) })
  assert(is_nan(hidden.flip) and is_nan(hidden.edge))
  t.contains(hidden.warnings[1], "the mask is black")
  t.raises(function() ms.compare(mask, mask, { mask = step(9, 0) }) end, "the mask and the images differ in size")
  t.raises(function() ms.compare(mask, mask, { flop = true }) end, "flop", "flip")
end)

t.write(folder .. "/noisy.exr", exr.row({ Y = { 1, 1 } }, exr.version(1), exr.text("kind", "color"), exr.noise(0.125)))

t.test("the reference's noise is given, and named when it is much of the error", function()
  local reference = ms.image.load(folder .. "/noisy.exr")
  local function against(value) return ms.compare(ms.image.new { width = 2, height = 1, color = value }, reference) end
  t.equal({ against(0.5).noise, against(0.5).warnings, against(1).warnings }, { 0.125, {}, {} })
  t.contains(against(0.75).warnings[1], "give renderer:trace a lower 'noise' or more 'samples'")
  t.equal(ms.compare(reference, picture(2, 1, function() return 0.9 end)).noise, nil)
end)

t.test("moonshadow compare prints each figure and maps the errors", function()
  step(64, 10):save(folder .. "/image.png")
  step(64, 8):save(folder .. "/reference.exr")
  step(64, 32):save(folder .. "/mask.png")
  local result, printed = t.run(folder, "compare image.png reference.exr --map map.png"), {}
  t.equal({ result.status, result.err }, { 0, "" })
  local errors = ms.compare(step(64, 10), step(64, 8), FLIP)
  for name, value in result.out:gmatch "(%a+) (%S+)\n" do
    t.near(tonumber(value), errors[name], 1e-5, name)
    printed[#printed + 1] = name
  end
  t.equal(printed, { "mae", "rmse", "relative", "psnr", "ssim", "edge", "flip" })
  local map = ms.image.load(folder .. "/map.png")
  t.equal({ map:pixel(60, 4) }, { 0, 0, 0, 1 })
  local red, _, blue = map:pixel(8, 4)
  t.above(red, blue + 0.2)
  t.contains(t.run(folder, "compare image.png reference.exr --mask mask.png").out, "mae 0\n")
  local same = t.run(folder, "compare noisy.exr noisy.exr").out
  t.contains(same, "psnr inf\nssim 1\nedge nan\nflip 0\nnoise 0.125\n")
  for arguments, expected in pairs {
    ["image.png noisy.exr"] = { 1, "image.png is 64 x 8 and noisy.exr is 2 x 1" },
    ["image.png absent.exr"] = { 1, "absent.exr" },
    ["image.png"] = { 2, "IMAGE REFERENCE" },
    ["image.png reference.exr --map map.jpg"] = { 2, "map.jpg" },
    ["image.png reference.exr --map reference.exr"] = { 2, "would write over" },
  } do
    result = t.run(folder, "compare " .. arguments)
    t.equal({ result.status, result.out }, { expected[1], "" }, arguments)
    t.contains(result.err, expected[2])
  end
end)

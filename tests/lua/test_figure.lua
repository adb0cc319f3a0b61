-- ms.figure, read back with Poppler, libxml2 and our own image reader.
local ms = require "moonshadow"
local t = require "support"

local function flat(color) return ms.image.new { width = 40, height = 20, color = color } end

-- Black, but for a square of this value.
local function spot(left, top, value)
  local function pixel(x, y) return x >= left and x < left + 4 and y >= top and y < top + 4 and value or 0 end
  return ms.image.new { width = 40, height = 20, pixel = pixel }
end

local function saved(fields, extension)
  local folder = t.folder()
  ms.figure(fields):save(folder .. "/figure." .. extension)
  return t.read(folder .. "/figure." .. extension), folder
end

local function pixel_at(image, across, down)
  return { image:pixel(math.floor(across * image.width), math.floor(down * image.height)) }
end

local function assert_color(pixel, expected)
  for c = 1, 3 do t.near(pixel[c], expected[c], 0.01) end
end

t.test("a PNG and a PDF show each image in its cell, with its pixels", function()
  local rows = { { images = { flat { 1, 0, 0 }, flat { 0, 0.5, 0 } } }, { images = { false, flat { 0, 0, 1 } } } }
  local _, folder = saved({ rows = rows }, "pdf")
  ms.figure { rows = rows }:save(folder .. "/figure.png")
  t.equal(t.shell(folder, "pdftoppm -r 36 -png -singlefile figure.pdf page").err, "")
  for _, name in ipairs { "figure.png", "page.png" } do
    local image = ms.image.load(folder .. "/" .. name)
    assert_color(pixel_at(image, 0.25, 0.25), { 1, 0, 0 })
    assert_color(pixel_at(image, 0.75, 0.25), { 0, 0.5, 0 })
    assert_color(pixel_at(image, 0.25, 0.75), { 1, 1, 1 })
    assert_color(pixel_at(image, 0.75, 0.75), { 0, 0, 1 })
  end
  t.equal(select(2, t.shell(folder, "pdfimages -list figure.pdf").out:gsub("image +40 +20 ", "")), 3)
  t.equal(ms.figure { rows = rows, width = 144, dpi = 100 }:image().width, 200)
end)

t.test("labels stay text in a PDF, an SVG and a table", function()
  local labels = { "그림자 filter", "<&> </text>", "50%_$ \\x{}" }
  local row = { images = { flat(0), flat(0.5), flat(1) }, reference = flat(0), label = "[a--b]\1\xFF" }
  local fields = { columns = labels, rows = { row }, caption = ("many words "):rep(40) .. "last" }
  local _, folder = saved(fields, "pdf")
  ms.figure(fields):save(folder .. "/figure.svg")
  local read = { t.shell(folder, "pdftotext figure.pdf -"), t.shell(folder, "xmllint --xpath 'string(/)' figure.svg") }
  for _, result in ipairs(read) do
    t.equal(result.err, "")
    for _, words in ipairs { "Reference", "MAE 0.500", "last", "\\xFF", table.unpack(labels) } do
      t.contains(result.out, words)
    end
  end
  local table = saved(fields, "tex")
  t.contains(table, "& 그림자 filter & \\textless{}\\&\\textgreater{} ")
  t.contains(table, "& 50\\%\\_\\$ \\textbackslash{}x\\{\\} \\\\")
  t.contains(table, "\n{[}a-{}-b{]}")
  t.contains(table, "& MAE & \\textbf{0} & 0.500 & 1.00 \\\\")
end)

t.test("all error maps share the scale that the colour bar states", function()
  local function figure(scale, others)
    local rows = { { images = { flat(0.1) }, reference = flat(0) }, { images = { flat(others) }, reference = flat(0) } }
    return { rows = rows, scale = scale, scores = {} }
  end
  local function first_map(fields) return pixel_at(ms.figure(fields):image(), 0.25, 0.4) end
  local MIDDLE, TOP = { 0.522, 0.033, 0.147 }, { 1, 1, 0.522 } -- the ramp's third and fifth stops, in linear light
  assert_color(first_map(figure(nil, 0.05)), TOP)
  assert_color(first_map(figure(nil, 0.19)), MIDDLE)
  assert_color(first_map(figure(0.2, 0.9)), MIDDLE)
  t.contains(saved(figure(nil, 0.19), "svg"), ">0.2</text>")
  t.contains(saved(figure(0.2, 0.9), "svg"), ">≥ 0.2</text>")
end)

t.test("an inset enlarges the part that it names, or else the largest error", function()
  local function middle_of_inset(inset)
    local row = { images = { spot(28, 4, 1) }, comparisons = { ms.compare(spot(28, 4, 1), flat(0)) } }
    row.insets = { inset }
    return pixel_at(ms.figure { rows = { row }, errors = "none", scores = {} }:image(), 0.5, 0.75)[1]
  end
  t.equal(middle_of_inset { x = 26, y = 4, width = 8, height = 4 }, 1)
  t.equal(middle_of_inset { x = 6, y = 4, width = 8, height = 4 }, 0)
  t.equal(middle_of_inset {}, 1)
end)

t.test("the best score is bold, whichever way its measure runs", function()
  local row = { images = { flat(0.6), flat(0.51) }, reference = flat(0.5), notes = { "7 ms" } }
  local table = saved({ rows = { row }, scores = { "relative", "psnr" } }, "tex")
  t.contains(table, "Relative error & 20.0\\% & \\textbf{2.00\\%}")
  t.contains(table, "PSNR & 20.0 dB & \\textbf{40.0 dB}")
  t.contains(table, "& 7 ms &")
end)

t.test("a wrong figure is an error at the script's line", function()
  local image = flat(0)
  local function row(fields)
    fields.images = fields.images or { image }
    return { rows = { fields } }
  end
  for expected, fields in pairs {
    ["did you mean 'columns'"] = { colums = {} },
    ["takes its images in rows"] = { image },
    ["row 1 of ms.figure must be a table such as"] = { rows = { { image } } },
    ["did you mean 'insets'"] = row { inset = {} },
    ["image 2 of row 1 of ms.figure must be an image"] = row { images = { image, 3 } },
    ["a list with no gaps"] = row { images = { [2] = image } },
    ["has no image"] = row { images = { false } },
    ["is 40 x 20, and its reference 256 x 256"] = row { reference = ms.image.new {} },
    ["outside its image of 40 x 20"] = row { insets = { { x = 35, y = 0, width = 10 } } },
    ["both 'x' and 'y'"] = row { insets = { { x = 3 } } },
    ["has 2 comparisons for 1 image"] = row { comparisons = { false, false } },
    ["has 2 texts, but the figure has 1 column"] = row { notes = { "a", "b" } },
    ["has no FLIP"] = { errors = "flip", rows = row { comparisons = { ms.compare(image, image) } }.rows },
    ['did you mean "psnr"'] = { scores = "pnsr" },
    ["not installed"] = { font = "No Such Font" },
    ["past the limit"] = { caption = ("x"):rep(5000) },
  } do
    t.raises(function() ms.figure(fields) end, "test_figure.lua:", expected)
  end
  t.raises(function() ms.figure(row {}):save "figure.jpg" end, "test_figure.lua:", "must end in .pdf")
  t.raises(function() ms.figure { rows = row({}).rows, width = 7200, dpi = 2400 }:image() end, "at 2400 dpi")
end)

t.test("an empty figure, a character that no font has, and a broken number are saved with a warning", function()
  local script = 'require("moonshadow").figure { caption = "\\u{10FFFD} " .. ("1"):rep(200) }:save "a.pdf"'
  local result = t.run(t.folder { ["a.lua"] = script }, "batch a.lua")
  t.equal(result.status, 0)
  t.contains(result.err, "has no rows")
  t.contains(result.err, "no installed font")
  t.contains(result.err, "is too wide")
end)

t.test("an experiment's results become a LaTeX table", function()
  local folder = t.folder {
    ["a.lua"] = [[return require("moonshadow").experiment {
      sweep = { map_size = { 1, 3 } }, run = function(case) return { share = 1 / case.map_size, word = "a&b" } end }]],
  }
  t.equal(t.run(folder, "batch a.lua --out out").status, 0)
  t.equal(t.run(folder, "report out --latex a.tex").status, 0)
  local HEAD = "{rrl}\n\\toprule\nmap\\_size & share & word \\\\\n\\midrule\n"
  t.contains(t.read(folder .. "/a.tex"), HEAD .. "1 & 1 & a\\&b \\\\\n3 & 0.3333 & a\\&b \\\\\n\\bottomrule")
end)

t.test("the script of the how-to page makes its figure and its table", function()
  local script = t.read(t.root .. "/docs/figures.md"):match "```lua\n(.-)```"
  local small, count = script:gsub("width = 480, height = 270, antialias = 2", "width = 96, height = 54")
  t.equal(count, 1)
  local folder = t.folder { ["figure.lua"] = small }
  local result = t.run(folder, "batch figure.lua")
  t.equal({ result.status, result.err }, { 0, "" })
  t.contains(t.shell(folder, "pdftotext shadows.pdf -").out, "FLIP error")
  assert(t.read(folder .. "/shadows.tex"):find "FLIP & [%d.]+ & [%d.]+ & \\textbf", "the geometric filter must win")
end)

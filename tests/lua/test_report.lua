-- report.html, in a real browser, and its plots.
local browse = require "browser"
local ms = require "moonshadow"
local sweeps = require "sweeps"
local t = require "support"

local folder = t.folder { ["e.lua"] = sweeps.script [[
  name = "<b class=injected>&amp;{{rows}}</script>",
  description = "<b class=injected>",
  sweep = { size = { 1, 10, 100, 1000 } },
  run = function(case)
    local function half_lit(x) return x < 4 and 0 or 1 end
    return {
      ['"><b class=injected>'] = "</td><b class=injected>",
      error = ({ 10, -2, 9, 0.5 })[#tostring(case.size)],
      square = case.size ^ 2,
      shadow = ms.image.new { width = 8, height = 4, pixel = half_lit },
      truth = ms.image.new { width = 8, height = 4, color = 0 },
    }
  end,
  plots = {
    { x = "size", y = "square", by = '"><b class=injected>', title = "<b class=injected>", y_label = "area" },
    { x = "size", y = "error", y_scale = "log" },
    { x = "size", y = "eror" },
  }]] }
local errors = sweeps.run(folder, "batch e.lua --out out").err

t.test("in a browser the report sorts, filters, wipes, zooms and maps the error, and text stays text", function()
  t.equal(browse(folder, "out", "report_probe.js"), table.concat({
    "heading true",
    "table first true",
    "injected 0",
    "up -2 0.5 9 10",
    "down 10 9 0.5 -2",
    "filtered 10",
    "opens shadow truth",
    "picked size=100 8 8",
    "wipe 25 true",
    "zoom 2 2",
    "plots 2",
  }, "; "))
  local page = ms.image.load(folder .. "/page.png", { srgb = false })
  t.below(t.mean(page, { 150, 200, 50, 50 }), 0.02, "the error map where the images agree")
  t.above(t.mean(page, { 600, 200, 50, 50 }), 0.95, "the error map where they differ")
end)

t.test("the report needs nothing from the network", function()
  local page = t.read(folder .. "/out/report.html"):gsub('xmlns="[^"]*"', "")
  t.equal(page:match "%a+://[^%s]*", nil)
end)

t.test("a power law is a straight line between labelled log axes", function()
  local svg = t.read(folder .. "/out/plots/1-square-size.svg")
  t.contains(svg, ">Size, log scale</text>")
  t.contains(svg, ">area, log scale</text>")
  t.equal(svg:find "<b ", nil)
  local points = {}
  for x, y in svg:match('points="([^"]*)"'):gmatch "([%d.]+),([%d.]+)" do points[#points + 1] = { x, y } end
  t.equal(#points, 4)
  t.above(points[1][2] - points[4][2], 200, "the rise")
  for i = 2, 3 do
    for axis = 1, 2 do t.near(points[i][axis] - points[i - 1][axis], points[i + 1][axis] - points[i][axis], 0.25) end
  end
end)

t.test("a point or a plot that cannot be drawn is left out with a word", function()
  t.contains(t.read(folder .. "/out/plots/2-error-size.svg"), "Not shown: 1 point")
  t.contains(errors, "'eror' is neither swept nor returned; did you mean 'error'?")
end)

t.test("plots are in words with units, and of two curves that coincide the lower is the larger", function()
  local twins = t.folder { ["e.lua"] = sweeps.script [[
    sweep = { size = { 1, 2, 3 }, filter = { "hard", "pcf" }, fit = { true }, kernel = { 3, 5 } },
    run = function(case) return { map_ms = case.size * (case.fit and case.filter and case.kernel) } end,
    plots = { { x = "size", y = "map_ms", by = "filter", where = { kernel = 3, fit = true } } }]] }
  sweeps.run(twins, "batch e.lua --out out")
  local svg = t.read(twins .. "/out/plots/1-map_ms-size.svg")
  for _, words in ipairs { "Map time against size", "Map time (ms)", "hard filter", "With fit, kernel 3" } do
    t.contains(svg, ">" .. words .. "</text>")
  end
  local lower, upper = svg:match '<polyline[^>]*stroke%-width="([%d.]+)".-<polyline[^>]*stroke%-width="([%d.]+)"'
  t.above(lower - upper, 2)
  t.above(tonumber(svg:match "scale%(([%d.]+)%)"), 1.5)
end)

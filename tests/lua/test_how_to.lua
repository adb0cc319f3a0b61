-- The how-to pages work as a reader would follow them. A block that is marked with a file's name is saved under that
-- name, and one marked "sh tested" is run.
local t = require "support"

-- The pages ask for pictures that are worth looking at, which would take minutes here.
local function shrunk(code)
  code = code:gsub("width = %d+, height = %d+", "width = 48, height = 27"):gsub("%-%-size %d+x%d+", "--size 48x27")
  code = code:gsub("noise = [%d.]+", "noise = 0.2"):gsub("%-%-noise [%d.]+", "--noise 0.2")
  code = code:gsub("model%.glb", "model.obj"):gsub("%-%-antialias 3", "--set look=plain")
  return (code:gsub("ms%.probes {}", "ms.probes { count = 600, rays = 64 }"):gsub("frames = %d+", "frames = 1"))
end

-- The reader's model: a floor and four walls, open to the sky.
local YARD = [[
v -3 0 -3
v 3 0 -3
v 3 0 5
v -3 0 5
v -3 3 -3
v 3 3 -3
v 3 3 5
v -3 3 5
f 4 3 2 1
f 1 2 6 5
f 2 3 7 6
f 3 4 8 7
f 4 1 5 8
]]

local function follow(page)
  local folder, printed = t.folder { ["model.obj"] = YARD }, ""
  local define = ('set -e; moonshadow() { %s "$@"; }\n'):format(t.quote(t.program))
  for name, code in t.read(("%s/docs/%s.md"):format(t.root, page)):gmatch "\n```%a+ ?([^\n]*)\n(.-)\n```" do
    if name:find "%." then t.write(folder .. "/" .. name, shrunk(code)) end
    if name == "tested" then
      local result = t.shell(folder, define .. shrunk(code))
      assert(result.status == 0, result.err)
      printed = printed .. result.out
    end
  end
  return printed, folder
end

local function number_after(text, words) return assert(tonumber(text:match(words .. "%s+([%d.e-]+)")), text) end

t.test("the tutorial leads from a model to advice and a PDF figure", function()
  local printed, folder = follow "tutorial"
  t.contains(printed, "\nms.shadow.")
  t.contains(t.read(folder .. "/shadows.pdf"), "%PDF")
end)

t.test("an interior is lit and scored", function()
  local printed = follow "interiors"
  t.below(number_after(printed, "probes:"), 35, "percent")
  t.below(number_after(printed, "VPLs:"), 35, "percent")
end)

t.test("the fair comparison runs all of its cases", function()
  local _, folder = follow "fair-comparisons"
  t.equal(select(2, t.read(folder .. "/results/fair/results.csv"):gsub(",ok", "")), 6)
end)

t.test("a picture from another engine lines up with the trace, and is scored", function()
  local printed, folder = follow "your-engine"
  t.below(number_after(printed, "relative"), 0.02, "the albedo")
  t.contains(t.read(folder .. "/errors.png"), "PNG")
end)

t.test("the reader's filter is about as exact as pcf", function()
  local printed = follow "filters"
  t.below(number_after(printed, "mine: edges are off by"), 2 * number_after(printed, "pcf: edges are off by"))
end)

t.test("the reader's pass brings the sky's light closer to the truth", function()
  local printed = follow "custom"
  t.below(number_after(printed, "with it"), number_after(printed, "without the pass"))
end)

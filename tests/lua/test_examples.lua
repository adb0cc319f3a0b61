-- The examples, the shipped shadow scenes and experiments, and the scripts in the manual all run.
local ms = require "moonshadow"
local t = require "support"

local function listed(pattern)
  return t.shell(t.root, "ls " .. pattern).out:gmatch "[^\n]+"
end

local renderer = ms.renderer { width = 160, height = 90 }

for path in listed "scripts/examples/*.lua" do
  local name = path:match "([%w_]+)%.lua$"
  t.test("the example " .. name .. " runs, and has its picture in the manual", function()
    t.contains(t.read(t.root .. "/docs/examples.md"), "pictures/example_" .. name .. ".png")
    if name:find "experiment" then
      local folder = t.folder()
      t.equal(t.run(folder, "batch examples/" .. name .. ".lua --shard 1/18 --out out").status, 0)
      t.contains(t.read(folder .. "/out/results.csv"), "percent")
      return
    end
    local image = renderer:render(ms.load_scene(t.root .. "/" .. path), { time = 1 })
    t.finite(image)
    t.equal(renderer.stats.warnings, {})
    t.above(ms.compare(image, ms.image.new { width = 160, height = 90, color = t.mean(image) }).mae, 0.03, "contrast")
  end)
end

t.test("the example's perspective shadow map beats a plain one along a street, and is right from above", function()
  local scene = ms.load_scene("examples/12_lispsm.lua", { size = 256 })
  local sun, custom = scene.lights[1], scene.lights[1].shadow
  custom.filter = "hard"
  local warped = t.score(scene, "shadow").mae
  sun.shadow = ms.shadow.map { size = 256, filter = "hard" }
  t.below(warped, 0.7 * t.score(scene, "shadow").mae)
  scene.update, sun.shadow, sun.direction = nil, custom, { 0, -1, 0 }
  scene.camera = ms.camera { position = { 0, 20, 0 }, target = { 0, 0, 0 } }
  t.below(t.score(scene, "shadow").mae, 0.02)
end)

t.test("the thesis's experiment finds the view-dependent map better than the standard one in both scenes", function()
  local folder = t.folder()
  t.equal(t.run(folder, "batch experiments/thesis.lua --set width=192 --set frames=1 --out out").status, 0)
  local errors = {}
  for method, place, percent in t.read(folder .. "/out/results.csv"):gmatch "\n(%a+),(%a+),[^,]+,([^,]+)," do
    errors[place .. " " .. method] = tonumber(percent)
  end
  for _, place in ipairs { "street", "wood" } do
    t.below(errors[place .. " published"], errors[place .. " standard"], place)
    t.below(errors[place .. " automatic"], errors[place .. " published"], place)
  end
end)

t.test("the experiments on sizes and on combinations run", function()
  local sizes = "shadow_sizes.lua --set width=64 --set frames=1 --shard 1/45"
  for _, words in ipairs { sizes, "combinations.lua --shard 1/1000" } do
    t.equal(t.run(t.folder(), "batch experiments/" .. words).status, 0)
  end
end)

t.test("the script on which the editor's definitions are checked is right, and names every function", function()
  local script = t.read(t.root .. "/tests/types/every_name.lua")
  local folder = t.folder { ["names.lua"] = script }
  local result = t.shell(folder, ("ln -s '%s/scripts/examples' ."):format(t.root)) and t.run(folder, "batch names.lua")
  assert(result.status == 0, result.err)
  for name in t.read(t.root .. "/scripts/types/moonshadow.lua"):gmatch "\nfunction %a+([.:][%w_.]+)%(" do
    t.contains(script, name)
  end
end)

-- A block marked "lua" is a whole script; one marked "lua fragment" must at least compile.
for page in listed "README.md docs/*.md" do
  local text = t.read(t.root .. "/" .. page)
  t.test(page .. " has scripts that run, and links that lead somewhere", function()
    for kind, code in text:gmatch "\n```lua([^\n]*)\n(.-)\n```" do
      assert(load(code, page))
      if kind == "" then
        local is_experiment = code:find "ms.experiment"
        local command = is_experiment and "batch sample.lua --shard 1/100"
          or code:find "\nreturn scene" and "render sample.lua --size 64x36 -o sample.png"
          or "batch sample.lua"
        local result = t.run(t.folder { ["sample.lua"] = code }, command)
        assert(result.status == 0, result.err)
      end
    end
    for target in text:gsub("\n```.-\n```", ""):gmatch "%]%(([^)#:]+)[)#]" do
      assert(io.open(t.root .. "/" .. page:gsub("[^/]*$", "") .. target)):close()
    end
  end)
end

-- The generated reference and editor definitions. tools/lint checks that the stored copies are current.
local ms = require "moonshadow"
local t = require "support"

package.path = t.root .. "/tools/reference/?.lua;" .. package.path

local function each_function(group, title, visit)
  for name, member in pairs(group) do
    if type(member) == "table" then each_function(member, title .. "." .. name, visit) end
    if type(member) == "function" then visit(title .. "." .. name) end
  end
end

t.test("every public function is in the reference and in the definitions, which are valid Lua", function()
  local page, definitions = require "page", require "definitions"
  each_function(ms, "ms", function(name)
    t.contains(page, "### " .. name .. "\n")
    t.contains(definitions, "function " .. name .. "(")
  end)
  t.equal(type(assert(load(definitions))().light.spot), "function")
  t.contains(page, "| `angle` | `number`, 0.5 to 89 | `30` |")
end)

t.test("the tables that the engine returns have the fields that are described", function()
  local scene, renderer, view = ms.scene(), ms.renderer { width = 8, height = 8 }, nil
  local box = scene:add { mesh = ms.mesh.box {} }
  local function projection(given)
    view = given
    return { { 1, 0, 0, 0 }, { 0, 0, 1, 0 }, { 0, -1, 0, 0 }, { 0, 0, 0, 1 } }
  end
  scene:add(ms.light.directional { shadow = ms.shadow.custom { size = 16, projection = projection } })
  local image = renderer:render(scene)
  local samples = {
    ["ms.Bounds"] = box.mesh.bounds,
    ["ms.Comparison"] = ms.compare(image, image),
    ["ms.Timing"] = renderer:benchmark(scene, { frames = 1 }),
    ["ms.Stats"] = renderer.stats,
    ["ms.ShadowTile"] = renderer:shadow_tiles()[1],
    ["ms.ShadowView"] = view,
    ["ms.ShadowCamera"] = view.camera,
  }
  for _, result in ipairs(require "results") do
    local sample = samples[result.class]
    for _, field in ipairs(sample and result or {}) do
      assert(sample[field[1]] ~= nil or field[2]:find "%?$", result.class .. " lacks " .. field[1])
      sample[field[1]] = nil
    end
    t.equal(next(sample or {}), nil, result.class .. " has a field that is not described")
  end
end)

-- Khronos's sample models, against poses that three.js gives them.
local ms = require "moonshadow"
local t = require "support"

local function read_json(path)
  local text = t.read(path):gsub('"([^"]*)"%s*:', "\1%1\2"):gsub("%[", "{"):gsub("%]", "}"):gsub("null", "nil")
  return assert(load("return " .. text:gsub("\1", '["'):gsub("\2", '"] =')))()
end

local function same_box(box, expected, size, what)
  for axis, name in ipairs { "x", "y", "z" } do
    t.below(math.abs(box.min[name] - expected.min[axis]), 1e-3 * size, what)
    t.below(math.abs(box.max[name] - expected.max[axis]), 1e-3 * size, what)
  end
end

t.test("every sample's box is the reference's, at rest and in each clip", function()
  for file, facts in pairs(read_json(t.data "gltf-scenes/poses.json").models) do
    local scene = ms.scene {}
    local model = scene:import(t.data("gltf-scenes/" .. file), { textures = false })
    local size = 0
    for axis = 1, 3 do size = math.max(size, facts.rest.max[axis] - facts.rest.min[axis]) end
    same_box(model.bounds, facts.rest, size, file)
    for _, clip in ipairs(facts.clips or {}) do
      t.near(model.clips[clip.index + 1].duration, clip.duration, 1e-5)
      for _, sample in ipairs(clip.samples) do
        local what = ("%s, clip %d at %g"):format(file, clip.index, sample.time)
        model:pose(clip.index + 1, sample.time)
        same_box(model.bounds, sample, size, what)
        if sample.node then
          local nearest = math.huge
          for _, object in ipairs(scene.objects) do
            local box, node = object.bounds, sample.node
            local miss = (box.min - ms.vec3(table.unpack(node.min))):length()
              + (box.max - ms.vec3(table.unpack(node.max))):length()
            if object.mesh then nearest = math.min(nearest, miss) end
          end
          t.below(nearest, 1e-3 * size, what .. ": the animated node")
        end
      end
    end
  end
end)

t.test("instances share one mesh, and Draco gives the same box as plain data", function()
  local scene, count, mesh = ms.scene {}, 0, nil
  scene:import(t.data "gltf-scenes/SimpleInstancing.glb")
  for _, object in ipairs(scene.objects) do
    mesh = mesh or object.mesh
    if mesh and object.mesh == mesh then count = count + 1 end
  end
  t.equal(count, 125)
  t.below((scene:import(t.data "gltf/Box/glTF-Draco/Box.gltf").bounds.size - ms.vec3(1, 1, 1)):length(), 1e-3)
end)

-- Two scenes of the size that Kwon's thesis measures: a street of about 8,000 triangles, and a wood of about 16,000.
local ms = require "moonshadow"
local stage = require "stage"

local place = ms.param("place", "street", { choices = { "street", "wood" } })
local variant = ms.param("variant", "improved", { choices = { "improved", "published" } })
local plane = ms.param("plane", "auto", { choices = { "auto", "ground" }, help = "of a view-dependent map" })
local fit = ms.param("fit", true, { help = "the thesis's region adjustment" })
local walk = ms.param("walk", 1, { min = 0, max = 5, help = "speed of the camera" })
local model = ms.param("model", "", { help = "a model file to stand in place of each tree" })

local scene = ms.scene { ambient = { 0.15, 0.19, 0.27 }, background = { 0.42, 0.55, 0.74 } }
scene:add { mesh = ms.mesh.plane { size = 160 }, material = { color = { 0.55, 0.52, 0.4 } } }

local function between(low, high) return low + (high - low) * math.random() end

local function lathe(profile, segments) return ms.mesh.lathe { profile = profile, segments = segments, smooth = 0 } end

local crown = model ~= "" and ms.mesh.load(model):fit(4)
  or lathe({ { 0, 1.2 }, { 1.4, 1.2 }, { 0.5, 2.5 }, { 1, 2.4 }, { 0.3, 3.5 }, { 0.6, 3.4 }, { 0, 4.6 } }, 8)
local trunk, block = lathe({ { 0, 0 }, { 0.2, 0 }, { 0.15, 1.3 }, { 0, 1.3 } }, 5), ms.mesh.box():fit(1)

local function add_tree(x, z)
  local leaves = model == "" and { color = { between(0.08, 0.2), between(0.25, 0.38), 0.08 } } or nil
  local tree = scene:add { mesh = crown, position = { x, 0, z }, scale = between(0.8, 1.3), material = leaves }
  tree.rotation.y = between(0, 360)
  if leaves then scene:add { mesh = trunk, parent = tree, material = { color = { 0.25, 0.14, 0.07 } } } end
end

local function add_block(position, size, color)
  scene:add { mesh = block, position = position, scale = size, material = { color = color } }
end

if place == "street" then
  for side = -1, 1, 2 do
    for z = -60, 60, 1.2 do add_block({ 3 * side, 0, z }, { 0.14, 1.3, 0.14 }, 0.85) end
    add_block({ 3 * side, 0.9, 0 }, { 0.06, 0.12, 120 }, 0.85)
    for z = -60, 60, 5 do add_tree(6.5 * side + between(-0.5, 0.5), z) end
    for z = -56, 56, 11 do
      add_block({ 16 * side, 0, z }, { 7, between(4, 8), 8 }, { between(0.6, 0.8), between(0.4, 0.6), 0.35 })
    end
  end
else
  for _ = 1, 160 do add_tree((math.random(2) * 2 - 3) * (2.5 + 45 * math.random() ^ 1.5), between(-60, 58)) end
end

local sun = scene:add(ms.light.directional { direction = { 0.65, -0.7, -0.3 }, intensity = 3.6 })
sun.color = { 1, 0.95, 0.85 }
local shadow, technique = stage.shadow { technique = "view_dependent" }
sun.shadow, shadow.fit = shadow, fit
if technique ~= "cascaded" then shadow.variant = variant end
if technique == "view_dependent" and plane == "ground" then shadow.plane = ms.shadow.plane { height = 0 } end

function scene:update(time)
  local z = 56 - (walk * time) % 100
  scene.camera.position, scene.camera.target = { 0.6, 4, z }, { 0, 0, z - 16 }
end

scene.camera = ms.camera { position = { 0.6, 4, 56 }, target = { 0, 0, 40 }, fov = 55 }
return scene

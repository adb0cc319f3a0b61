-- Two craft over rolling ground, after Kim and Kim's figure: a shadow of strokes on the left, a flat one on the right.
local ms = require "moonshadow"
local stage = require "stage"

local variant = ms.param("variant", "improved", { choices = { "improved", "published" } })
local style = ms.param("shadow", "split", { choices = { "split", "strokes", "flat" }, help = "how shadows are drawn" })
local technique = ms.param("technique", "projective", {
  choices = { "projective", table.unpack(stage.TECHNIQUES) },
  help = "all but the projective shadow let a craft shadow itself",
})
local size = ms.param("size", 512, { choices = { 64, 128, 256, 512, 1024, 2048 }, help = "side of the shadow map" })
local darkness = ms.param("darkness", 0.8, { min = 0, max = 1, help = "of the shadows" })
local model, from_file = stage.model(4.6)

local scene = ms.scene { ambient = 0.24 }
scene.camera = ms.camera { position = { 0, 10.5, 15 }, target = { 0, 1.65, 0 }, fov = 32 }
scene.shading = ms.shading.hatching { variant = variant, shadow = style, shadow_layout = "light", darkness = darkness }

local function land(u, v)
  local x, z = 44 * (u - 0.5), 8 - 26 * v
  local swell = math.sin(0.62 * x + 0.9 * math.sin(0.4 * z)) * math.cos(0.7 * z + 0.25 * x)
  return { x, (0.4 + 1.1 * v * v) * swell + 0.1 * math.sin(1.3 * x - 1.1 * z), z }
end
scene:add { mesh = ms.mesh.parametric { position = land, columns = 110, rows = 70 }, material = { color = 1 } }

local function spindle(length, radius)
  local profile = {}
  for i = 0, 24 do
    local t = (1 - math.cos(math.pi * i / 24)) / 2
    profile[i + 1] = { radius * 2.2 * t ^ 0.75 * (1 - t) ^ 0.45, length * (t - 0.5) }
  end
  return ms.mesh.lathe { profile = profile, segments = 24 }
end

---A swept wing along x, closed at its tip.
local function wing(span, chord, sweep)
  local function position(u, v)
    local width, angle = chord * (1 - 0.62 * v) * math.sqrt(1 - v ^ 14), 2 * math.pi * u
    return { span * v, 0.05 * width * math.sin(angle), 0.5 * width * math.cos(angle) - sweep * v }
  end
  return ms.mesh.parametric { position = position, columns = 16, rows = 20 }
end

local hull, pod, canopy = spindle(4.8, 0.42), spindle(1.5, 0.2), spindle(1.3, 0.25)
local main_wing, tail = wing(2.5, 1.9, 1.1), wing(1.05, 0.9, 0.55)

local function craft()
  local whole = scene:add { moving = true }
  local function part(mesh, position, rotation, grey, side)
    local object = scene:add { mesh = mesh, position = position, rotation = rotation, parent = whole }
    object.scale.x, object.material = side or 1, { color = grey, specular = 0.4, shininess = 20 }
  end
  if from_file then
    part(model, { 0, -model.bounds.center.y, 0 }, { 0, 0, 0 }, 0.8)
    return whole
  end
  part(hull, { 0, 0, 0 }, { 90, 0, 0 }, 1)
  part(canopy, { 0, 0.3, 0.95 }, { 90, 0, 0 }, 0.15)
  part(tail, { 0, 0, -1.7 }, { 0, 0, 90 }, 1)
  for side = -1, 1, 2 do
    part(main_wing, { 0, -0.05, 0.35 }, { 0, 0, 4 * side }, 0.72, side)
    part(tail, { 0, 0, -1.75 }, { 0, 0, 8 * side }, 0.72, side)
    part(pod, { 1.1 * side, 0.05, 0.25 }, { 90, 0, 0 }, 0.9)
  end
  return whole
end

local left, right = craft(), craft()
local sun = scene:add(ms.light.directional { intensity = 2.8 })
sun.shadow = ms.shadow[technique] { size = size }
if technique == "projective" then
  sun.shadow.variant, sun.shadow.casters = variant, { left, right }
end

function scene:update(time)
  for side, flier in pairs { [-1] = left, [1] = right } do
    flier.position = { 3.5 * side + 0.3 * math.sin(0.7 * time), 3.6 + 0.3 * math.sin(time), -0.2 }
    flier.rotation = { 0, 52 + 18 * math.sin(0.5 * time), 9 * math.sin(0.8 * time) }
  end
  sun.direction = { 0.1 * math.sin(0.4 * time), -1, 0.55 + 0.1 * math.sin(0.3 * time) }
end

return scene

-- What `moonshadow check` draws. Each limit leaves half as much again, or more, over the technique's own error on
-- Mesa's llvmpipe. So a driver may place an edge a little differently, but may not lose a shadow or a bounce.
local core = require "moonshadow.core"
local ms = require "moonshadow"
local scenes = require "moonshadow.check.scenes"

---@class Trial
---@field name string
---@field scene fun(): ms.Scene
---@field output string
---@field measure string a figure of `compare`
---@field limit number
---@field traced? string the tracer's output, if it is another
---@field bounces? "all"
---@field antialias? integer
---@field samples? integer of the tracer
---@field compare? fun(image: ms.Image, truth: ms.Image): table in place of ms.compare

---@type Trial[]
local trials = {}

---@param name string
---@param output string
---@param limit number
---@param scene fun(): ms.Scene
---@return Trial
local function add(name, output, limit, scene)
  local measure = output == "shadow" and "edge" or "relative"
  trials[#trials + 1] = { name = name, output = output, measure = measure, limit = limit, scene = scene }
  return trials[#trials]
end

---@param name string
---@return string
local function own_file(name)
  return core.shipped("scripts/lib/moonshadow/check/" .. name)
end

---@param kind? "directional"|"spot"|"point" of the light
---@param change fun(scene: ms.Scene, light: any, floor: ms.Object, ball: ms.Object)
---@return fun(): ms.Scene
local function yard(kind, change)
  return function()
    local scene, light, floor, ball = scenes.yard(kind)
    change(scene, light, floor, ball)
    return scene
  end
end

---A comparison of the means of squares of pixels, for pictures whose single pixels are strokes or noise.
---@param side integer
---@param grey? boolean compares luminance alone
---@return fun(image: ms.Image, truth: ms.Image): table
local function in_squares(side, grey)
  local function shrink(image)
    local function mean(column, row)
      local sum = ms.vec3(0)
      for i = 0, side * side - 1 do
        local red, green, blue = image:pixel(column * side + i % side, row * side + i // side)
        sum = sum + ms.vec3(red, green, blue) / (side * side)
      end
      if grey then return sum:dot { 0.2126, 0.7152, 0.0722 } end
      return sum.x, sum.y, sum.z
    end
    return ms.image.new { width = image.width // side, height = image.height // side, pixel = mean }
  end
  return function(image, truth) return ms.compare(shrink(image), shrink(truth)) end
end

-- Shadows.

---@param name string
---@param limit number
---@param kind "directional"|"spot"|"point"
---@param technique string
---@param fields table
local function add_shadow(name, limit, kind, technique, fields)
  fields.size = fields.size or 256
  add(name, "shadow", limit, yard(kind, function(_, light) light.shadow = ms.shadow[technique](fields) end))
end

add_shadow("shadow.map, sun", 0.15, "directional", "map", { filter = "hard" })
add_shadow("shadow.map, spot", 0.15, "spot", "map", { filter = "hard" })
add_shadow("shadow.map, point", 0.15, "point", "map", { filter = "hard" })
add_shadow("shadow.map, published", 0.45, "spot", "map", { variant = "published", bias = 0.07, size = 512, kernel = 3 })
add_shadow("shadow.projective", 0.15, "directional", "projective", { filter = "hard" })
add_shadow("shadow.view_dependent", 0.15, "directional", "view_dependent", { filter = "hard" })
add_shadow("shadow.cascaded", 0.15, "directional", "cascaded", { filter = "hard" })
add_shadow("shadow.custom", 0.15, "directional", "custom", {
  filter = "hard",
  projection = function()
    local ahead = ms.vec3(3, -3, -1):normalized()
    local right = ahead:cross({ 0, 1, 0 }):normalized()
    local function row(axis) return { axis.x, axis.y, axis.z, 0 } end
    return { row(right / 2), row(right:cross(ahead) / 2), row(ahead / 8), { 0, 0, 0, 1 } }
  end,
})
add_shadow("filter hard", 0.3, "directional", "map", { filter = "hard", size = 64 })
add_shadow("filter pcf, kernel 3", 0.15, "directional", "map", { filter = "pcf" })
add_shadow("filter pcf, kernel 4", 0.21, "directional", "map", { filter = "pcf", kernel = 4 })
add_shadow("filter geometric", 0.11, "directional", "map", { filter = "geometric", size = 64 })
add_shadow("filter vsm", 0.15, "directional", "map", { filter = "vsm" })
add_shadow("filter evsm", 0.15, "directional", "map", { filter = "evsm" })
add_shadow("filter moments", 0.15, "directional", "map", { filter = "moments" })
add_shadow("filter traced", 0.03, "directional", "map", { filter = "traced", size = 64 })
add("filter pcss", "shadow", 0.38, yard("directional", function(_, sun)
  sun.angular_radius, sun.shadow = 6, ms.shadow.map { size = 256, filter = "pcss" }
end)).samples = 512
add("filter of your own", "shadow", 0.2, yard("directional", function(_, sun)
  local glsl = core.shipped "scripts/examples/exponential.glsl"
  sun.shadow = ms.shadow.map { size = 256, filter = ms.filter { glsl = glsl, blur = 1, uniforms = { sharpness = 80 } } }
end))
add("cut-out surfaces", "shadow", 0.15, yard("directional", function(_, sun, _, ball)
  local bars = ms.image.new { width = 32, height = 1, pixel = function(x) return 1, 1, 1, x // 4 % 2 end }
  ball.material, sun.shadow = { texture = bars }, ms.shadow.map { size = 256, filter = "hard" }
end))

-- Bounce light and the sky.

---@param name string
---@param limit number
---@param technique string
---@param fields table
---@param moving? boolean
local function add_bounce(name, limit, technique, fields, moving)
  local trial = add(name, "indirect", limit, function()
    local scene, box = scenes.corner()
    scene.indirect, box.moving = ms[technique](fields), moving or false
    return scene
  end)
  trial.bounces, trial.samples, trial.compare = fields.bounces, 16, in_squares(8)
end

add_bounce("vpl", 0.12, "vpl", { count = 64, size = 64, map_size = 32 })
add_bounce("vpl, moving", 0.12, "vpl", { count = 64, size = 64, map_size = 32 }, true)
add_bounce("vpl, published", 0.53, "vpl", { variant = "published", count = 64, size = 64, spacing = 2 })
add_bounce("vpl, all bounces", 0.12, "vpl", { count = 64, map_size = 32, bounces = "all" })
add_bounce("probes", 0.2, "probes", { count = 256, bounces = "all" })

---@param method "rays"|"hemicube"
---@param kind? "directional"
---@param shading? string
---@return fun(): ms.Scene
local function under_sky(method, kind, shading)
  return yard(kind, function(scene)
    scene.environment = ms.environment { radiance = function(way) return 0.5 + 0.4 * way.x end, background = false }
    scene.transfer = ms.prt { method = method, samples = 256, extra_vertices = 300, cache = false }
    if shading then scene.shading = ms.shading[shading] { shadow_level = 1 } end
  end)
end

add("prt, rays", "environment", 0.03, under_sky "rays").compare = in_squares(4)
add("prt, hemicube", "environment", 0.03, under_sky "hemicube").compare = in_squares(4)

-- Shadings, materials and passes.

---@param shading fun(): any
---@return fun(): ms.Scene
local function shaded(shading)
  return yard("directional", function(scene, sun, _, ball)
    scene.shading, sun.shadow = shading(), ms.shadow.map { size = 512, filter = "hard" }
    ball.material = { specular = 0.5, shininess = 8 }
  end)
end

add("shading.phong", "color", 0.005, shaded(ms.shading.phong))
add("shading.gouraud", "color", 0.005, shaded(ms.shading.gouraud))
add("shading.hybrid", "color", 0.015, under_sky("rays", "directional", "hybrid")).compare = in_squares(4)
add("shading.custom", "color", 0.005, shaded(function()
  return ms.shading.custom { fragment = own_file "shading.frag", uniforms = { first_light = 0 } }
end))

-- Where lines are drawn, they must have the colour of the surface there.
local wireframe = add("shading.wireframe", "color", 0.06, shaded(ms.shading.wireframe))
wireframe.traced = "albedo"
function wireframe.compare(image, truth)
  local function pixel(x, y) return truth:pixel(x, y) end
  local colors = ms.image.new { width = truth.width, height = truth.height, pixel = pixel }
  return ms.compare(image, colors, { mask = image })
end

-- From afar, strokes must show the brightness that they stand for.
local hatching = add("shading.hatching", "color", 0.15, shaded(function()
  return ms.shading.hatching { ink = 0, paper = 1, darkness = 1, outlines = false, tam = { size = 64 } }
end))
hatching.compare = in_squares(16, true)

add("glTF materials, with maps", "direct", 0.005, yard("point", function(_, _, floor, ball)
  local function ripple(x) return 0.5 + 0.2 * math.sin(x * math.pi / 8), 0.5, 0.95 end
  local ripples = ms.image.new { width = 64, height = 1, pixel = ripple }
  floor.material = { roughness = 0.5, texture = ripples, normal_map = ripples }
  ball.material = { roughness = 0.4, metallic = 1 }
end))
add("tone map, anti-aliased", "color", 0.005, yard("spot", function(scene)
  scene.tone_map = ms.tone_map { curve = "aces" }
end)).antialias = 2
add("depths", "depth", 0.001, yard(nil, function() end))
add("pass of your own", "copy", 0.002, yard(nil, function(scene)
  scene.passes = { ms.pass { fragment = own_file "pass.frag", reads = "normal", writes = "copy" } }
end)).traced = "normal"

return trials

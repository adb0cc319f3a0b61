-- Shows a model, with every technique as a parameter. `moonshadow run FILE` opens this for a model file.
local ms = require "moonshadow"
local framing = require "parts.framing"
local scripts = require "moonshadow.scripts"
local stage = require "stage"
local terrace = require "parts.terrace"

local group = "Model"

---A parameter of the present group.
local function param(name, default, fields)
  fields.group = group
  return ms.param(name, default, fields)
end

local function choose(name, default, choices, help, hidden)
  return param(name, default, { choices = choices, help = help, hidden = hidden })
end

---Offers a list's items by name, the first by default, and one more choice that stands for none of them.
---@return integer? place of the chosen item
local function choose_item(name, items, none, help)
  local choices, places = {}, {}
  for place, item in ipairs(items) do
    local label = item.name or name .. " " .. place
    while places[label] or label == none do label = ("%s (%d)"):format(label, place) end
    choices[place], places[label] = label, place
  end
  choices[#choices + 1] = none
  return places[choose(name, choices[1], choices, help, #items == 0)]
end

-- The model stands on the floor, and its longest side is 3.

local path = param("model", "", { help = "a model file to show in place of the built-in one" })
local upright = choose("up", "y", { "y", "z" }, "the axis that points up in the model's file") == "y"

local scene = ms.scene {}
local floor = scene:add { mesh = ms.mesh.plane { size = 300 }, material = { color = { 0.6, 0.58, 0.55 } } }

---The file's nodes, with its lights if there is room for them.
---@return ms.Object
local function import()
  local ok, result = pcall(scene.import, scene, path)
  if ok then return result end
  if not tostring(result):find("`lights = false`", 1, true) then error(result, 0) end
  io.stderr:write("warning: ", path, " has more lights than a scene may have, so they are left out\n")
  return scene:import(path, { lights = false })
end

local model = path ~= "" and import() or scene:add {
  mesh = stage.teapot():fit(3),
  material = { color = { 0.72, 0.2, 0.08 }, specular = 0.6, shininess = 60 },
}
model.rotation = { upright and 0 or -90, 0, 0 }
local size = model.bounds.size
local scale = path == "" and 1 or 3 / math.max(size.x, size.y, size.z, 1e-8)
model.scale, size = scale, size * scale
local box, middle = model.bounds, ms.vec3(0, size.y / 2, 0)
-- A little above the floor, in case the model has a floor of its own.
model.position = { -box.center.x, 0.002 - box.min.y, -box.center.z }

-- Only glTF gives its lights units. A building in another format opens with our camera and sun, not with its own.
local is_gltf, shots, is_building = path:lower():find "%.gl[bt]f?$" ~= nil, {}, false
if path ~= "" then shots, is_building = framing.shots(scene, model, is_gltf) end
local shot = shots[choose_item("camera", shots, "outside", "one of the file's cameras, or a place in a building")]
local inside = shot ~= nil and shot.inside

local clip = choose_item("clip", model.clips, "none", "the file's animation to play")
if clip then
  local duration = model.clips[clip].duration
  function scene.update(_, time) model:pose(clip, duration > 0 and time % duration or 0) end
end

-- In a building the sun is put where it reaches what is seen. If it cannot, a lamp takes its place.

group = "Light"
local own_lights, usual = model.lights, { kind = "directional", azimuth = -50, elevation = 38 }
if inside then
  local azimuth, elevation = framing.sun(scene, shot)
  if azimuth then usual.azimuth, usual.elevation = azimuth, elevation else usual.kind = "point" end
end
local kinds = { "directional", "spot", "point", #own_lights > 0 and "file" or nil }
local kind = choose("light", (is_gltf or not is_building) and kinds[4] or usual.kind, kinds)
local elevation = param("elevation", usual.elevation, { min = 1, max = 90, step = 1, help = "in degrees" })
local azimuth = param("azimuth", usual.azimuth, { min = -180, max = 180, step = 1, help = "in degrees" })
local spread = param("spread", 0, { min = 0, max = 10, step = 0.1, help = "the light's radius, in degrees" })
local to_light = framing.toward(azimuth, elevation)

-- A light that has been moved takes the place of the file's.
if kind == "file" and (elevation ~= usual.elevation or azimuth ~= usual.azimuth) then kind = usual.kind end
if kind ~= "file" then
  for _, light in ipairs(own_lights) do scene:remove(light) end
  own_lights = {}
end
-- A floor would shade a file's own lights, and hide the model from a camera that is below it.
floor.visible = #own_lights == 0 and not (shot and shot.eye.y <= 0)

-- The look sets the defaults of the other rows. A script that loads this scene gets the plain one, in which a frame's
-- time and error are those of the techniques that the script names.

group = "Picture"
local shading = choose("shading", "phong", { "phong", "gouraud", "wireframe", "hybrid", "hatching" })
local variant = choose("variant", "improved", { "improved", "published" }, "published does what each paper does")
local inked, published = shading == "hatching", variant == "published"
local is_shown = not scripts.is_loading() and shading == "phong" and not published
local look = choose("look", is_shown and "daylight" or "plain", { "daylight", "plain" }, "sets the rows below")
local daylight = look == "daylight"
-- For a scene with a tone map the window has a row of its own, which changes the exposure without running this again.
local is_mapped = daylight and not inked or #own_lights > 0
local exposure = param("exposure", 1, { min = 0.1, max = 8, step = 0.05, help = "a factor", hidden = is_mapped })
local indirect = choose("indirect", daylight and "probes" or "none", { "none", "vpl", "probes" }, "bounce light")
local transfer = choose("transfer", "none", { "none", "prt" }, "bakes the sky's soft shadows, and turns the sky on")
-- A sky that nothing shadows would flood a building.
local wants_sky = daylight and #own_lights == 0 and (indirect == "probes" or not inside)
local sky_file = param("sky", "", { help = "an equirectangular HDR image; it turns the sky on" })
local needs_sky = transfer == "prt" or shading == "hybrid" or sky_file ~= ""
local usual_sky = wants_sky and "sky" or "none"
local environment = choose("environment", usual_sky, { "none", "sky" }, "light from all around", needs_sky)
local has_sky = needs_sky or environment == "sky"
local contact = param("contact", daylight and indirect == "probes" and transfer == "none", {
  help = "soft shadows where surfaces meet, guessed from the picture's depths",
})

-- The recommended shadow, unless a paper's method or a kernel is asked for: those go with the plain map and "pcf".

group = "Shadow"
local techniques = { table.unpack(stage.TECHNIQUES) }
table.move({ "projective", "none" }, 1, 2, #techniques + 1, techniques)
local technique = choose("technique", published and "map" or "view_dependent", techniques, "of the shadow")
local unshadowed = technique == "none"
local KERNEL = { min = 1, max = 15, step = 1, help = "texels a side that pcf or a blur spans" }
local shadow = { size = choose("size", 1024, stage.SIZES, "side of the shadow map", unshadowed) }
shadow.kernel, shadow.variant = param("kernel", 3, KERNEL), technique ~= "cascaded" and variant or nil
local usual_filter = (published or shadow.kernel ~= 3) and "pcf" or "geometric"
shadow.filter = choose("filter", usual_filter, stage.FILTERS, "how the map is looked up", unshadowed)
KERNEL.hidden = unshadowed or shadow.filter == "hard" or shadow.filter == "geometric"
param("kernel", 3, KERNEL)

local DISTANCE = 8 -- of a lamp outside the model

local function adapt_own_lights()
  for _, light in ipairs(own_lights) do
    light.shadow = not unshadowed and ms.shadow[technique](shadow)
    if tostring(light):find "^ms%.light%.directional" then
      light.angular_radius = spread
    else
      -- The model has been resized, and its lamps must light it as before.
      light.intensity, light.radius = light.intensity * scale ^ 2, DISTANCE * math.tan(math.rad(spread))
    end
  end
end

local function add_light()
  local light = scene:add(ms.light[kind] { shadow = not unshadowed and ms.shadow[technique](shadow) })
  light.intensity = inked and 4.6 or daylight and (inside and 6.5 or 5) or has_sky and 2.2 or 3.1
  if daylight and not inked then light.color = { 1, 0.9, 0.76 } end
  if kind == "directional" then
    light.direction, light.angular_radius = -to_light, spread
    return
  end
  local target, distance = middle, DISTANCE
  if inside then target, distance = framing.lamp(scene, shot, to_light) end
  light.position, light.radius = target + to_light * distance, distance * math.tan(math.rad(spread))
  light.intensity = light.intensity * distance ^ 2
  if kind == "spot" then light.target, light.angle, light.softness = target, 32, 0.4 end
end

local function plain_sky(direction)
  local height = math.max(direction.y, 0) ^ 0.5
  return ms.vec3(0.5, 0.53, 0.58) * (1 - height) + ms.vec3(0.2, 0.31, 0.55) * height
end

---The mean light of what the camera sees, which is the best flat stand-in for bounce light.
local function mean_light()
  local WIDTH, HEIGHT, sum = 16, 9, ms.vec3(0)
  local image = ms.renderer { width = WIDTH, height = HEIGHT }:trace(scene, { bounces = 4, samples = 8, cache = false })
  for i = 0, WIDTH * HEIGHT - 1 do
    local r, g, b = image:pixel(i % WIDTH, i // WIDTH)
    sum = sum + ms.vec3(r, g, b)
  end
  return sum / (WIDTH * HEIGHT)
end

-- In daylight the eye is low enough to see the horizon.
local away = daylight and ms.vec3(0.76, 0.36, 1.27) or ms.vec3(0.62, 0.59, 1.29)
local eye = middle + away * (size:length() > 0 and size:length() or 3)
scene.camera = shot and shot.camera or ms.camera { position = eye, target = middle, fov = 38 }
if daylight and not inked then floor.mesh, floor.material = terrace.floor(inside and 4 or 300) end

if #own_lights > 0 then adapt_own_lights() else add_light() end

if has_sky then
  local radiance = daylight and terrace.sky(to_light) or plain_sky
  scene.environment = ms.environment(sky_file == "" and { radiance = radiance } or { file = sky_file })
  scene.environment.background = not inked
elseif not daylight then
  scene.ambient = ms.vec3(0.16, 0.18, 0.22) * (indirect == "none" and 1 or 0.4)
elseif indirect == "none" then
  scene.ambient = mean_light() * 0.5
end
if not has_sky and not inked then scene.background = { 0.36, 0.48, 0.66 } end
if transfer == "prt" then scene.transfer = ms.prt { samples = 1024, variant = variant } end
if indirect == "vpl" then
  scene.indirect = ms.vpl { variant = variant, bounces = daylight and inside and not published and "all" or nil }
elseif indirect == "probes" then
  -- Few enough to fill in a second or two, and not filled again when the model moves.
  scene.indirect = ms.probes(daylight and { count = inside and 4000 or 1500, rays = 192, moving = false } or {})
end
if contact then
  local uniforms = { radius = inside and 0.12 * (shot.eye.y + 0.5) or 0.25, strength = 1.6, turns = 3 }
  scene.passes = ms.pass {
    fragment = "parts/creases.frag",
    reads = "depth",
    writes = "occlusion",
    scale = 0.5,
    uniforms = uniforms,
  }
end

scene.shading = ms.shading[shading] { variant = (shading == "hybrid" or inked) and variant or nil }
if inked then floor.material.color = 1 end
if inked and path == "" then model.material = {} end

if is_mapped then
  -- A picture that is mostly sunlit floor should be brighter than a middle grey.
  local key = floor.visible and not shot and 0.5 or 0.18
  scene.tone_map = ms.tone_map { exposure = "auto", key = key * exposure }
elseif exposure ~= 1 then
  scene.tone_map = ms.tone_map { curve = "none", exposure = exposure }
end

return scene

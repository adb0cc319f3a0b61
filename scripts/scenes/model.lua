-- Shows a model on a floor, with every technique as a parameter. `moonshadow run FILE` opens this for a model file.
local ms = require "moonshadow"
local stage = require "stage"

---A parameter whose default is its first choice.
local function choose(name, choices, help) return ms.param(name, choices[1], { choices = choices, help = help }) end

local variant = choose("variant", { "improved", "published" }, "published does just what each method's paper does")
local kernel = ms.param("kernel", 3, { min = 1, max = 15, step = 1, help = "texels a side that pcf or a blur spans" })

-- The recommended shadow, unless a paper's method or a kernel is asked for: those go with the plain map and "pcf".
local published = variant == "published"
local techniques = { table.unpack(stage.TECHNIQUES) }
table.move({ "projective", "none" }, 1, 2, #techniques + 1, techniques)
local technique = ms.param("technique", published and "map" or "view_dependent", {
  choices = techniques,
  help = "of the shadow",
})
local shadow = {
  size = ms.param("size", 1024, { choices = stage.SIZES, help = "side of the shadow map" }),
  filter = ms.param("filter", (published or kernel ~= 3) and "pcf" or "geometric", {
    choices = stage.FILTERS,
    help = "how the map is looked up",
  }),
  kernel = kernel,
}

local indirect = choose("indirect", { "none", "vpl", "probes" }, "bounce light: from virtual point lights, or probes")
local environment = choose("environment", { "none", "sky" }, "light from all around")
local sky_file = ms.param("sky", "", { help = "an equirectangular HDR image; it turns the sky on" })
local transfer = choose("transfer", { "none", "prt" }, "bakes the sky's soft shadows, and turns the sky on")
local shading = choose("shading", { "phong", "gouraud", "wireframe", "hybrid", "hatching" }, "hybrid turns the sky on")

local kind = choose("light", { "directional", "spot", "point" })
local elevation = ms.param("elevation", 38, { min = 1, max = 90, step = 1, help = "of the light, in degrees" })
local azimuth = ms.param("azimuth", -50, { min = -180, max = 180, step = 1, help = "of the light, in degrees" })
local spread = ms.param("spread", 0, { min = 0, max = 10, step = 0.1, help = "the light's radius, in degrees" })

local path = ms.param("model", "", { help = "a model file to show in place of the built-in one" })
local upright = choose("up", { "y", "z" }, "the axis that points up in the model's file") == "y"

local scene, inked = ms.scene {}, shading == "hatching"
local floor = scene:add {
  mesh = ms.mesh.plane { size = 300 },
  material = { color = inked and 1 or { 0.6, 0.58, 0.55 } },
}

-- A light that has been chosen or moved takes the place of the file's.
local light_is_set = kind ~= "directional" or elevation ~= 38 or azimuth ~= -50

---The file's nodes, with its lights if there is room for them.
---@return ms.Object
local function import()
  local ok, result = pcall(scene.import, scene, path, { lights = not light_is_set })
  if ok then return result end
  if not tostring(result):find("`lights = false`", 1, true) then error(result, 0) end
  io.stderr:write("warning: ", path, " has more lights than a scene may have, so they are left out\n")
  return scene:import(path, { lights = false })
end

local model = path ~= "" and import() or scene:add {
  mesh = stage.teapot():fit(3),
  material = not inked and { color = { 0.72, 0.2, 0.08 }, specular = 0.6, shininess = 60 } or nil,
}
model.rotation = { upright and 0 or -90, 0, 0 }
local size = model.bounds.size
local scale = path == "" and 1 or 3 / math.max(size.x, size.y, size.z, 1e-8)
model.scale, size = scale, size * scale
local box, middle = model.bounds, ms.vec3(0, size.y / 2, 0)
-- A little above the floor, in case the model has a floor of its own.
model.position = { -box.center.x, 0.002 - box.min.y, -box.center.z }
scene.camera = ms.camera {
  position = middle + ms.vec3(0.62, 0.59, 1.29) * (size:length() > 0 and size:length() or 3),
  target = middle,
  fov = 38,
}

---Offers the items of a file by name, and one more choice that stands for none of them.
---@return integer? place of the chosen item
local function choose_item(name, items, none, help)
  if #items == 0 then return nil end
  local choices, places = {}, {}
  for place, item in ipairs(items) do
    local label = item.name or name .. " " .. place
    while places[label] or label == none do label = ("%s (%d)"):format(label, place) end
    choices[place], places[label] = label, place
  end
  choices[#choices + 1] = none
  return places[choose(name, choices, help)]
end

local camera = model.cameras[choose_item("camera", model.cameras, "outside", "one of the file's cameras")]
if camera then
  -- The window turns about the target, so that is put as far away as the model's middle.
  local eye = scene:add { parent = camera.parent, position = camera.position }
  local ahead = scene:add { parent = camera.parent, position = camera.target }
  local reach = (eye.bounds.center - middle):length() / (eye.bounds.center - ahead.bounds.center):length()
  if reach > 1e-6 and reach < 1e6 then camera.target = camera.position + (camera.target - camera.position) * reach end
  scene:remove(eye)
  scene:remove(ahead)
  scene.camera = camera
end

-- A file that brings its own view or lights is a whole scene, and a floor would hide or shade it.
local own_lights = model.lights
floor.visible = not camera and #own_lights == 0

local clip = choose_item("clip", model.clips, "none", "the file's animation to play")
if clip then
  local duration = model.clips[clip].duration
  function scene.update(_, time) model:pose(clip, duration > 0 and time % duration or 0) end
end

local function sky(direction)
  local height = math.max(direction.y, 0) ^ 0.5
  return ms.vec3(0.5, 0.53, 0.58) * (1 - height) + ms.vec3(0.2, 0.31, 0.55) * height
end

local has_sky = environment == "sky" or transfer == "prt" or shading == "hybrid" or sky_file ~= ""
if has_sky then
  scene.environment = ms.environment(sky_file == "" and { radiance = sky } or { file = sky_file })
  scene.environment.background = not inked
end
if transfer == "prt" then scene.transfer = ms.prt { samples = 1024, variant = variant } end
if indirect == "vpl" then scene.indirect = ms.vpl { variant = variant } end
if indirect == "probes" then scene.indirect = ms.probes {} end
scene.shading = ms.shading[shading] { variant = (shading == "hybrid" or inked) and variant or nil }
if not has_sky and not inked then scene.background = { 0.36, 0.48, 0.66 } end
if not has_sky then scene.ambient = ms.vec3(0.16, 0.18, 0.22) * (indirect == "none" and 1 or 0.4) end

shadow.variant = technique ~= "cascaded" and variant or nil

local DISTANCE = 8
for _, light in ipairs(own_lights) do
  light.shadow = technique ~= "none" and ms.shadow[technique](shadow)
  if tostring(light):find "^ms%.light%.directional" then
    light.angular_radius = spread
  else
    -- The model has been resized, and its lamps must light it as before.
    light.intensity, light.radius = light.intensity * scale ^ 2, DISTANCE * math.tan(math.rad(spread))
  end
end
if #own_lights > 0 then
  scene.tone_map = ms.tone_map { exposure = "auto" }
  return scene
end

local tilt, turn = math.rad(elevation), math.rad(azimuth)
local to_light = ms.vec3(math.cos(tilt) * math.sin(turn), math.sin(tilt), math.cos(tilt) * math.cos(turn))
local light = scene:add(ms.light[kind] {})
light.intensity = inked and 4.6 or has_sky and 2.2 or 3.1
if kind == "directional" then
  light.direction, light.angular_radius = -to_light, spread
else
  light.position, light.radius = middle + to_light * DISTANCE, DISTANCE * math.tan(math.rad(spread))
  light.intensity = light.intensity * DISTANCE ^ 2
end
if kind == "spot" then light.target, light.angle, light.softness = middle, 32, 0.4 end

light.shadow = technique ~= "none" and ms.shadow[technique](shadow)

return scene

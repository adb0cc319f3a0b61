-- A courtyard by the sea, with a tour of the five methods on the panel. Edit and save: the window follows.
local ms = require "moonshadow"
local courtyard = require "parts.courtyard"
local seaside = require "parts.seaside"
local stage = require "stage"

local STOPS = {
  {
    name = "courtyard",
    note = "A low sun, its light bounced by probes, and soft shadows where things meet. Choose a stop of the tour.",
    camera = { position = { -1.6, 1.9, 8.2 }, target = { 0.7, 1.75, -0.5 }, fov = 42 },
    shadow = { size = 2048, kernel = 2 },
  },
  {
    name = "shadow map",
    note = "A spot light circles at dusk. Lower the size to see its map's texels, and raise the kernel to blur them.",
    camera = { position = { -2.6, 3.6, 5.6 }, target = { 0.9, 0.7, -0.8 }, fov = 42 },
  },
  {
    name = "view-dependent",
    note = "The map is warped to spend its texels near you. Set the technique to map, and near shadows turn coarse.",
    camera = { position = { -1.9, 1.1, 7.2 }, target = { -1.7, 0.2, 3.4 }, fov = 50 },
    shadow = { technique = "view_dependent", size = 512 },
  },
  {
    name = "bounce light",
    note = "The sky is dark, so the shade has only what the red wall and the floor send it. V shows the VPLs.",
    camera = { position = { 1.2, 1.7, 5.5 }, target = { -1.6, 1.9, -2.5 }, fov = 50 },
  },
  {
    name = "sky light",
    note = "The sky's soft shadows are baked once, yet they follow the sky as it turns. Press 5 to see them alone.",
    camera = { position = { -1.4, 2.9, 5.4 }, target = { 1.4, 1, -1 }, fov = 42 },
  },
  {
    name = "hatching",
    note = "Brightness becomes pen strokes, and so do shadows. Come closer: the strokes keep their width.",
    camera = { position = { -1.6, 2.1, 6.6 }, target = { 0.9, 1.6, -1 }, fov = 42 },
    shadow = { size = 2048 },
  },
}

local names = {}
for i, stop in ipairs(STOPS) do names[i], STOPS[stop.name] = stop.name, stop end
local stop = STOPS[ms.param("tour", names[1], { choices = names })]
ms.param("tour", names[1], { choices = names, note = stop.note, help = "one stop for each method" })

local shadow, technique = stage.shadow(stop.shadow)
-- A map that does not follow the camera draws the buildings once, and after that only the figure.
if technique == "map" and stop.name ~= "view-dependent" then shadow.fit = false end

local TO_SUN = ms.vec3(-0.8, 0.42, -0.4):normalized()
local scene = ms.scene { camera = stop.camera, environment = seaside.sky(TO_SUN) }
scene.tone_map = ms.tone_map { exposure = stop.name == "bounce light" and 1.1 or 0.88 }

local pedestal = courtyard.build(scene)
local model = ms.param("model", "", { help = "a model file to show in place of the built-in one" })
local mesh = (model == "" and stage.teapot(24) or ms.mesh.load(model)):fit(1.5)
local gilt = { color = { 1, 0.58, 0.2 }, metallic = 0.75, roughness = 0.12 }
scene:add { mesh = mesh, position = pedestal, material = model == "" and gilt or nil }
local figure = scene:import("examples/figure.glb", { moving = true })
local body = figure:find "body" --[[@as ms.Object]]
body.material.specular = 0 -- a matte surface is drawn faster

local sun = ms.light.directional { direction = -TO_SUN, color = { 1, 0.72, 0.45 }, intensity = 10, shadow = shadow }
local spot = ms.light.spot { target = pedestal, color = { 1, 0.8, 0.55 }, intensity = 150, angle = 42, softness = 0.4 }
spot.shadow = shadow
scene:add(stop.name == "shadow map" and spot or sun)

if stop.name == "courtyard" or stop.name == "view-dependent" then
  scene.indirect = ms.probes { count = 1500, rays = 96, moving = false }
  scene.passes = ms.pass {
    fragment = "parts/creases.frag",
    reads = "depth",
    writes = "occlusion",
    scale = 0.5,
    uniforms = { radius = 0.3, strength = 2, turns = 1 },
  }
elseif stop.name == "shadow map" then
  scene.environment.color = { 0.3, 0.2, 0.24 }
elseif stop.name == "bounce light" then
  scene.environment.color, scene.indirect = { 0.06, 0.08, 0.16 }, ms.vpl { count = 128, moving_count = 4 }
elseif stop.name == "sky light" then
  scene.transfer, scene.shading = ms.prt { samples = 512, bands = 3 }, ms.shading.hybrid {}
  scene.environment.color, sun.intensity = { 4.6, 2.7, 2.3 }, 1.5
  figure.visible = false -- a bake cannot follow it
else
  scene.shading = ms.shading.hatching { darkness = 1 }
  scene.environment.background, scene.environment.intensity, sun.intensity = false, 1.9, 18
  -- A pen has one ink, so textures would only break up the strokes, and dark leaves would be blots.
  for _, object in ipairs(scene.objects) do
    if object.material.texture then object.material = { color = 0.8 } end
    if object.name == "foliage" then object.material.color = 3.5 end
  end
end

---Walks the figure around the fountain, with its lower foot on the ground.
local function walk(time)
  local angle = 0.38 * time + 0.73
  figure:pose("walk", (time + 0.25) % figure.clips[1].duration)
  figure.position = { pedestal.x + 2.75 * math.cos(angle), 0, pedestal.z + 2.75 * math.sin(angle) }
  figure.rotation = { 0, -math.deg(angle) % 360, 0 }
  figure.position.y = -figure.bounds.min.y
end

function scene:update(time)
  walk(time)
  spot.position = pedestal + ms.vec3(-3.6 * math.cos(0.4 * time + 0.5), 2.8, 3.6 * math.sin(0.4 * time + 0.5))
  if stop.name == "sky light" then scene.environment.rotation.y = 25 * time end
end

return scene

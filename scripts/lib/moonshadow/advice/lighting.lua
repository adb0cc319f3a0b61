-- Finds the light whose shadow is judged, and sees that a model's sun reaches what its views show.
local core = require "moonshadow.core"
local params = require "moonshadow.params"
local ms = core.public

local lighting = {}

-- Where the program may choose another, the share of a view that a light must reach: to be kept, and to count at all.
local WELL_LIT, LEAST_LIT = 0.05, 0.02
local LIGHT_PARAMETERS = { "light", "elevation", "azimuth" }

---@param stage Stage
---@param shot JudgedView
---@param renderer ms.Renderer
---@return number lit the share of the view that the first light reaches
---@return number edges the length of its shadows' edges
local function reach(stage, shot, renderer)
  stage.show(shot)
  local pixels = renderer.width * renderer.height
  local sums = core.image_sums(renderer:trace(stage.scene, { output = "shadow", bounces = 0, samples = 4 }))
  return sums.total / pixels, sums.gradient
end

---@param stage Stage
---@param list JudgedView[]
---@param renderer ms.Renderer
---@param least number
---@return number score that grows with the shadows in the views, and most with those of the first
local function score(stage, list, renderer, least)
  local sum = 0
  for place, shot in ipairs(list) do
    local lit, edges = reach(stage, shot, renderer)
    if lit >= least then sum = sum + math.sqrt(edges) * (place == 1 and 2 or 1) end
    if sum == 0 and shot.chosen then break end
  end
  return sum
end

---The "shadow" output is that of the first light.
---@param scene ms.Scene
---@param light ms.Light
local function put_first(scene, light)
  for _, other in ipairs(scene.lights[1] == light and {} or scene.lights) do
    if other ~= light then
      scene:remove(other)
      scene:add(other)
    end
  end
end

---@param stage Stage
---@param list JudgedView[]
---@param small ms.Renderer
---@param sun ms.DirectionalLight the first light
---@return string? place in words, if it reaches the views from anywhere; it is left there
local function aim_sun(stage, list, small, sun)
  local best, direction, place = 0, ms.vec3(sun.direction), nil
  for _, elevation in ipairs { 75, 60, 45, 25 } do
    for azimuth = -160, 180, 45 do
      local tilt, turn = math.rad(elevation), math.rad(azimuth)
      sun.direction = { -math.cos(tilt) * math.sin(turn), -math.sin(tilt), -math.cos(tilt) * math.cos(turn) }
      local value = score(stage, { table.unpack(list, 1, math.min(#list, 3)) }, small, LEAST_LIT)
      if value > best then
        best, direction = value, ms.vec3(sun.direction)
        place = ("a sun at elevation %d° and azimuth %d°"):format(elevation, azimuth)
      end
    end
  end
  sun.direction = direction
  return place
end

---@param stage Stage
---@param shot JudgedView
---@return ms.Light? lamp under the ceiling, ahead of the camera
local function lamp_for(stage, shot)
  stage.show(shot)
  local _, pose = stage.look(shot.time)
  local below, up = (pose.position + pose.target) / 2, ms.vec3(0, 1, 0)
  local ceiling = core.cast_rays(stage.scene, { below }, { up })[1]
  if not ceiling then return nil end
  return ms.light.point { position = below + up * (0.7 * ceiling.distance), intensity = 12 * ceiling.distance ^ 2 }
end

---Gives a model a light that reaches its views, in the place of those that it has. If there is none, it keeps them.
---@param stage Stage
---@param list JudgedView[]
---@param small ms.Renderer
---@return string? description
local function relight(stage, list, small)
  local scene, old = stage.scene, stage.scene.lights
  local first = old[1] or {}
  local is_sun = core.type(first) == "light.directional"
  for _, light in ipairs(old) do scene:remove(light) end
  local sun = ms.light.directional {}
  if is_sun then sun.intensity, sun.color, sun.angular_radius = first.intensity, first.color, first.angular_radius end
  scene:add(sun)
  local place = aim_sun(stage, list, small, sun)
  local light = place and sun or lamp_for(stage, list[1])
  if light ~= sun then scene:remove(sun) end
  if light and light ~= sun then scene:add(light) end
  if light and old[1] then light.shadow = first.shadow end
  for _, kept in ipairs(light and {} or old) do scene:add(kept) end
  return light and (place or "a lamp under the ceiling")
end

---Puts first the light whose shadow is to be judged.
---@param stage Stage
---@param list JudgedView[]
---@param renderer ms.Renderer
---@param least number
---@return integer? place among the scene's lights of the first that casts a shadow in view
local function find_light(stage, list, renderer, least)
  local lights = stage.scene.lights
  for place, light in ipairs(lights) do
    put_first(stage.scene, light)
    if light.intensity > 0 and score(stage, list, renderer, least) > 0 then return place end
  end
  for i = #lights, 1, -1 do put_first(stage.scene, lights[i]) end
end

---A script's lights are never moved, nor those that --set has placed.
---@param stage Stage
---@param list JudgedView[]
---@param request Question
---@param notes string[]
---@return integer? place among the scene's lights of the one that is now first; nil if no shadow is in view
function lighting.settle(stage, list, request, notes)
  local lights, free = stage.scene.lights, core.is_model(request.path) and list[1] ~= nil
  for _, name in ipairs(LIGHT_PARAMETERS) do free = free and not params.settings[name] end
  if request.goal == "bounce" and not (free and #lights == 1 and core.type(lights[1]) == "light.directional") then
    return 1
  end
  local small = ms.renderer { width = 96, height = math.max(96 * request.size.height // request.size.width, 1) }
  local place = free and find_light(stage, list, small, list[1].inside and WELL_LIT or LEAST_LIT)
  local description = free and not place and relight(stage, list, small)
  if description then
    local form = "The model's light hardly reaches its views, so it is judged under %s."
    notes[#notes + 1] = form:format(description)
  end
  place = place or find_light(stage, list, ms.renderer(request.size), 0)
  if place and #stage.scene.lights > 1 then
    local form = "The advice is for light %d of %d, the first with a shadow in view; the others keep their settings."
    notes[#notes + 1] = form:format(place, #stage.scene.lights)
  end
  return place
end

lighting.reach, lighting.LEAST_LIT = reach, LEAST_LIT

return lighting

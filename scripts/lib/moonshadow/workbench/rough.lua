-- What a rough picture saves on, besides pixels. The window draws one while the user moves, and during long work.
local core = require "moonshadow.core"
local ms = require "moonshadow"
local poses = require "moonshadow.workbench.poses"

local rough = {}

---@class Meter
---@field metered number the exposure when it was last measured
---@field metered_at number
---@field shown number which follows that smoothly
---@field shown_at number

local METER_SECONDS, EASE_SECONDS = 0.5, 0.3
local SMALLEST_MAP = 256
local FOLLOWS_CAMERA = { ["shadow.view_dependent"] = true, ["shadow.cascaded"] = true }

-- Indoors, a sky that nothing blocks would flood a draft, so a flat light stands in. These are after exposure.
local FLAT_LIGHT, FLAT_SKY = 0.35, 0.8
local SKY_RAYS, LEAST_OPEN = 24, 0.4

---Automatic exposure traces rays, so it is measured only now and then.
---@param take Take
---@param renderer ms.Renderer
---@return number
local function eased_exposure(take, renderer)
  local now, meter = core.clock(), take.meter
  if not meter or now > meter.metered_at + METER_SECONDS then
    local metered = math.max(core.exposure(renderer, take.scene), 1e-30)
    meter = meter or { shown = metered, shown_at = now }
    meter.metered, meter.metered_at = metered, core.clock()
  end
  meter.shown = meter.shown * (meter.metered / meter.shown) ^ math.min((now - meter.shown_at) / EASE_SECONDS, 1)
  meter.shown_at, take.meter = now, meter
  return meter.shown
end

---Holds the exposure, and shrinks with the picture those shadow maps that each movement of the camera draws again.
---@param take Take
---@param renderer ms.Renderer
---@param share number
---@param replace fun(thing: any, name: string, value: any) until the frame is drawn
function rough.economise(take, renderer, share, replace)
  local scene, done = take.scene, {}
  if scene.tone_map and scene.tone_map.exposure == "auto" then
    replace(scene.tone_map, "exposure", eased_exposure(take, renderer))
  end
  for _, light in ipairs(scene.lights) do
    local shadow = light.shadow --[[@as table]]
    if FOLLOWS_CAMERA[core.type(shadow)] and not done[shadow] and shadow.size > SMALLEST_MAP then
      done[shadow] = true
      replace(shadow, "size", math.max(math.floor(shadow.size * share), SMALLEST_MAP))
    end
  end
end

---@param take Take
---@return boolean whether most of the sky is hidden from the camera
local function is_indoors(take)
  local up, origins, directions, open = poses.vertical(take:camera()), {}, {}, 0
  local across = ms.vec3(1, 0, 0)
  for i = 1, SKY_RAYS do
    local height, turn = (i - 0.5) / SKY_RAYS, i * math.pi * (3 - math.sqrt(5))
    local outward = across * math.cos(turn) + across:cross(up) * math.sin(turn)
    origins[i], directions[i] = take.view.position, up * height + outward * math.sqrt(1 - height * height)
  end
  for _, hit in ipairs(core.cast_rays(take.scene, origins, directions)) do open = open + (hit and 0 or 1) end
  return open < LEAST_OPEN * SKY_RAYS
end

---Draws the scene without bounce light or a transfer. Call it after `economise`.
---@param take Take
---@param renderer ms.Renderer
function rough.draw_draft(take, renderer)
  if not is_indoors(take) then return core.draw_draft(renderer, take.scene) end
  local exposure = core.exposure(renderer, take.scene)
  core.draw_draft(renderer, take.scene, FLAT_LIGHT / exposure, FLAT_SKY / exposure)
end

return rough

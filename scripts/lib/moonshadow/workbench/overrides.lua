-- What the user has changed in the window that is no parameter: the camera, the sun and the exposure.
-- They stand in for the script's own while a frame is drawn, and the script never sees them.
local data = require "moonshadow.data"
local ms = require "moonshadow"
local poses = require "moonshadow.workbench.poses"
local sun = require "moonshadow.workbench.sun"

local overrides = {}

---@class Overrides
---@field pose? Pose
---@field sun? Angles
---@field exposure? number

---@param take Take before its first update
---@return table<string, string> signatures by override, which change when the script's own value is edited
function overrides.signatures(take)
  local scene = take.scene
  return {
    pose = data.encode(poses.of_camera(scene.camera)),
    sun = data.encode(take.sun),
    exposure = data.encode(scene.tone_map and scene.tone_map.exposure),
  }
end

---Puts the overrides into the take's scene until the result is closed. A frame that interrupts another may do so again.
---@param take Take
---@param wanted Overrides
---@return { replace: fun(thing: any, name: string, value: any) } loan by which more can be changed for that long
function overrides.lend(take, wanted)
  local scene, undo = take.scene, {}
  local function replace(thing, name, value)
    local old = thing[name]
    undo[#undo + 1] = { thing, name, name == "direction" and ms.vec3(old) or old }
    thing[name] = value
  end
  local own = take:camera()
  replace(take, "own_camera", own)
  replace(scene, "camera", wanted.pose and poses.camera(wanted.pose, own) or own)
  local light = wanted.sun and scene.lights[take.sun_index]
  if light then
    replace(light, "parent", nil)
    replace(light, "direction", sun.direction(take, wanted.sun))
  end
  if wanted.exposure and scene.tone_map then replace(scene.tone_map, "exposure", wanted.exposure) end
  return setmetatable({ replace = replace }, {
    __close = function()
      for i = #undo, 1, -1 do undo[i][1][undo[i][2]] = undo[i][3] end
    end,
  })
end

return overrides

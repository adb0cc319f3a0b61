-- Sets a scene up to be judged: its views, its light and the slot that is to be filled.
local core = require "moonshadow.core"
local goals = require "moonshadow.advice.goals"
local lighting = require "moonshadow.advice.lighting"
local params = require "moonshadow.params"
local scripts = require "moonshadow.scripts"
local settings = require "moonshadow.advice.settings"
local shots = require "moonshadow.advice.shots"
local ms = core.public

local subject = {}

---@class Question
---@field path string of a script or model
---@field goal string a key of the goals
---@field size { width: integer, height: integer }
---@field views? string[]

---@class Subject
---@field goal Goal
---@field stage Stage
---@field shots JudgedView[] none if there is nothing to judge
---@field output string that is scored
---@field size { width: integer, height: integer } at which frames are timed
---@field scored_size { width: integer, height: integer }
---@field flicker_size { width: integer, height: integer }
---@field slot string as a script would name it
---@field own any the technique that the scene has there
---@field own_expression string
---@field use fun(technique: any)
---@field moves boolean whether anything but the camera does
---@field notes string[]

local MOST_CHOSEN = 3
local GLANCE = 5000 -- pixels of a trace that only asks whether there is anything to judge
local FLICKERED = 320 * 180 -- the most pixels in which a shadow's flicker is measured
local MOST_PATH_TRACED, REDUCED = 20000, 160 * 90 -- pixels: a larger picture's bounce light is scored at the second

---@param size { width: integer, height: integer }
---@param pixels number
---@return { width: integer, height: integer }
local function shrunk(size, pixels)
  local factor = math.min(math.sqrt(pixels / (size.width * size.height)), 1)
  local function side(length) return math.max(math.floor(length * factor + 0.5), 1) end
  return { width = side(size.width), height = side(size.height) }
end

---@param self Subject
---@param shot JudgedView
---@return boolean
local function shows_anything(self, shot)
  if self.output == "shadow" then
    local lit, edges = lighting.reach(self.stage, shot, ms.renderer(shrunk(self.size, GLANCE)))
    if shot.chosen then return edges > 0 and lit >= lighting.LEAST_LIT end
    return edges > 0 or select(2, lighting.reach(self.stage, shot, ms.renderer(self.size))) > 0
  end
  self.stage.show(shot)
  local fields = { output = self.output, bounces = "all", samples = 8, cache = false }
  return core.image_sums(ms.renderer(shrunk(self.size, GLANCE)):trace(self.stage.scene, fields)).total > 0
end

---@param self Subject
---@param list JudgedView[]
---@return JudgedView[] kept, string[] dropped the names of the user's views that have nothing to judge
local function useful_shots(self, list)
  local kept, dropped = {}, {}
  for _, shot in ipairs(list) do
    if shot.chosen and #kept >= MOST_CHOSEN then break end
    if shows_anything(self, shot) then
      kept[#kept + 1] = shot
    elseif not shot.chosen then
      dropped[#dropped + 1] = shot.name
    end
  end
  return kept, dropped
end

---@param self Subject
---@param list JudgedView[]
local function choose_shots(self, list)
  local notes, has_sky = self.notes, self.stage.scene.environment ~= nil
  local dropped
  self.shots, dropped = useful_shots(self, list)
  if self.output == "indirect" and has_sky and not self.shots[1] and not self.stage.scene.transfer then
    self.output, notes[#notes + 1] = "environment", "No lamp's light bounces in view, so the sky's is judged."
    self.shots, dropped = useful_shots(self, list)
  elseif self.output == "indirect" and has_sky then
    notes[#notes + 1] = "The error is that of the light that lamps and emitters bounce; the sky's light is not scored."
  end
  if dropped[1] and self.shots[1] then
    notes[#notes + 1] = ("No %s is in view, so left out: %s."):format(self.goal.noun, table.concat(dropped, ", "))
  end
  for _, shot in ipairs(self.shots) do shots.add_drift(self.stage, shot) end
end

---@param request Question
---@return Subject
function subject.load(request)
  -- A model's plain look has nothing in a frame but the techniques that are being judged.
  local plain = core.is_model(request.path) and not params.settings.look and "plain" or nil
  local scene = scripts.start_scene(request.path, { values = { look = plain }, list = {} })
  local goal, notes = goals[request.goal], {}
  local stage, is_shadow = shots.stage(scene), request.goal == "shadows"
  local list = shots.gather(stage, request.path, request.views, notes)
  local place = lighting.settle(stage, list, request, notes)
  stage.look(0)
  local holder, field = is_shadow and (scene.lights[1] or {}) or scene, is_shadow and "shadow" or "indirect"
  local pixels = request.size.width * request.size.height
  local self = {
    goal = goal,
    stage = stage,
    shots = {},
    output = goal.output,
    size = request.size,
    scored_size = shrunk(request.size, (is_shadow or pixels <= MOST_PATH_TRACED) and pixels or REDUCED),
    flicker_size = shrunk(request.size, is_shadow and FLICKERED or REDUCED),
    slot = is_shadow and ("scene.lights[%d].shadow"):format(place or 1) or "scene.indirect",
    own = holder[field],
    moves = shots.world_moves(stage),
    notes = notes,
  }
  self.own_expression = settings.expression(goal, self.own, self.slot)
  function self.use(technique)
    if is_shadow then technique = technique or false end
    function stage.fill() holder[field] = technique end
    stage.fill()
  end
  if place or not is_shadow then choose_shots(self, list) end
  return self
end

return subject

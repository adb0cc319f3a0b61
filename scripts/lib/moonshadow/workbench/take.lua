-- A take is the script run with one set of values, and its latest picture. A wipe shows two.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local ms = require "moonshadow"
local overrides = require "moonshadow.workbench.overrides"
local rough = require "moonshadow.workbench.rough"
local scripts = require "moonshadow.scripts"

---@class Take
---@field scene ms.Scene
---@field renderer ms.Renderer
---@field params Param[]
---@field signatures table<string, string> see overrides.signatures
---@field own_camera? ms.Camera the script's, while the scene has the user's
---@field sun? ms.Vec3 the direction of the script's first directional light
---@field sun_index? integer the place of that light among the scene's
---@field is_pinned? boolean it is the other side of the wipe
---@field places? Viewpoint[] once they have been asked for
---@field view table see core.survey
---@field look string changes whenever the picture would
---@field picture userdata
---@field image? ms.Image the same in floats, if that was asked for
---@field drawn Drawn
---@field stats ms.Stats
---@field seconds number that the picture took
---@field samples? integer drawn so far, while a smoother picture is to come
---@field wants_more? boolean the picture is rough, and a better one has not been tried
---@field meter? Meter of the rough pictures since the last whole one
---@field touches integer counts the calls into the script
local Take = {}
Take.__index = Take

---Samples a side of a smooth picture.
Take.SMOOTH = 2

---@class Shot: Overrides what is asked of a take
---@field width integer
---@field height integer
---@field output string
---@field antialias integer
---@field smooth boolean a picture drawn without anti-aliasing is to gain it later
---@field exact boolean it needs `image`
---@field share number of the width and height at which to draw; below 1 while the user moves
---@field drafter? ms.Renderer if given, it draws a draft, without bounce light or a transfer

---@class Drawn how a picture was made
---@field renderer ms.Renderer
---@field width integer
---@field height integer
---@field draft boolean
---@field rough boolean it is a draft or is smaller than the window, so a better one is to come

---@param shot Shot
---@return boolean
local function is_rough(shot)
  return shot.drafter ~= nil or shot.share < 1
end

---@param path string
---@param values table<string, any>
---@param renderer? ms.Renderer with caches worth keeping
---@return Take
function Take.new(path, values, renderer)
  local scope = { values = data.decode(data.encode(values)), list = {}, lenient = true }
  local scene = scripts.start_scene(path, scope)
  local take = { scene = scene, renderer = renderer or ms.renderer {}, params = scope.list, touches = 0 }
  take.sun, take.sun_index = core.sun(scene)
  take.signatures = overrides.signatures(take)
  return setmetatable(take, Take)
end

---@return ms.Camera the script's own
function Take:camera()
  return self.own_camera or self.scene.camera
end

---@return boolean whether a draft would leave anything out
function Take:has_long_work()
  return self.scene.indirect ~= nil or self.scene.transfer ~= nil
end

---@return boolean whether the scene has parts whose changes core.survey cannot see: Lua functions and uniforms
function Take:is_opaque()
  local scene = self.scene
  for _, light in ipairs(scene.lights) do
    if core.type(light.shadow) == "shadow.custom" then return true end
  end
  return core.type(scene.shading) == "shading.custom" or (scene.environment and scene.environment.radiance) ~= nil
end

---@param time number
function Take:advance(time)
  if time == self.time then return end
  self.time, self.touches = time, self.touches + 1
  core.advance(self.renderer, self.scene, time)
end

---@param shot Shot
---@return boolean changed since the last look
function Take:survey(shot)
  if not self.own_camera then self.sun, self.sun_index = core.sun(self.scene) end
  local _ <close> = overrides.lend(self, shot)
  self.renderer.width, self.renderer.height = shot.width, shot.height
  -- Reading a slot fills it with its default, so that must come before the survey, or the next would see a change.
  local touches = self:is_opaque() and self.touches or 0
  local before, hash = self.look
  hash, self.view = core.survey(self.renderer, self.scene)
  self.look = table.concat({ hash, shot.width, shot.height, shot.output, touches, shot.exposure }, " ")
  return self.look ~= before
end

---@param shot Shot
---@return table view of the script's own camera; see core.survey
function Take:own_view(shot)
  local _ <close> = overrides.lend(self, {})
  self.renderer.width, self.renderer.height = shot.width, shot.height
  return (select(2, core.survey(self.renderer, self.scene)))
end

---@param shot Shot
---@param antialias integer
---@return ms.Image? image if the picture is not simply the renderer's own
function Take:render(shot, antialias)
  local loan <close> = overrides.lend(self, shot)
  local renderer = shot.drafter or self.renderer
  renderer.width, renderer.height = math.ceil(shot.width * shot.share), math.ceil(shot.height * shot.share)
  renderer.antialias = antialias
  if is_rough(shot) then rough.economise(self, renderer, shot.share, loan.replace) else self.meter = nil end
  if shot.drafter then return rough.draw_draft(self, renderer) end
  if shot.exact or shot.output ~= "color" then return renderer:render(self.scene, { output = shot.output }) end
  core.draw_to_show(renderer, self.scene)
end

---@param renderer ms.Renderer
---@param image? ms.Image
function Take:keep_picture(renderer, image)
  local picture = core.picture(image or renderer)
  core.picture_free(self.picture)
  self.picture, self.image = picture, image
end

---Draws, unless the picture is as asked already, or has been tried.
---@param shot Shot
---@return boolean drawn
function Take:draw(shot)
  local look, renderer, hasty = self.look, shot.drafter or self.renderer, is_rough(shot)
  local order = ("%s %s %s"):format(look, shot.exact, shot.smooth)
  if order == self.order and (hasty or not self.wants_more) and self.picture then return false end
  self.order, self.samples, self.wants_more = order, nil, nil
  local started = core.clock()
  local image = self:render(shot, shot.antialias)
  -- The user may have moved on during long work, and then the draft of the new view is the better picture.
  self.wants_more = hasty or self.look ~= look
  if self.look ~= look and self.picture then return false end
  self:keep_picture(renderer, image)
  self.order, self.stats, self.seconds = order, renderer.stats, core.clock() - started
  self.width, self.height, self.antialias = shot.width, shot.height, shot.antialias
  local width, height = math.ceil(shot.width * shot.share), math.ceil(shot.height * shot.share)
  self.drawn = { renderer = renderer, width = width, height = height, draft = shot.drafter ~= nil, rough = hasty }
  self.samples = not hasty and shot.smooth and shot.antialias == 1 and 0 or nil
  return true
end

---Draws one more sample of an anti-aliased picture, so that a slow scene never keeps the user waiting for them all.
---@param shot Shot
---@return boolean drawn whether that was the last, and the picture is now smooth
function Take:smooth(shot)
  local sample = self.samples + 1
  self.samples = nil
  core.only_sample(self.renderer, sample)
  local _ <close> = setmetatable({}, { __close = function() core.only_sample(self.renderer, 0) end })
  local image = self:render(shot, Take.SMOOTH)
  -- The first frame's times may include compiling shaders, so a pass that does the same work again may lower them.
  for _, pass in ipairs(self.renderer.stats.passes) do
    for _, first in ipairs(pass.triangles > 0 and self.stats.passes or {}) do
      if first.name == pass.name and first.triangles == pass.triangles then first.ms = math.min(first.ms, pass.ms) end
    end
  end
  if sample < Take.SMOOTH ^ 2 then self.samples = sample else self:keep_picture(self.renderer, image) end
  return not self.samples
end

return Take

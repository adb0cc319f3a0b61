-- A take is the script run with one set of values, and its latest picture. A wipe shows two.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local ms = require "moonshadow"
local orbit = require "moonshadow.workbench.orbit"
local scripts = require "moonshadow.scripts"

---@class Take
---@field scene ms.Scene
---@field renderer ms.Renderer
---@field params Param[]
---@field camera string the signature of the script's own
---@field view table see core.survey
---@field look string changes whenever the picture would
---@field picture userdata
---@field image? ms.Image the same in floats, if that was asked for
---@field stats ms.Stats
---@field seconds number that the picture took
---@field samples? integer drawn so far, while a smoother picture is to come
---@field touches integer counts the calls into the script
local Take = {}
Take.__index = Take

---Samples a side of a smooth picture.
Take.SMOOTH = 2

---@class Shot what is asked of a take
---@field width integer
---@field height integer
---@field output string
---@field pose? Pose
---@field antialias integer
---@field smooth boolean a picture drawn without anti-aliasing is to gain it later
---@field exact boolean it needs `image`

---@param path string
---@param values table<string, any>
---@param renderer? ms.Renderer with caches worth keeping
---@return Take
function Take.new(path, values, renderer)
  local scope = { values = data.decode(data.encode(values)), list = {}, lenient = true }
  local scene = scripts.start_scene(path, scope)
  local take = { scene = scene, renderer = renderer or ms.renderer {}, params = scope.list, touches = 0 }
  take.camera = orbit.signature(scene.camera)
  return setmetatable(take, Take)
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
  local _ <close> = orbit.lend(self.scene, shot.pose)
  self.renderer.width, self.renderer.height = shot.width, shot.height
  -- Reading a slot fills it with its default, so that must come before the survey, or the next would see a change.
  local touches = self:is_opaque() and self.touches or 0
  local before, hash = self.look
  hash, self.view = core.survey(self.renderer, self.scene)
  self.look = table.concat({ hash, shot.width, shot.height, shot.output, touches }, " ")
  return self.look ~= before
end

---@param shot Shot
---@param antialias integer
---@return ms.Image? image if the picture is not simply the renderer's own
function Take:render(shot, antialias)
  local _ <close> = orbit.lend(self.scene, shot.pose)
  self.renderer.antialias = antialias
  if shot.exact or shot.output ~= "color" then return self.renderer:render(self.scene, { output = shot.output }) end
  core.draw_to_show(self.renderer, self.scene)
end

---@param image? ms.Image
function Take:keep_picture(image)
  local picture = core.picture(image or self.renderer)
  core.picture_free(self.picture)
  self.picture, self.image = picture, image
end

---Draws, unless the picture is as asked already, or has been tried.
---@param shot Shot
---@return boolean drawn
function Take:draw(shot)
  local order = ("%s %s %s"):format(self.look, shot.exact, shot.smooth)
  if order == self.order then return false end
  self.order, self.samples = order, nil
  local started = core.clock()
  self:keep_picture(self:render(shot, shot.antialias))
  self.stats, self.seconds = self.renderer.stats, core.clock() - started
  self.width, self.height, self.antialias = shot.width, shot.height, shot.antialias
  self.samples = shot.smooth and shot.antialias == 1 and 0 or nil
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
  if sample < Take.SMOOTH ^ 2 then self.samples = sample else self:keep_picture(image) end
  return not self.samples
end

return Take

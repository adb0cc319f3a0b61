-- The ray-traced twin of a take's picture. It is traced a few rows at a time, between the window's events.
local core = require "moonshadow.core"
local ms = require "moonshadow"
local overrides = require "moonshadow.workbench.overrides"

---@class Truth
---@field take Take
---@field look string of the take, when this was begun
---@field film? userdata
---@field image? ms.Image
---@field exact? boolean no random number matters
---@field samples integer in each pixel, from the passes that are complete
---@field row integer where the present pass has got to
---@field done? boolean
---@field picture? userdata
---@field shown_rows integer of the picture that hold anything
---@field errors? ms.Comparison
---@field map? userdata the picture of the errors
local Truth = {}
Truth.__index = Truth

local GOOD_NOISE, LEAST_SAMPLES, MOST_SAMPLES = 0.01, 64, 16384
local FIRST_PASS, MOST_A_PASS, SLICE_SECONDS, SHOW_SECONDS = 4, 16, 0.05, 0.25

---@param output string
---@return boolean whether the tracer can give it
function Truth.exists(output)
  return (pcall(core.options, "renderer:trace", { output = output }))
end

---@param take Take
---@return Truth
function Truth.new(take)
  local truth = { take = take, look = take.look, samples = 0, row = 0, shown_rows = 0, rays = 16 * take.width }
  truth.next_show = core.clock() + SHOW_SECONDS
  return setmetatable(truth, Truth)
end

function Truth:free()
  core.picture_free(self.picture)
  core.picture_free(self.map)
end

function Truth:show()
  self.image = core.film_image(self.film, self.take.scene)
  core.picture_free(self.picture)
  self.picture, self.next_show = core.picture(self.image), core.clock() + SHOW_SECONDS
  self.shown_rows = self.samples > 0 and self.image.height or self.row
end

---@param samples integer
function Truth:end_pass(samples)
  self.samples, self.row = self.samples + samples, 0
  self:show()
  local quiet = self.samples >= LEAST_SAMPLES and self.image.noise < GOOD_NOISE
  self.done = self.exact or quiet or self.samples >= MOST_SAMPLES
  self.errors = ms.compare(self.take.image, self.image)
  core.picture_free(self.map)
  self.map = core.picture(self.errors.map)
end

---@param shot Shot
---@return boolean news whether there is more to show
function Truth:refine(shot)
  if self.done then return false end
  self.film = self.film or core.film(shot.width, shot.height)
  local _ <close> = overrides.lend(self.take, shot)
  local samples = math.max(FIRST_PASS, math.min(self.samples, MOST_A_PASS))
  local rows = math.max(1, math.min(math.floor(self.rays / (samples * shot.width)), shot.height - self.row))
  local started, request = core.clock(), { output = shot.output, samples = samples, bounces = "all" }
  self.done = true -- unless it succeeds
  self.exact = not core.film_trace(self.film, self.take.scene, request, self.row, rows)
  local seconds = math.max(core.clock() - started, 1e-6)
  -- However long the set-up of a band takes, the band is worth some rows.
  self.rays = math.max(rows * samples * shot.width * math.min(SLICE_SECONDS / seconds, 2), 4 * shot.width)
  self.row, self.done = self.row + rows, false
  if self.row == shot.height then self:end_pass(samples) end
  local partly = self.samples == 0 and core.clock() > self.next_show
  if partly then self:show() end
  return partly or self.row == 0
end

---Where a figure is undefined, or would be a perfect score of nothing, words take its place.
---@param errors ms.Comparison
---@return string
local function figures(errors)
  local black = errors.relative ~= errors.relative
  if errors.mae ~= errors.mae or (black and errors.mae == 0) then return (errors.warnings[1]:gsub("[,:] ", "%0\n")) end
  return ("error %.3f%%  %s\n%s  SSIM %.4f"):format(
    100 * errors.mae,
    black and "the reference is black" or ("relative %.2f%%"):format(100 * errors.relative),
    errors.mae == 0 and "identical" or ("PSNR %.1f dB"):format(errors.psnr),
    errors.ssim)
end

---@return string
function Truth:caption()
  if not self.errors then return "tracing…" end
  local state = self.exact and "exact"
    or ("all bounces, %d paths a pixel\nnoise %.1f%%"):format(self.samples, 100 * self.image.noise)
  return ("ray-traced, %s\n%s"):format(state, figures(self.errors))
end

return Truth

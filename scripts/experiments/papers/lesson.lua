-- The WebGPU lesson "5.1 Shadow Mapping", which has six pictures and no numbers.
local lab = require "papers.lab"
local ms = require "moonshadow"

local SHADOW = { output = "shadow" }
local TIME = 5 -- the light is then to the left, and the camera sees both sides of the teapot

---@param parameters? table<string, any>
---@return { picture: ms.Image, shadow: ms.Image, truth: ms.Image, error: number, scene: ms.Scene, map: ms.Image }
local function drawn(parameters)
  local scene, renderer = lab.scene("lesson", parameters), lab.renderer()
  scene.camera = ms.camera { position = { 0.5, 4, 8.5 }, target = { 0.6, 1.2, 0 }, fov = 32 }
  local result = { scene = scene, picture = renderer:render(scene, { time = TIME }), map = renderer:shadow_map() }
  result.shadow, result.truth = renderer:render(scene, SHADOW), renderer:trace(scene, SHADOW)
  result.error = ms.compare(result.shadow, result.truth).mae
  return result
end

local function spot_and_shadow()
  local lesson, renderer = drawn(), lab.renderer()
  lesson.scene.ambient = 0
  local traced = renderer:trace(lesson.scene)
  lesson.scene.lights[1].shadow = false
  local row = { images = { renderer:render(lesson.scene), lesson.picture, traced } }
  local figure = { columns = { "The spot light", "With its shadow map", "Ray traced" }, rows = { row } }
  local function mostly_lit(x, y) return lesson.shadow:pixel(x, y) > 0.5 and 1 or 0 end
  local wrong = ms.compare(lab.image(mostly_lit), lesson.truth).mae
  return ("%.2f%% of the scored pixels are on the wrong side."):format(100 * wrong), wrong < 0.02, figure
end

local function bias_suffices()
  local lesson = drawn()
  lesson.scene.lights[1].shadow = ms.shadow.map { kernel = 5 }
  local automatic = ms.compare(lab.renderer():render(lesson.scene, SHADOW), lesson.truth).mae
  local MEASURED = "The shadow error is %.2f%%, and %.2f%% in the improved variant, whose bias follows the slope."
  return MEASURED:format(100 * lesson.error, 100 * automatic), lesson.error < 2 * automatic
end

local function map()
  local image = drawn().map
  local middle = image.width // 2
  local teapot, floor = image:pixel(middle, middle), image:pixel(image.width // 16, middle)
  local MEASURED = "On a scale from 0 at the nearest texel to 0.9 at the farthest, the teapot in the middle is %.2f, "
    .. "and the floor beside it %.2f."
  return MEASURED:format(teapot, floor), teapot < floor, { rows = { { images = { image } } }, width = 240 }
end

---@param parameters table<string, any>
---@param name string
---@return table lesson, table changed, ms.FigureFields figure with insets where the two differ most
local function ablation(parameters, name)
  local lesson, changed = drawn(), drawn(parameters)
  local row = { images = { changed.picture }, reference = lesson.picture, insets = { {}, {} } }
  local figure = { columns = { name, "The lesson" }, rows = { row }, errors = "flip", scores = {} }
  figure.legend = "Difference from the lesson, by FLIP"
  return lesson, changed, figure
end

local function no_offset()
  local lesson, changed, figure = ablation({ back_face_offset = false }, "Without the offset of back faces")
  local share = lab.mean(function(x, y)
    return changed.picture:pixel(x, y) > lesson.picture:pixel(x, y) + 0.002 and 1 or 0
  end)
  return ("Light leaks into %.2f%% of the picture's pixels."):format(100 * share), share > 0.001, figure
end

local function one_tap()
  local lesson, changed, figure = ablation({ kernel = 1 }, "With one tap")
  -- The size of a step from one pixel to the next, in a mean that is weighted by that size.
  local function typical_step(image)
    local function mean(power)
      return lab.mean(function(x, y) return y > 0 and math.abs(image:pixel(x, y) - image:pixel(x, y - 1)) ^ power end)
    end
    return mean(2) / mean(1)
  end
  local smooth, jagged = typical_step(lesson.shadow), typical_step(changed.shadow)
  local MEASURED = "At an edge, the light's visibility steps by %.2f from pixel to pixel, where 5 x 5 taps give %.2f."
  return MEASURED:format(jagged, smooth), jagged > 1.25 * smooth, figure
end

local function no_bias()
  local lesson, changed, figure = ablation({ depth_bias = false }, "Without the bias")
  local MEASURED = "The shadow error grows from %.2f%% to %.1f%%."
  return MEASURED:format(100 * lesson.error, 100 * changed.error), changed.error > 2 * lesson.error, figure
end

---@type Claim[]|{ title: string }
return {
  title = "The lesson",
  {
    item = "the spot light and the result",
    claim = "A depth map from the spot light gives the teapot a hard shadow.",
    criterion = "Under 2% of the pixels are mostly lit where the ray tracer has shadow, or the reverse.",
    run = spot_and_shadow,
  },
  {
    item = "the picture of the map",
    claim = "The map holds the depth of the surface nearest to the light.",
    criterion = "The teapot is darker in it than the floor beside it.",
    run = map,
  },
  {
    item = "the bias",
    claim = "A bias of 0.0003 keeps a surface from shadowing itself.",
    criterion = "The shadow error is under twice that of the improved variant.",
    run = bias_suffices,
  },
  {
    item = "without the offset",
    claim = "Without the offset of back faces, bands of light appear on them.",
    criterion = "Over 0.1% of the pixels grow brighter.",
    run = no_offset,
  },
  {
    item = "with one tap",
    claim = "With one tap in place of 5 x 5, the shadow's edges are jagged.",
    criterion = "The step from one pixel to the next at an edge grows by a quarter or more.",
    run = one_tap,
  },
  {
    item = "without the bias",
    claim = "Without the bias of 0.0003, surfaces shadow themselves.",
    criterion = "The shadow error at least doubles.",
    run = no_bias,
  },
}

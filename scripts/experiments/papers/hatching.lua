-- Kim and Kim, "Shadow Techniques in Real-time Hatching Rendering", which has pictures and no numbers.
local lab = require "papers.lab"
local ms = require "moonshadow"

local SHADOW = { output = "shadow" }

---@param shadow string
---@param size? integer
---@return ms.Scene scene whose first object is the ground
local function craft(shadow, size)
  return lab.scene("craft", { variant = "published", shadow = shadow, darkness = 0.7, size = size })
end

---@param scene ms.Scene
---@param on_ground boolean whether only the ground receives shadows, or only the craft
---@return ms.Image
local function traced_shadow(scene, on_ground)
  for i, object in ipairs(scene.objects) do object.receives_shadow = (i == 1) == on_ground end
  return lab.renderer():trace(scene, SHADOW)
end

local function projected_texture()
  local scene, renderer = craft "flat", lab.renderer()
  local hatched, texture = renderer:render(scene), renderer:shadow_map()
  scene.shading = ms.shading.phong {}
  local plain = renderer:render(scene)
  local wrong = ms.compare(renderer:render(scene, SHADOW), traced_shadow(scene, true)).mae
  local columns = { "The texture", "Projected onto the hills", "Under hatching" }
  local figure = { columns = columns, rows = { { images = { texture, plain, hatched } } } }
  return ("The error of the shadow on the ground is %.2f%%."):format(100 * wrong), wrong < 0.01, figure
end

local function strokes_and_flat()
  local renderer, images, shares = lab.renderer(), {}, {}
  for i, style in ipairs { "strokes", "flat" } do
    local scene = craft(style)
    local shadow = renderer:render(scene, SHADOW)
    images[i] = renderer:render(scene)
    -- The craft are in the upper half of the picture, and their shadows in the lower.
    shares[i] = lab.mean(function(x, y)
      return y > lab.height / 2 and shadow:pixel(x, y) == 0 and (images[i]:pixel(x, y) > 0.5 and 1 or 0)
    end)
  end
  local row = { images = images, insets = { lab.inset(0.14, 0.6, 0.32) } }
  local MEASURED = "Light paper shows in %.0f%% of the stroke shadow, and in %.0f%% of the flat one."
  local figure = { columns = { "A shadow of strokes", "A flat shadow" }, rows = { row } }
  return MEASURED:format(100 * shares[1], 100 * shares[2]), shares[1] > 0.05 and shares[2] == 0, figure
end

local function no_self_shadow()
  local scene = craft "strokes"
  local shadow, truth = lab.renderer():render(scene, SHADOW), traced_shadow(scene, false)
  scene.lights[1].shadow = false
  local facing = lab.renderer():render(scene, SHADOW)
  local found = lab.mean(function(x, y)
    return facing:pixel(x, y) == 1 and truth:pixel(x, y) == 0 and 1 - shadow:pixel(x, y)
  end)
  return ("It draws %.0f%% of the shadow that the craft cast on themselves."):format(100 * found), found < 0.05
end

local function ragged_edges()
  local scene, renderer = craft("flat", 64), lab.renderer()
  local filtered, picture = renderer:render(scene, SHADOW), renderer:render(scene)
  local truth = traced_shadow(scene, true)
  local function edge_error(is_shadow)
    local function pixel(x, y) return is_shadow(filtered:pixel(x, y)) and 0 or 1 end
    return ms.compare(lab.image(pixel), truth).edge
  end
  local exact = edge_error(function(light) return light == 0 end)
  local halfway = edge_error(function(light) return light < 0.5 end)
  local MEASURED = "With a texture of 64 x 64, edges are off by %.2f pixels; a test for half white would give %.2f."
  local figure = { rows = { { images = { picture }, insets = { lab.inset(0.14, 0.6, 0.32) } } }, width = 240 }
  return MEASURED:format(exact, halfway), exact > 1.25 * halfway, figure
end

---@type Claim[]|{ title: string }
return {
  title = "Kim and Kim",
  {
    item = "figure 2",
    claim = "A projected black-and-white texture lays the craft's shadow on uneven ground.",
    criterion = "The error of the shadow on the ground is under 1%.",
    run = projected_texture,
  },
  {
    item = "figure 3",
    claim = "A shadow of strokes looks drawn, where the plain projected shadow is one flat tone.",
    criterion = "Light paper shows in over 5% of the first, and nowhere in the second.",
    run = strokes_and_flat,
  },
  {
    item = "first fault in the conclusion",
    claim = "The projected texture cannot draw an object's shadow on itself.",
    criterion = "It draws under 5% of that shadow.",
    run = no_self_shadow,
  },
  {
    item = "second fault in the conclusion",
    claim = "Testing the texture for pure white leaves awkward edges when it is enlarged.",
    criterion = "The edges are off by 1.25 times as many pixels as with a test for half white.",
    run = ragged_edges,
  },
}

-- The pictures of docs/hatching.md. Run it from the top of the checkout.
local ms = require "moonshadow"

---A drawing needs few colours, and a PNG with a palette is a sixth of the size.
---@param name string
---@param picture ms.Image|ms.Figure
local function save(name, picture)
  local path = "docs/pictures/" .. name .. ".png"
  picture:save("../../" .. path)
  assert(os.execute(("convert %s +dither -colors 16 -strip %s"):format(path, path)))
end

local function draw(name, parameters, width, height)
  local scene = ms.load_scene("scenes/" .. name .. ".lua", parameters)
  return ms.renderer { width = width, height = height, antialias = 2 }:render(scene)
end

save("still_life", draw("still_life", {}, 1600, 900))

local craft = {
  { label = "Published", images = { draw("craft", { variant = "published" }, 1000, 500) } },
  { label = "Improved", images = { draw("craft", {}, 1000, 500) } },
}
save("hatching_craft", ms.figure { rows = craft, font_size = 9 })

local columns, rows = {}, {}
for i, preset in ipairs { "pen", "pencil" } do
  rows[i] = { label = ('preset = "%s"'):format(preset), images = {} }
  for tone = 1, 6 do
    columns[tone], rows[i].images[tone] = "Tone " .. tone, ms.tam { preset = preset }:image(tone):crop(0, 0, 160, 160)
  end
end
save("hatching_tones", ms.figure { columns = columns, rows = rows })

-- The pictures of docs/hatching.md and the top of the README. Run it from the top of the checkout.
local ms = require "moonshadow"

local INK, PAPER, STEPS = { 13, 13, 20 }, { 255, 254, 251 }, 15

---@return string deflated, integer crc
local function gzip(bytes)
  local path = os.tmpname()
  local file = assert(io.open(path, "wb"))
  assert(file:write(bytes) and file:close())
  local pipe = assert(io.popen(("gzip -9n <'%s'"):format(path)))
  local packed = pipe:read "a"
  os.remove(path)
  assert(pipe:close(), "gzip failed")
  return packed:sub(11, -9), (("<I4"):unpack(packed, #packed - 7))
end

local function chunk(kind, bytes)
  return (">I4"):pack(#bytes) .. kind .. bytes .. (">I4"):pack(select(2, gzip(kind .. bytes)))
end

-- Writes a PNG with a palette of 16 steps from ink to paper: a sixth of the size that image:save gives a drawing.
local function save(name, width, height, pixel)
  local function step(x, y) return math.floor(math.min(pixel(x, y), 1) ^ (1 / 2.2) * STEPS + 0.5) end
  local rows, palette, sum, sums = {}, "", 1, 0
  for y = 0, height - 1 do
    local row = { 0 }
    for x = 0, width - 1, 2 do row[#row + 1] = step(x, y) << 4 | step(x + 1, y) end
    for _, byte in ipairs(row) do sum, sums = (sum + byte) % 65521, (sums + sum + byte) % 65521 end
    rows[y + 1] = string.char(table.unpack(row))
  end
  for i = 0, STEPS do
    for c = 1, 3 do palette = palette .. string.char(INK[c] + (PAPER[c] - INK[c]) * i // STEPS) end
  end
  local file <close> = assert(io.open("docs/pictures/" .. name .. ".png", "wb"))
  assert(file:write(
    "\137PNG\r\n\26\n",
    chunk("IHDR", (">I4I4BBBBB"):pack(width, height, 4, 3, 0, 0, 0)),
    chunk("PLTE", palette),
    chunk("IDAT", "\x78\xDA" .. gzip(table.concat(rows)) .. (">I2I2"):pack(sums, sum)),
    chunk("IEND", "")
  ))
end

local function draw(name, parameters, width, height)
  local scene = ms.load_scene("scenes/" .. name .. ".lua", parameters)
  scene.shading.ink, scene.shading.paper = 0, 1
  return ms.renderer { width = width, height = height, antialias = 2 }:render(scene)
end

local still_life = draw("still_life", {}, 1600, 900)
save("still_life", 1600, 900, function(x, y) return still_life:pixel(x, y) end)

local craft = { draw("craft", { variant = "published" }, 1000, 500), draw("craft", {}, 1000, 500) }
save("hatching_craft", 1000, 1000, function(x, y) return craft[y // 500 + 1]:pixel(x, y % 500) end)

local tiles = {}
for i = 0, 11 do tiles[i] = ms.tam { preset = i < 6 and "pen" or "pencil" }:image(i % 6 + 1) end
save("hatching_tones", 6 * 168 - 8, 2 * 168 - 8, function(x, y)
  return math.max(x % 168, y % 168) >= 160 and 1 or tiles[y // 168 * 6 + x // 168]:pixel(x % 168, y % 168)
end)

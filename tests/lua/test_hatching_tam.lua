-- Tonal art maps: how their strokes nest and spread, and the user's own images.
local ms = require "moonshadow"
local t = require "support"

local core = debug.getregistry()["moonshadow.modules"]["moonshadow.core"]

local KINDS = {
  {},
  { seed = 7, size = 128, angle = 35, tones = 4 },
  { preset = "pencil", size = 128 },
  { size = 128, tones = 9, width = 1, length = 0.6, wobble = 0.2, angle = 90 },
  { size = 128, tones = 3, wobble = 2 },
}

-- A tile as a flat list from 0, with its `side` and `mean`.
local function tile(tam, tone, level)
  local image = tam:image(tone, level)
  local texels, sum, pixel, side = {}, 0, image.pixel, image.width
  for i = 0, side * side - 1 do
    texels[i] = pixel(image, i % side, i // side)
    sum = sum + texels[i]
  end
  texels.side, texels.mean = side, sum / (side * side)
  return texels
end

local function at(texels, x, y)
  return texels[y % texels.side * texels.side + x % texels.side]
end

-- The mean change over a step, which is small along strokes and large across them.
local function roughness(texels, dx, dy)
  local sum, side = 0, texels.side
  for i = 0, side * side - 1 do sum = sum + math.abs(texels[i] - at(texels, i % side + dx, i // side + dy)) end
  return sum / (side * side)
end

local maps = {}
for i, fields in ipairs(KINDS) do
  local tam = ms.tam(fields)
  maps[i] = {}
  for tone = 1, tam.tones do maps[i][tone] = { tile(tam, tone, 0), tile(tam, tone, 1), tile(tam, tone, 2) } end
end

t.test("every stroke of a tone is in all darker tones", function()
  for _, map in ipairs(maps) do
    for tone = 2, #map do
      for level, darker in ipairs(map[tone]) do
        local lighter, gain = map[tone - 1][level], 0
        for i = 0, #darker do gain = math.max(gain, darker[i] - lighter[i]) end
        t.below(gain, 1.01 / 255, "the most that a texel lightens")
      end
    end
  end
end)

t.test("every stroke of a level is in all finer levels", function()
  for _, map in ipairs { maps[1], maps[2], maps[4] } do
    for tone, levels in ipairs(map) do
      for _, pair in ipairs { { 2, 1 }, { 3, 2 }, { 3, 1 } } do
        local coarse, fine = levels[pair[1]], levels[pair[2]]
        local ratio, inked, found = fine.side // coarse.side, 0, 0
        -- A stroke is as many texels wide at each level, so its middle lies within a coarse texel of its ink.
        for i = 0, #coarse do
          if coarse[i] < 0.25 then
            local darkest, x, y = 1, i % coarse.side * ratio, i // coarse.side * ratio
            for dy = -ratio // 2, ratio + ratio // 2 - 1 do
              for dx = -ratio // 2, ratio + ratio // 2 - 1 do darkest = math.min(darkest, at(fine, x + dx, y + dy)) end
            end
            inked, found = inked + 1, found + (darkest < 0.7 and 1 or 0)
          end
        end
        t.equal(found, inked, ("tone %d, level %d"):format(tone, pair[1] - 1))
      end
    end
  end
end)

t.test("mean tone falls steadily, and differs by at most 0.05 between the three finest levels", function()
  for _, map in ipairs(maps) do
    local before = 1
    for _, levels in ipairs(map) do
      local a, b, c = levels[1].mean, levels[2].mean, levels[3].mean
      t.below(math.max(a, b, c) - math.min(a, b, c), 0.05, "the spread over levels")
      t.above(before - a, 0.3 / #map, "the step from the tone before")
      t.below(before - a, 1.7 / #map, "the step from the tone before")
      before = a
    end
  end
end)

t.test("strokes are spread evenly, and tile without a seam", function()
  for _, levels in ipairs(maps[1]) do
    local texels = levels[1]
    for block = 0, 15 do
      local sum = 0
      for i = 0, 64 * 64 - 1 do sum = sum + at(texels, block % 4 * 64 + i % 64, block // 4 * 64 + i // 64) end
      t.near(sum / 64 ^ 2, texels.mean, 0.05)
    end
  end
  for _, levels in ipairs(maps[2]) do
    local texels, sideways, upward = levels[1], 0, 0
    for i = 0, 127 do
      sideways = sideways + math.abs(at(texels, 127, i) - at(texels, 0, i)) / 128
      upward = upward + math.abs(at(texels, i, 127) - at(texels, i, 0)) / 128
    end
    t.below(sideways, 1.4 * roughness(texels, 1, 0), "the change across the left edge")
    t.below(upward, 1.4 * roughness(texels, 0, 1), "the change across the top edge")
  end
end)

t.test("light tones run one way, at their angle, and dark tones cross", function()
  local function across_over_along(texels) return roughness(texels, 0, 2) / roughness(texels, 2, 0) end
  t.above(across_over_along(maps[1][2][1]), 8)
  t.near(across_over_along(maps[1][5][1]), 1, 0.4)
  t.below(across_over_along(maps[4][2][1]), 1 / 8)
  t.below(roughness(maps[2][1][1], 3, -2), roughness(maps[2][1][1], 3, 2) / 2, "the change along 35 degrees")
end)

t.test("a seed gives one map, and each setting changes it", function()
  local usual = ms.tam { size = 64 }:image(3)
  local changes = { seed = 2, length = 0.6, width = 3, angle = 45, wobble = 2, grain = 0.5, preset = "pencil" }
  for name, value in pairs(changes) do
    t.above(ms.compare(ms.tam { size = 64, [name] = value }:image(3), usual).mae, 0.01, name)
  end
  for seed = 10, 19 do ms.tam { size = 32, seed = seed }:image(1) end -- pushes the first out of the cache
  t.equal(ms.compare(ms.tam { size = 64 }:image(3), usual).mae, 0)
end)

t.test("a scene that is loaded again does not make its map again", function()
  local renderer = ms.renderer { width = 32, height = 18 }
  local path = t.folder {
    ["scene.lua"] = [[
      local ms = require "moonshadow"
      return ms.scene { shading = ms.shading.hatching { tam = ms.tam { seed = 99, size = 64 } } }]],
  } .. "/scene.lua"
  local before = core.art_maps_made()
  for _ = 1, 3 do
    renderer:render(ms.load_scene(path))
    collectgarbage()
  end
  t.equal(core.art_maps_made(), before + 1)
end)

t.test("a saved map reads back with all its levels, and draws the same picture", function()
  local tam, path = ms.tam { size = 64, tones = 4 }, t.folder() .. "/sheet.png"
  tam:save(path)
  local loaded = ms.tam { sheet = path }
  t.equal({ loaded.tones, loaded.size, loaded.levels }, { 4, 64, 7 })
  for tone = 1, 4 do
    for level = 0, 6 do t.below(ms.compare(loaded:image(tone, level), tam:image(tone, level)).mae, 1.01 / 255) end
  end
  local function draw(map)
    local scene = ms.scene { shading = ms.shading.hatching { tam = map }, ambient = 0.3 }
    scene:add { mesh = ms.mesh.sphere() }
    scene:add(ms.light.directional { shadow = false })
    return ms.renderer { width = 64, height = 64 }:render(scene)
  end
  t.below(ms.compare(draw(loaded), draw(tam)).mae, 0.002)
end)

local function stripes(inked)
  local function pixel(_, y) return table.unpack(y % 8 < inked and { 0, 0, 0 } or { 1, 1, 1 }) end
  return ms.image.new { width = 32, height = 32, pixel = pixel }
end

t.test("the user's tone images become a map, from files too", function()
  local path = t.folder() .. "/middle.png"
  stripes(4):save(path)
  local tam = ms.tam { images = { stripes(1), path, stripes(7) } }
  t.equal({ tam.tones, tam.size }, { 3, 32 })
  for tone, inked in ipairs { 1, 4, 7 } do
    t.equal(ms.compare(tam:image(tone, 0), stripes(inked)).mae, 0)
    t.near(t.mean(tam:image(tone, 3)), 1 - inked / 8, 0.01)
  end
end)

t.test("a wrong map is an error that says why", function()
  t.raises(function() ms.tam { size = 100 } end, "size", "power of two")
  t.raises(function() ms.tam { images = {} } end, "images", "1 to 12")
  t.raises(function() ms.tam { images = { stripes(1) }, tones = 2 } end, "'tones' is 2")
  t.raises(function() ms.tam { sheet = stripes(1) } end, "sheet", "32 x 32")
  t.raises(function() ms.tam { images = { stripes(5), stripes(2) } }:image(1) end, "light to dark")
  t.raises(function() ms.tam():image(7, 0) end, "tone", "1 to 6")
  t.raises(function() ms.tam():image(1, 9) end, "level", "0 to 8")
end)

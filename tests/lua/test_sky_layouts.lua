-- A sky lights a scene alike in every layout, and a layout is never assumed in silence.
local core = debug.getregistry()["moonshadow.modules"]["moonshadow.core"]
local ms = require "moonshadow"
local sky = require "sky_support"
local t = require "support"

-- Each face as the direction of the point u to the right and v up, seen from inside.
local FACES = {
  R = function(u, v) return 1, v, u end,
  L = function(u, v) return -1, v, -u end,
  U = function(u, v) return u, 1, v end,
  D = function(u, v) return u, -1, -v end,
  F = function(u, v) return u, v, -1 end,
  B = function(u, v) return -u, v, 1 end,
  b = function(u, v) return u, -v, 1 end,
  ["."] = function() end,
  A = function(u, v)
    local r = math.sqrt(u * u + v * v)
    if r < 1 then return math.sin(math.pi * r) * u / r, math.sin(math.pi * r) * v / r, -math.cos(math.pi * r) end
  end,
  M = function(u, v)
    local z = math.sqrt(math.max(1 - u * u - v * v, 0))
    if z > 0 then return 2 * z * u, 2 * z * v, 2 * z * z - 1 end
  end,
}
local LAYOUTS = {
  angular = { "A" },
  mirror_ball = { "M" },
  horizontal_cross = { ".U..", "LFRB", ".D.." },
  vertical_cross = { ".U.", "LFR", ".D.", ".b." },
  horizontal_strip = { "RLUDFB" },
  vertical_strip = { "R", "L", "U", "D", "F", "B" },
}

local function picture(layout, radiance)
  local rows = LAYOUTS[layout] or layout
  local side = #rows * #rows[1] == 1 and 48 or 16
  local pixels = {}
  for y = side * #rows - 1, 0, -1 do
    for x = 0, side * #rows[1] - 1 do
      local face = FACES[rows[y // side + 1]:sub(x // side + 1, x // side + 1)]
      local a, b, c = face(2 * (x % side + 0.5) / side - 1, 1 - 2 * (y % side + 0.5) / side)
      local color = a and radiance(ms.vec3(a, b, c) * (1 / math.sqrt(a * a + b * b + c * c)), x, y) or { 0, 0, 0 }
      pixels[#pixels + 1] = ("<fff"):pack(table.unpack(color))
    end
  end
  local header = ("PF\n%d %d\n-1\n"):format(side * #rows[1], side * #rows)
  return ms.image.load(t.folder { ["sky.pfm"] = header .. table.concat(pixels) } .. "/sky.pfm")
end

local renderer = sky.probe()

-- What a white floor shows.
local function floor_under(environment, how)
  local scene = ms.scene { environment = environment }
  scene:add { mesh = ms.mesh.plane {}, material = { color = 1 } }
  return sky.at(renderer, scene, { 0, 0, 0 }, { 0, 1, 0.001 }, how)
end

local function white() return { 1, 1, 1 } end

t.test("every layout shows each direction where it belongs", function()
  for layout in pairs(LAYOUTS) do
    local file = picture(layout, function(d) return { 1 + d.x, 1 + d.y, 1 + d.z } end)
    local scene = ms.scene { environment = ms.environment { file = file, layout = layout } }
    for _, name in ipairs { "R", "L", "U", "D", "F", "B" } do
      local d = ms.vec3(FACES[name](0.7, -0.4)) * (1 / math.sqrt(1.65))
      scene.camera = ms.camera { position = { 0, 0, 0 }, target = d, fov = 2 }
      local image = renderer:render(scene)
      for c, value in ipairs { d.x, d.y, d.z } do t.near(t.mean(image, nil, c), 1 + value, 0.03, layout .. name) end
    end
  end
end)

t.test("an even sky shows a white floor as 1, and any doubt of its layout is told", function()
  for layout in pairs(LAYOUTS) do
    local file = picture(layout, white)
    core.take_warnings()
    t.near(floor_under(ms.environment { file = file, layout = layout }), 1, 0.002, layout)
    t.equal(core.take_warnings(), "")
    t.near(floor_under(ms.environment { file = file }, "trace"), 1, 0.01, layout)
    t.equal(core.take_warnings():find "mirror_ball" ~= nil, #LAYOUTS[layout][1] * #LAYOUTS[layout] == 1, layout)
  end
end)

t.test("only 2:1 images and plain crosses are read without a word", function()
  local function warning(file)
    core.take_warnings()
    ms.environment { file = file }
    return core.take_warnings()
  end
  local full = picture("horizontal_strip", sky.smooth)
  t.equal(warning(full:crop(0, 0, 32, 16)), "")
  t.equal(warning(picture("horizontal_cross", sky.smooth)), "")
  t.equal(warning(picture("vertical_cross", sky.smooth)), "")
  t.contains(warning(picture({ ".U.", "LFR", ".D.", ".B." }, sky.smooth)), "upside down")
  t.contains(warning(full), 'layout = "horizontal_strip"')
  t.contains(warning(full:crop(0, 0, 16, 12)), 'layout = "equirectangular"')
  t.contains(warning(full:crop(0, 0, 16, 16)), 'layout = "equirectangular"')
  t.raises(function() ms.environment { file = full, layout = "vertical_cross" } end, "3:4", "96 x 16")
end)

t.test("a sun of one texel keeps its energy", function()
  -- A texel of side s at u, v on the top face has the solid angle s^2 / r^3 and the cosine 1 / r.
  local u, v = 2 * 11.5 / 16 - 1, 1 - 2 * 5.5 / 16
  local face = (2 / 16) ^ 2 / (1 + u * u + v * v) ^ 2
  -- A mirror ball's texels all have the solid angle 4 s^2, and an angular map's pi sin(pi r) s^2 / r.
  local x, y = 2 * 26.5 / 48 - 1, 1 - 2 * 9.5 / 48
  local r = math.sqrt(x * x + y * y)
  local ball = 4 * (2 / 48) ^ 2 * select(2, FACES.M(x, y))
  local angular = math.pi * math.sin(math.pi * r) / r * (2 / 48) ^ 2 * select(2, FACES.A(x, y))
  local suns = { vertical_cross = { 27, 5, face }, mirror_ball = { 26, 9, ball }, angular = { 26, 9, angular } }
  for layout, sun in pairs(suns) do
    local file = picture(layout, function(_, i, j) return { i == sun[1] and j == sun[2] and 1000 or 0, 0, 0 } end)
    local shown = floor_under(ms.environment { file = file, layout = layout }, "trace")
    t.near(shown / (1000 * sun[3] / math.pi), 1, 0.01, layout)
  end
end)

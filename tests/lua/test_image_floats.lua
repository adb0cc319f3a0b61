-- Radiance pictures and float maps: a random image reads back the same from each form.
local files = require "image_files"
local t = require "support"

math.randomseed(1)

local function random_rgbe(width, height)
  local rows = files.random(width, height, 127)
  for _, row in ipairs(rows) do
    for x, p in ipairs(row) do row[x] = { p[1] + 128, p[2], p[3], 126 + p[4] % 4 } end
  end
  return rows
end

local function radiance(r, g, b, e) return r * 2 ^ (e - 136), g * 2 ^ (e - 136), b * 2 ^ (e - 136) end

local function flat(line) return files.raster({ line }, string.char) end

local function old_runs(line)
  local text, x = "", 1
  while line[x] do
    local pixel, repeats = flat { line[x] }, 0
    while line[x + repeats + 1] and flat { line[x + repeats + 1] } == pixel do repeats = repeats + 1 end
    text, x = text .. pixel, x + repeats + 1
    while repeats > 0 do text, repeats = text .. string.char(1, 1, 1, repeats % 256), repeats // 256 end
  end
  return text
end

local function new_runs(line)
  local text = (">BBI2"):pack(2, 2, #line)
  for c = 1, 4 do
    for x = 1, #line, 2 do
      local a, b = line[x][c], line[x + 1] and line[x + 1][c]
      text = text .. (not b and string.char(1, a) or a == b and string.char(130, a) or string.char(2, a, b))
    end
  end
  return text
end

-- `outer` and `inner` are the axes of the resolution line. The format's Y points up.
local function hdr(rows, header, outer, inner, encode)
  local size = { X = #rows[1], Y = #rows }
  local across, along = size[outer:sub(2)], size[inner:sub(2)]
  local text = ("%s\n\n%s %d %s %d\n"):format(header, outer, across, inner, along)
  for i = 1, across do
    local line = {}
    for j = 1, along do
      local at = { [outer] = i, [inner] = j }
      line[j] = rows[at["-Y"] or size.Y + 1 - at["+Y"]][at["+X"] or size.X + 1 - at["-X"]]
    end
    text = text .. encode(line)
  end
  return text
end

local RGBE = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe"

local function plain(rows, header) return hdr(rows, header, "-Y", "+X", flat) end

t.test("a Radiance picture reads the same in all eight orientations and three encodings", function()
  for name, encode in pairs { flat = flat, old = old_runs, new = new_runs } do
    for y, x in ("-Y+X -Y-X +Y+X +Y-X"):gmatch "(%SY)(%SX)" do
      local rows = random_rgbe(math.random(8, 13), math.random(8, 13))
      files.same(files.load(hdr(rows, RGBE, y, x, encode)), rows, radiance, name .. y .. x)
      files.same(files.load(hdr(rows, RGBE, x, y, encode)), rows, radiance, name .. x .. y)
    end
  end
end)

t.test("old runs longer than 255 have several digits", function()
  local row = {}
  for x = 1, 600 do row[x] = { x < 590 and 200 or 130, 5, 6, 128 } end
  files.same(files.load(hdr({ row }, RGBE, "-Y", "+X", old_runs)), { row }, radiance, "long")
end)

t.test("any signature will do, with or without a FORMAT, and old headers that are indented do not count", function()
  local rows = random_rgbe(3, 2)
  for _, header in ipairs {
    "#?RGBE\nFORMAT=32-bit_rle_rgbe",
    "#?RADIANCE",
    "#?RADIANCE\r\nFORMAT=32-bit_rle_rgbe\r",
    RGBE .. "\n# " .. ("long "):rep(500) .. "\nold.hdr:\n\tEXPOSURE=8",
    RGBE .. "\nGAMMA=1\nPRIMARIES=0 0 0 0 0 0 0 0",
  } do
    local image, warnings = files.load(plain(rows, header))
    files.same(image, rows, radiance, header)
    t.equal(warnings, "")
  end
end)

t.test("every EXPOSURE and COLORCORR is divided out", function()
  local rows = random_rgbe(3, 2)
  local image = files.load(plain(rows, RGBE .. "\nEXPOSURE=  0.5\nEXPOSURE=8e0\nCOLORCORR=1 2 0.25"))
  files.same(image, rows, function(...)
    local r, g, b = radiance(...)
    return r / 4, g / 8, b
  end, "exposed")
end)

t.test("XYZE and other primaries become linear sRGB", function()
  local rows = random_rgbe(4, 3)
  local function by(m)
    return function(...)
      local a, b, c = radiance(...)
      return m[1] * a + m[2] * b + m[3] * c, m[4] * a + m[5] * b + m[6] * c, m[7] * a + m[8] * b + m[9] * c
    end
  end
  -- The matrices of IEC 61966-2-1 and of ITU-R BT.2407.
  local xyz = by { 3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.2040, 1.0570 }
  local bt2020 = by { 1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187 }
  files.same(files.load(plain(rows, "#?RADIANCE\nFORMAT=32-bit_rle_xyze")), rows, xyz, "XYZE", 2e-3)
  local wide = RGBE .. "\nPRIMARIES= 0.708 0.292 0.170 0.797 0.131 0.046 0.3127 0.3290"
  files.same(files.load(plain(rows, wide)), rows, bt2020, "BT.2020", 1e-3)
  local white, own = { { { 128, 128, 128, 129 } } }, "\nPRIMARIES=0.64 0.33 0.29 0.6 0.15 0.06 0.3333 0.3333"
  files.same(files.load(plain(white, RGBE .. own)), white, radiance, "another white", 1e-4)
end)

t.test("what a Radiance header says and is not applied is named", function()
  local rows = random_rgbe(2, 2)
  for _, line in ipairs { "PIXASPECT=2", "GAMMA=2.2", "EXPOSURE=0", "PRIMARIES=1 1 1 1 1 1 1 1" } do
    files.warns(plain(rows, RGBE .. "\n" .. line), line:match "%u+")
  end
  files.refused(plain(rows, "#?RADIANCE\nFORMAT=Radiance_spectra"), "Radiance_spectra")
  t.raises(function() files.load(RGBE .. "\n\n-Y 1 +X 8\n\2\2\0\8\137\0") end, "scanline 1")
end)

t.test("a float map reads the same as grey, colour or with alpha, in either byte order, as floats or halves", function()
  local rows = files.random(5, 3, 1023)
  local function value(code) return 1 + code / 1024 end
  for kind, channels in pairs { Pf = 1, PF = 3, PF4 = 4, Ph = 1, PH = 3 } do
    for order, header in pairs { ["<"] = "\n# a note\n5 3\n-1,000\n", [">"] = "\r\n5\r\n3\r\n1.0\r\n" } do
      local image = files.load(kind .. header .. files.raster(rows, function(...)
        local text = ""
        for _, code in ipairs { table.unpack({ ... }, 1, channels) } do
          text = text .. (kind:find "[Hh]" and (order .. "I2"):pack(0x3C00 + code) or (order .. "f"):pack(value(code)))
        end
        return text
      end, true))
      files.same(image, rows, function(r, g, b, a)
        if channels == 1 then g, b = r, r end
        return value(r), value(g), value(b), channels == 4 and value(a) or 1
      end, kind .. order)
    end
  end
  files.warns("Pf 1 1 -4\n\0\0\0\0", "scale of 4")
end)

-- Images of whole-number codes: each form of each format is read right, named in a warning, or refused by its cause.
local files = require "image_files"
local ms = require "moonshadow"
local t = require "support"

math.randomseed(2)

local W, H = 11, 9
local ROWS = files.random(W, H, 255)
local PAM = "P7\nWIDTH %d\nHEIGHT %d\n# a note\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n"
local SOURCE = PAM:format(W, H, 4, 255, "RGB_ALPHA") .. files.raster(ROWS, string.char)
local OPAQUE = ("P6 %d %d 255\n"):format(W, H) .. files.raster(ROWS, function(r, g, b) return string.char(r, g, b) end)

local function rgba(r, g, b, a) return r / 255, g / 255, b / 255, a / 255 end
local function rgb(r, g, b) return rgba(r, g, b, 255) end
local function bgra(r, g, b, a) return string.char(b, g, r, a) end
local function patch(bytes, at, text) return bytes:sub(1, at) .. text .. bytes:sub(at + #text + 1) end
local function pixel(bytes, x, y) return { files.codes(bytes):pixel(x or 0, y or 0) } end

t.test("PGM, PPM and PAM read the same at any maximum, as text or binary", function()
  for _, maximum in ipairs { 1, 15, 100, 255, 256, 1023, 65535 } do
    local rows = files.random(W, H, maximum)
    for channels, tuple in ipairs { "GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA" } do
      local function binary(...) return (maximum > 255 and ">I2" or "B"):rep(channels):pack(...) end
      local function text(...) return ("%d \r\n"):rep(channels):format(...) end
      local function value(r, g, b, a)
        if channels < 3 then g, b, a = r, r, g end
        return r / maximum, g / maximum, b / maximum, channels % 2 == 0 and a / maximum or 1
      end
      local forms = { PAM:format(W, H, channels, maximum, tuple) .. files.raster(rows, binary) }
      if channels % 2 == 1 then
        forms[2] = ("P%d\n# a note\n%d %d\n%d\n"):format(5 + channels // 2, W, H, maximum) .. files.raster(rows, binary)
        forms[3] = ("P%d %d#a note\n%d %d "):format(2 + channels // 2, W, H, maximum) .. files.raster(rows, text)
      end
      for _, bytes in ipairs(forms) do files.same(files.codes(bytes), rows, value, bytes:sub(1, 2) .. maximum) end
    end
  end
  t.near(files.load("P2 1 1 1000 500"):pixel(0, 0), ((0.5 + 0.055) / 1.055) ^ 2.4, 1e-6)
  t.raises(function() files.load "P2 1 1 15 16" end, "maximum")
  files.warns(OPAQUE .. OPAQUE, "only the first")
  files.refused(PAM:format(1, 1, 4, 255, "CMYK") .. "abcd", "CMYK")
  files.refused(PAM:format(1, 1, 1, 255, "HEIGHT IN FEET") .. "a", "tuple type")
end)

t.test("in a PBM 1 is black, and binary rows fill whole bytes", function()
  local rows = files.random(W, H, 1)
  local text = ("P1\n%d %d\n"):format(W, H) .. files.raster(rows, tostring)
  for _, bytes in ipairs { text, files.convert(text, "", "pbm") } do
    files.same(files.codes(bytes), rows, function(bit) return 1 - bit, 1 - bit, 1 - bit end, bytes:sub(1, 2))
  end
end)

t.test("what ImageMagick writes without loss reads back the same, and is refused when cut off", function()
  for _, form in ipairs {
    { "webp", "-define webp:lossless=true -define webp:exact=true", alpha = true },
    { "webp", "-define webp:lossless=true" },
    { "png", "-interlace PNG", alpha = true },
    { "png48", "" },
    { "bmp", "", alpha = true },
    { "bmp2", "-type TrueColor" },
    { "bmp2", "-type Palette" },
    { "bmp3", "-type TrueColor" },
    { "bmp3", "-type Palette -compress None" },
    { "bmp3", "-type Palette -compress RLE" },
    { "tga", "-orient TopLeft -compress RLE", alpha = true },
    { "tga", "-orient TopLeft -type Palette" },
    { "gif", "" },
    { "gif", "-interlace GIF" },
    { "psd", "-type TrueColor -compress None" },
    { "psd", "-type TrueColor -depth 16 -compress RLE" },
    { "psd", "-type TrueColorAlpha", alpha = true },
    { "psb", "-type TrueColor -compress RLE" },
    { "psd", "-type Palette" },
  } do
    local bytes, what = files.convert(form.alpha and SOURCE or OPAQUE, form[2], form[1]), form[1] .. " " .. form[2]
    local image, warnings = files.load(bytes)
    t.equal({ image.width, warnings }, { W, "" }, what)
    files.same(files.codes(bytes), ROWS, form.alpha and rgba or rgb, what)
    t.raises(function() files.load(bytes:sub(1, #bytes * 7 // 8)) end, "cut off")
  end
end)

t.test("a GIF whose codes fill the table reads back the same", function()
  local rows = files.random(160, 120, 5)
  local source = "P3 160 120 5 " .. files.raster(rows, function(...) return ("%d %d %d "):format(...) end)
  local image = files.codes(files.convert(source, "", "gif"))
  files.same(image, rows, function(r, g, b) return r / 5, g / 5, b / 5 end, "GIF")
end)

t.test("a GIF is transparent in its clear colour and outside its frame, and animations are named", function()
  local bytes = files.convert("P3 2 1 1 1 0 0 0 0 1 ", "-transparent blue -page 4x2+1+1", "gif")
  t.equal({ pixel(bytes, 1, 1), pixel(bytes, 2, 1)[4], pixel(bytes, 3, 0)[4] }, { { 1, 0, 0, 1 }, 0, 0 })
  for _, format in ipairs { "gif", "webp" } do
    bytes = files.convert(OPAQUE, "'(' +clone -negate ')' -define webp:lossless=true", format)
    files.warns(bytes, "animation")
    files.same(files.codes(bytes), ROWS, rgb, format)
  end
end)

local function tga(kind, bits, descriptor, width, height, pixels)
  return ("<BBB I2I2B I2I2I2I2 BB"):pack(2, 0, kind, 0, 0, 0, 0, 0, width, height, bits, descriptor) .. "id" .. pixels
end

t.test("a TGA may start at any corner", function()
  for corner = 0, 3 do
    local rows = {}
    for y, row in ipairs(ROWS) do
      rows[y] = {}
      for x = 1, W do rows[y][x] = row[corner % 2 == 1 and W + 1 - x or x] end
    end
    local bytes = tga(2, 32, 8 + 16 * corner, W, H, files.raster(rows, bgra, corner < 2))
    files.same(files.codes(bytes), ROWS, rgba, "corner " .. corner)
  end
end)

t.test("a TGA's alpha follows its header and its extension area, and its palette may start anywhere", function()
  local function extended(alpha_type)
    local bytes = tga(2, 32, 8, 1, 1, "\0\0\51\51")
    return bytes .. "\239\1" .. ("\0"):rep(492) .. ("<BI4I4z"):pack(alpha_type, #bytes, 0, "TRUEVISION-XFILE.")
  end
  t.equal(pixel(tga(2, 32, 0, 1, 1, "\0\0\255\0")), { 1, 0, 0, 1 })
  t.equal(pixel(tga(2, 16, 1, 2, 1, "\0\124\0\252")), { 1, 0, 0, 0 })
  t.equal(pixel(tga(11, 16, 8, 2, 1, "\129\255\0"), 1), { 1, 1, 1, 0 })
  t.equal({ pixel(extended(4))[1], pixel(extended(2))[4] }, { 1, 1 })
  files.warns(extended(2), "alpha")
  t.equal(pixel(patch(tga(1, 8, 0, 1, 1, "\0\0\0\0\255\0\8"), 1, "\1\1\7\0\2\0\24")), { 0, 1, 0, 1 })
  files.refused(tga(2, 24, 64, 1, 1, "abc"), "interleaved")
end)

local function bmp(size, bits, compression, width, height, extra, pixels)
  local header = ("<I4 i4i4 I2I2 I4"):pack(size, width, height, 1, bits, compression) .. ("\0"):rep(20) .. extra
  return ("<c2 I4I4I4"):pack("BM", 0, 0, 14 + #header) .. header .. pixels
end

t.test("a BMP may have any masks, rows from the top, and few bits in runs", function()
  local masks = ("<I4I4I4I4"):pack(0xFF, 0xFF00, 0xFF0000, 0xFF000000)
  for size, compression in pairs { [56] = 3, [40] = 6 } do
    local bytes = bmp(size, 32, compression, W, -H, masks, files.raster(ROWS, string.char))
    files.same(files.codes(bytes), ROWS, rgba, "header of " .. size)
  end
  t.equal(pixel(bmp(40, 32, 0, 1, 1, "", "\0\0\255\0")), { 1, 0, 0, 1 })
  t.equal(pixel(bmp(40, 16, 3, 1, 1, ("<I4I4I4"):pack(0xF800, 0x7E0, 0x1F), "\224\7\0\0")), { 0, 1, 0, 1 })
  t.near(pixel(bmp(52, 32, 3, 1, 1, ("<I4I4I4"):pack(1023, 1023 << 10, 1023 << 20), "\1\0\0\0"))[1], 1 / 1023, 1e-5)
  local palette = "\0\0\0\0\0\0\255\0"
  t.equal(pixel(bmp(40, 2, 0, 2, 1, palette, "\16\0\0\0"), 1), { 1, 0, 0, 1 })
  local runs = files.codes(bmp(40, 4, 2, 8, 1, palette, "\3\16\0\3\1\16\0\2\1\0\1\16\0\1"))
  for x, red in ipairs { 1, 0, 1, 0, 1, 1, 0, 1 } do t.equal(runs:pixel(x - 1, 0), red) end
  files.refused(bmp(40, 0, 5, 1, 1, "", ""), "holds a JPEG, a PNG")
  files.refused(bmp(40, 64, 0, 1, 1, "", ""), "64 bits")
end)

local function psd(mode, channels, bits, resources, layers, pixels)
  return (">c4 I2 I6 I2 I4I4 I2I2 s4s4s4 I2"):pack("8BPS", 1, 0, channels, 1, 1, bits, mode, "", resources, layers, 0)
    .. pixels
end

t.test("a PSD's white matte is removed only from declared transparency, and other modes are named", function()
  local function resource(id, data) return (">c4 I2 I2 s4"):pack("8BIM", id, 0, data) end
  t.equal(pixel(psd(1, 2, 8, "", (">s4"):pack "\255\255", "\204\51"))[1], 0)
  t.near(pixel(psd(1, 2, 8, "", "", "\204\51"))[1], 0.8, 1e-6)
  files.warns(psd(1, 2, 8, "", "", "\204\51"), "extra channel")
  t.equal(pixel(psd(3, 3, 32, "", "", (">fff"):pack(4, 0.5, 0))), { 4, 0.5, 0, 1 })
  t.equal(pixel(psd(0, 1, 1, "", "", "\128")), { 0, 0, 0, 1 })
  files.refused(psd(4, 4, 8, "", "", "abcd"), "CMYK")
  files.refused(psd(9, 3, 8, "", "", "abc"), "Lab")
  files.refused(psd(3, 3, 8, resource(1057, "\0\0\0\1\0\0"), "", "abc"), "Maximize Compatibility")
end)

local GREEN = "P3 16 16 255 " .. ("51 204 102 "):rep(256)
local JPEG = files.convert(GREEN, "-quality 100", "jpeg")

local function is_green(bytes, what)
  for c, value in ipairs { 0.2, 0.8, 0.4, 1 } do t.near(pixel(bytes, 5, 5)[c], value, 0.015, what) end
end

t.test("JPEG is read when progressive, subsampled or in CMYK, and WebP when lossy", function()
  for _, options in ipairs { "-interlace JPEG", "-sampling-factor 4:2:0", "-colorspace CMYK" } do
    is_green(files.convert(GREEN, "-quality 100 " .. options, "jpeg"), options)
  end
  is_green(files.convert(GREEN, "-quality 95", "webp"), "WebP")
  files.warns(files.convert(GREEN, "-colorspace CMYK", "jpeg"), "CMYK")
  local frame = JPEG:find("\xFF\xC0", 1, true)
  files.refused(patch(JPEG, frame + 3, "\12"), "12-bit")
  files.refused(patch(JPEG, frame, "\xC3"), "lossless")
end)

t.test("a JPEG in arithmetic coding is read", function()
  is_green(t.read(t.root .. "/tests/images/arithmetic.jpg"), "arithmetic")
end)

local function jpeg_with(marker, data)
  return JPEG:sub(1, 2) .. (">BBI2"):pack(255, marker, #data + 2) .. data .. JPEG:sub(3)
end

-- A profile with sRGB's green and blue, this X of red, and this gamma.
local function profile(red_x, gamma)
  local index, data = "", ""
  local red, green, blue = { red_x, 0.222, 0.014 }, { 0.385, 0.717, 0.097 }, { 0.143, 0.061, 0.714 }
  for name, xyz in pairs { rXYZ = red, gXYZ = green, bXYZ = blue } do
    index, data = index .. (">c4I4I4"):pack(name, 180 + #data, 20), data .. "XYZ \0\0\0\0"
    for _, value in ipairs(xyz) do data = data .. (">i4"):pack(value * 65536 // 1) end
  end
  index = index .. (">c4I4I4"):pack("gTRC", 180 + #data, 14)
  return (">c128I4"):pack("", 4) .. index .. data .. (">c8I4I2"):pack("curv", 1, gamma * 256 // 1)
end

local function exif(order, orientation)
  return (order .. "c2I2I4 I2 I2I2I4I2I2"):pack(order == "<" and "II" or "MM", 42, 8, 1, 0x112, 3, 1, orientation, 0)
end

t.test("a JPEG's orientation and colour profile are named if they would change it", function()
  files.warns(jpeg_with(0xE1, "Exif\0\0" .. exif("<", 6)), "EXIF orientation (6)")
  files.silent(jpeg_with(0xE1, "Exif\0\0" .. exif(">", 1)))
  files.warns(jpeg_with(0xE1, "http://ns.adobe.com/xap/1.0/\0 hdrgm:Version"), "gain map")
  files.silent(jpeg_with(0xE2, "ICC_PROFILE\0\1\1" .. profile(0.436, 2.2)))
  files.warns(jpeg_with(0xE2, "ICC_PROFILE\0\1\1" .. profile(0.515, 2.2)), "ICC")
  files.warns(jpeg_with(0xE2, "ICC_PROFILE\0\1\1" .. profile(0.436, 1.8)), "ICC")
end)

t.test("a PNG's colour space, orientation and frames are named if they would change it", function()
  local png = files.convert(OPAQUE, "-strip", "png24")
  local function with(name, data)
    return png:sub(1, 33) .. (">I4c4"):pack(#data, name) .. data .. "sum." .. png:sub(34)
  end
  local function packed(icc)
    local low, high = 1, 0
    for i = 1, #icc do low, high = (low + icc:byte(i)) % 65521, (high + low + icc:byte(i)) % 65521 end
    return "name\0\0\x78\1\1" .. ("<I2I2"):pack(#icc, #icc ~ 0xFFFF) .. icc .. (">I2I2"):pack(high, low)
  end
  files.warns(with("gAMA", (">I4"):pack(100000)), "gamma of 1")
  files.silent(with("gAMA", (">I4"):pack(100000)), { srgb = false })
  files.silent(with("gAMA", (">I4"):pack(45455)))
  files.warns(with("cHRM", (">I4"):rep(8):pack(31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)), "primaries")
  files.warns(with("cICP", "\9\16\0\1"), "cICP")
  files.warns(with("iCCP", packed(profile(0.61, 2.2))), "ICC")
  files.silent(with("iCCP", packed(profile(0.436, 2.2))))
  files.warns(with("eXIf", exif(">", 3)), "orientation")
  files.warns(with("acTL", (">I4I4"):pack(2, 0)), "APNG")
  files.refused(with("CgBI", "abcd"), "CgBI")
  local keyed = files.convert("P3 2 1 1 1 0 0 0 0 1 ", "-transparent blue -define png:color-type=2", "png")
  t.contains(keyed, "tRNS")
  t.equal({ pixel(keyed, 0)[4], pixel(keyed, 1)[4] }, { 1, 0 })
end)

t.test("formats that are not read are refused by name", function()
  for _, format in ipairs { "DDS", "TIFF", "SGI", "PCX" } do
    files.refused(files.convert(OPAQUE, "", format), format)
  end
  files.refused("\xABKTX 20\xBB\r\n\x1A\n", "KTX2")
  files.refused("\0\0\0\28ftypavif\0\0\0\0avifmif1miaf", "AVIF")
  files.refused("plain words, and no picture", "not a PNG")
end)

t.test("a WebP serves as a model's texture", function()
  local folder = t.folder {
    ["a.webp"] = files.convert("P3 1 1 1 0 1 0 ", "-define webp:lossless=true", "webp"),
    ["a.mtl"] = "newmtl a\nmap_Kd a.webp\n",
    ["a.obj"] = "mtllib a.mtl\nusemtl a\nv -9 -9 0\nv 9 -9 0\nv 0 9 0\nvt 0 0\nf 1/1 2/1 3/1\n",
  }
  local scene = ms.scene { camera = ms.camera { position = { 0, 0, 2 }, target = { 0, 0, 0 } } }
  scene:add { mesh = ms.mesh.load(folder .. "/a.obj") }
  t.equal({ ms.renderer { width = 4, height = 4 }:trace(scene, { output = "albedo" }):pixel(2, 2) }, { 0, 1, 0, 1 })
end)

-- Writes uncompressed EXR files byte by byte, so that tests can make what the program would not.
local exr = {}

local function attribute(name, kind, value) return ("<zzs4"):pack(name, kind, value) end

function exr.text(name, value) return attribute("moonshadow." .. name, "string", value) end
function exr.noise(value) return attribute("moonshadow.noise", "float", ("<f"):pack(value)) end
function exr.version(number) return attribute("moonshadow.version", "int", ("<i4"):pack(number)) end
function exr.primaries(...) return attribute("chromaticities", "chromaticities", ("<ffffffff"):pack(...)) end

-- One row of pixels. `channels` holds a list of values by each channel's name; more attributes may follow.
function exr.row(channels, ...)
  local names, list, pixels = {}, "", ""
  for name in pairs(channels) do names[#names + 1] = name end
  table.sort(names)
  for _, name in ipairs(names) do
    list = list .. ("<zi4i4i4i4"):pack(name, 2, 0, 1, 1)
    for _, value in ipairs(channels[name]) do pixels = pixels .. ("<f"):pack(value) end
  end
  local window = ("<i4i4i4i4"):pack(0, 0, #channels[names[1]] - 1, 0)
  local header = table.concat {
    "\x76\x2F\x31\x01\2\0\0\0",
    attribute("channels", "chlist", list .. "\0"),
    attribute("compression", "compression", "\0"),
    attribute("dataWindow", "box2i", window),
    attribute("displayWindow", "box2i", window),
    attribute("lineOrder", "lineOrder", "\0"),
    attribute("pixelAspectRatio", "float", ("<f"):pack(1)),
    attribute("screenWindowCenter", "v2f", ("<ff"):pack(0, 0)),
    attribute("screenWindowWidth", "float", ("<f"):pack(1)),
    table.concat { ... },
    "\0",
  }
  return header .. ("<I8i4s4"):pack(#header + 8, 0, pixels)
end

return exr

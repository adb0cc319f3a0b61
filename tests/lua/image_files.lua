-- What the tests of image formats share.
local core = debug.getregistry()["moonshadow.modules"]["moonshadow.core"]
local ms = require "moonshadow"
local t = require "support"

local files = { folder = t.folder {} }
local count = 0

-- Loads these bytes as a file, and gives the image and its warnings. `./dev fuzz` keeps them as a seed.
function files.load(bytes, fields)
  count = count + 1
  local seeds = os.getenv "MOONSHADOW_SEEDS"
  if seeds then t.write(("%s/images/lua-%d-%d"):format(seeds, count, #bytes), bytes) end
  core.take_warnings()
  local image = ms.image.load(t.write(("%s/%d.image"):format(files.folder, count), bytes), fields)
  return image, core.take_warnings()
end

function files.codes(bytes) return files.load(bytes, { srgb = false }) end

function files.warns(bytes, words) t.contains(select(2, files.load(bytes)), words) end

function files.silent(bytes, fields) t.equal(select(2, files.load(bytes, fields)), "") end

-- A valid file that cannot be read is refused by its cause, and is not called damaged.
function files.refused(bytes, cause)
  local message = t.raises(function() files.load(bytes) end, ".image", cause)
  assert(not message:find "damaged", message)
end

-- Rows of pixels of four codes each, with runs of equal ones.
function files.random(width, height, maximum)
  local rows, pixel = {}, nil
  for y = 1, height do
    rows[y] = {}
    for x = 1, width do
      if not pixel or math.random(3) == 1 then
        pixel = {}
        for c = 1, 4 do pixel[c] = math.random(0, maximum) end
      end
      rows[y][x] = pixel
    end
  end
  return rows
end

-- Joins the text that `encode` gives for each pixel, with the bottom row first if `upward`.
function files.raster(rows, encode, upward)
  local parts = {}
  for y = 1, #rows do
    for _, pixel in ipairs(rows[upward and #rows + 1 - y or y]) do parts[#parts + 1] = encode(table.unpack(pixel)) end
  end
  return table.concat(parts)
end

-- Checks every pixel against the r, g, b and alpha that `value` gives for that of the rows.
function files.same(image, rows, value, what, tolerance)
  t.equal({ image.width, image.height }, { #rows[1], #rows }, what)
  for y, row in ipairs(rows) do
    for x, pixel in ipairs(row) do
      local got, expected = { image:pixel(x - 1, y - 1) }, { value(table.unpack(pixel)) }
      for c = 1, 4 do
        local close = math.abs(got[c] - (expected[c] or 1)) <= (tolerance or 1e-6)
        if not close then error(("%s: %d, %d has %g, not %g"):format(what, x - 1, y - 1, got[c], expected[c] or 1)) end
      end
    end
  end
end

-- What ImageMagick, an independent writer, makes of these bytes.
function files.convert(bytes, options, format)
  t.write(files.folder .. "/in", bytes)
  local result = t.shell(files.folder, ("convert in %s %s:out"):format(options, format))
  t.equal(result.status, 0, result.err)
  return t.read(files.folder .. "/out")
end

return files

local core = require "moonshadow.core"
local ms = require "moonshadow"
local usage = require "moonshadow.usage"

local FIGURES = { "mae", "rmse", "relative", "psnr", "ssim", "edge", "flip", "noise" }

---@param value number
---@return string
local function text_of(value)
  return value ~= value and "nan" or ("%.7g"):format(value)
end

---@param images ms.Image[]
---@param paths string[] of each
local function check_sizes(images, paths)
  local first = images[1]
  for index, image in ipairs(images) do
    if image.width ~= first.width or image.height ~= first.height then
      local message = "the images differ in size: %s is %d x %d and %s is %d x %d"
      error(message:format(paths[1], first.width, first.height, paths[index], image.width, image.height), 0)
    end
  end
end

---@type Command
return {
  operands = "IMAGE REFERENCE",
  least = 2,
  most = 2,
  help = "Prints how far an image file is from a reference, as a line NAME VALUE for each figure.",
  options = {
    { name = "map", value = "FILE", help = "writes each pixel's FLIP error, from black (0) to pale yellow (1)" },
    { name = "mask", value = "FILE", help = "an image whose black pixels are not scored" },
  },
  run = function(operands, options)
    local problem = options.map and core.image_format_problem(options.map)
    if problem then usage.fail(problem) end
    local paths, images = { operands[1], operands[2], options.mask }, {}
    for index, path in ipairs(paths) do
      if path == options.map then usage.fail(("--map would write over %s"):format(path)) end
      images[index] = ms.image.load(path)
    end
    check_sizes(images, paths)
    local errors = ms.compare(images[1], images[2], { flip = true, mask = images[3] })
    for _, name in ipairs(FIGURES) do
      if errors[name] then print(name .. " " .. text_of(errors[name])) end
    end
    if options.map then core.color_ramp(errors.flip_map):save(options.map) end
  end,
}

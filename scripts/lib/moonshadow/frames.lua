-- Writes what `moonshadow render` asks for.
local core = require "moonshadow.core"
local ms = require "moonshadow"

local frames = {}

---@param pattern string
---@param number integer
---@return string
local function numbered(pattern, number)
  local path, count = pattern:gsub("%%0?%d?d", function(form) return form:format(number) end, 1)
  return count == 1 and path or (pattern:gsub("%.[^.]*$", ("-%04d%%0"):format(number)))
end

---Whether all frames go into this one file.
---@param path string
---@return boolean
function frames.is_animation(path) return path:lower():find "%.gif$" ~= nil or path:lower():find "%.apng$" ~= nil end

---@param scene ms.Scene
---@param options table of the command line
function frames.write(scene, options)
  local size = options.size or {}
  local renderer = ms.renderer { width = size.width, height = size.height, antialias = options.antialias }
  local draw = options.trace and renderer.trace or renderer.render
  local count, fps = options.frames or 1, options.fps or 30
  local animation = frames.is_animation(options.out) and core.animation_start(options.out, count, fps)
  for number = 0, count - 1 do
    core.guard_restart()
    local time = (options.time or 0) + number / fps
    local image = draw(renderer, scene, {
      time = time,
      output = options.output,
      samples = options.samples,
      bounces = options.bounces,
      noise = options.noise,
      seed = options.seed,
    })
    if animation then
      core.animation_add(animation, image)
    else
      image:save(options.frames and numbered(options.out, number) or options.out)
    end
  end
end

return frames

-- What the reproductions share: the size of their pictures, and some measures.
local ms = require "moonshadow"

local lab = {}

lab.quick = ms.param("quick", false, { help = "makes every scene and picture tiny, to try the experiment out" })

---@generic T
---@param full T
---@param quick T
---@return T
function lab.sized(full, quick)
  return lab.quick and quick or full
end

lab.width = ms.param("width", lab.sized(480, 96), { min = 96, max = 3840, step = 1, help = "of the images, in pixels" })
lab.height = lab.width * 9 // 16
lab.frames = ms.param("frames", lab.sized(5, 1), { min = 1, max = 1000, step = 1, help = "timed for each number" })
lab.rays = ms.param("rays", lab.sized(256, 8), { min = 1, max = 100000, step = 1, help = "a pixel, for the truth" })

---@param name string of a shipped scene
---@param parameters? table<string, any>
---@return ms.Scene
function lab.scene(name, parameters)
  return ms.load_scene(("../../scenes/%s.lua"):format(name), parameters)
end

---@return ms.Renderer
function lab.renderer()
  return ms.renderer { width = lab.width, height = lab.height }
end

---@param scene ms.Scene
---@return number milliseconds the median of its frames
function lab.frame_time(scene)
  return lab.renderer():benchmark(scene, { frames = lab.frames }).median_ms
end

---@param scene ms.Scene
---@return integer
function lab.triangles(scene)
  local count = 0
  for _, object in ipairs(scene.objects) do count = count + (object.mesh and object.mesh.triangles or 0) end
  return count
end

---@param value fun(x: integer, y: integer): number|false|nil gives no number for a pixel that is left out
---@return number mean over the pixels of a picture; NaN if none is left
function lab.mean(value)
  local sum, count = 0, 0
  for y = 0, lab.height - 1 do
    for x = 0, lab.width - 1 do
      local found = value(x, y)
      if found then sum, count = sum + found, count + 1 end
    end
  end
  return count > 0 and sum / count or 0 / 0
end

---@param pixel fun(x: integer, y: integer): number
---@return ms.Image
function lab.image(pixel)
  return ms.image.new { width = lab.width, height = lab.height, pixel = pixel }
end

---An inset whose place and size are given as shares of the picture's width and height.
---@param x number
---@param y number
---@param size number
---@param label? string
---@return ms.FigureInsetFields
function lab.inset(x, y, size, label)
  local width, height = lab.width * size // 1, lab.height * size // 1
  return { x = lab.width * x // 1, y = lab.height * y // 1, width = width, height = height, label = label }
end

---@param ours number
---@param theirs number
---@param factor number
---@return boolean
function lab.within(ours, theirs, factor)
  return ours <= theirs * factor and theirs <= ours * factor
end

return lab

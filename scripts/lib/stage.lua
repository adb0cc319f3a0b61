-- What the shipped scenes share: a model to show, and the choice of a shadow technique. Your scripts may use it too.
local ms = require "moonshadow"

local stage = {}

---A point of a cubic Bezier curve in two dimensions.
---@param p number[] four pairs
---@param t number
---@return number, number
local function bezier(p, t)
  local s = 1 - t
  local a, b, c, d = s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t
  return a * p[1] + b * p[3] + c * p[5] + d * p[7], a * p[2] + b * p[4] + c * p[6] + d * p[8]
end

---@param path number[] a Bezier curve in the plane z = 0
---@param radius fun(t: number): number
---@return fun(u: number, v: number): number[]
local function tube(path, radius)
  return function(u, v)
    local x, y = bezier(path, v)
    local ahead_x, ahead_y = bezier(path, v + 1e-4)
    local along = ms.vec3(ahead_x - x, ahead_y - y, 0):normalized()
    local out, deep = radius(v) * math.cos(2 * math.pi * u), radius(v) * math.sin(2 * math.pi * u)
    return { x - along.y * out, y + along.x * out, deep }
  end
end

local PROFILE = {
  { 0, 0, 0.3, 0, 0.5, 0, 0.56, 0 },
  { 0.56, 0, 1.1, 0.2, 1.1, 0.95, 0.58, 1.2 },
  { 0.58, 1.2, 0.62, 1.3, 0.3, 1.34, 0.07, 1.4 },
  { 0.07, 1.4, 0.06, 1.48, 0.3, 1.62, 0, 1.64 },
}

---@return number[]
local function body(u, v)
  local piece = math.min(math.floor(v * #PROFILE), #PROFILE - 1)
  local radius, height = bezier(PROFILE[piece + 1], v * #PROFILE - piece)
  return { -radius * math.sin(2 * math.pi * u), height, -radius * math.cos(2 * math.pi * u) }
end

---A teapot about 3 units long, from formulas.
---@param detail? integer quads around each part, 48 by default; it has about 4 * detail^2 triangles
---@return ms.Mesh
function stage.teapot(detail)
  detail = detail or 48
  local positions, uvs, indices = {}, {}, {}
  local function add(surface, columns, rows)
    for row = 0, rows do
      for column = 0, columns do
        local at = #positions + 1
        positions[at], uvs[at] = surface(column % columns / columns, row / rows), { column / columns, row / rows }
        if row > 0 and column > 0 then
          local below = at - columns - 1
          table.move({ below - 1, below, at, below - 1, at, at - 1 }, 1, 6, #indices + 1, indices)
        end
      end
    end
  end
  local half = detail // 2
  add(body, detail, detail // #PROFILE * #PROFILE)
  add(tube({ 0.8, 0.42, 1.45, 0.4, 1.15, 1.05, 1.6, 1.24 }, function(t) return 0.24 - 0.16 * t ^ 0.7 end), half, detail)
  add(tube({ -0.72, 1.0, -1.75, 1.4, -1.7, 0.35, -0.8, 0.32 }, function() return 0.075 end), half, detail)
  return ms.mesh.new { positions = positions, uvs = uvs, indices = indices }
end

---Declares the parameter `model`, and gives that file or else the teapot, standing on y = 0.
---@param size number its longest side
---@return ms.Mesh mesh, boolean from_file
function stage.model(size)
  local path = ms.param("model", "", { help = "a model file to show in place of the built-in one" })
  return (path == "" and stage.teapot() or ms.mesh.load(path)):fit(size), path ~= ""
end

-- The shadow techniques that suit any scene. The other two need its casters chosen, or a projection written.
stage.TECHNIQUES = {}
for _, name in ipairs(ms.choices("light.directional", "shadow")) do
  if name ~= "projective" and name ~= "custom" then table.insert(stage.TECHNIQUES, name) end
end
stage.SIZES = { 64, 128, 256, 512, 1024, 2048, 4096 }
stage.FILTERS = ms.choices("shadow.map", "filter")

local KERNEL = { min = 1, max = 15, step = 1, help = "texels a side that pcf or a blur spans" }

---Declares the parameters `technique`, `size`, `filter` and `kernel`, and gives that shadow.
---@param defaults? { technique: string?, size: integer?, filter: string?, kernel: integer? }
---@return ms.Shadow shadow, string technique
function stage.shadow(defaults)
  defaults = defaults or {}
  local technique = ms.param("technique", defaults.technique or "map", { choices = stage.TECHNIQUES })
  local shadow = ms.shadow[technique] {
    size = ms.param("size", defaults.size or 1024, { choices = stage.SIZES, help = "side of the shadow map" }),
    filter = ms.param("filter", defaults.filter or "pcf", { choices = stage.FILTERS, help = "how it is looked up" }),
    kernel = ms.param("kernel", defaults.kernel or 3, KERNEL),
  }
  return shadow, technique
end

return stage

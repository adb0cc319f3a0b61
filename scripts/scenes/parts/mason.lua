-- Builds architecture as one mesh of flat, coloured faces. Textures are laid on it by position, so joints do not show.
local ms = require "moonshadow"

---@class Mason
---@field positions ms.Vec3[]
---@field uvs number[][]
---@field colors ms.Vector[]
---@field tile number the length that a texture covers
---@field origin ms.Vec3 of the frame in which points are given
---@field along ms.Vec3 that frame's x; its y is up
---@field out ms.Vec3 that frame's z
local Mason = {}
Mason.__index = Mason

local ARCH_STEPS, ON_WALL = 14, 0.1

---@param tile? number the length that a texture covers, 1 by default
---@return Mason
function Mason.new(tile)
  return setmetatable({ positions = {}, uvs = {}, colors = {}, tile = tile or 1 }, Mason):at({ 0, 0, 0 }, 0)
end

---Takes the points that follow in a frame that stands at `origin`, and is turned about the vertical.
---@param origin ms.Vector
---@param degrees number
---@return Mason
function Mason:at(origin, degrees)
  local cosine, sine = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
  self.origin, self.along, self.out = ms.vec3(origin), ms.vec3(cosine, 0, -sine), ms.vec3(sine, 0, cosine)
  return self
end

---Adds a convex face.
---@param color ms.Vector
---@param ... ms.Vector its corners, anticlockwise as seen from outside
function Mason:face(color, ...)
  local corners = { ... }
  for i, p in ipairs(corners) do
    corners[i] = self.origin + self.along * p[1] + ms.vec3(0, p[2], 0) + self.out * p[3]
  end
  local normal = (corners[2] - corners[1]):cross(corners[3] - corners[1])
  local x, y, z = math.abs(normal.x), math.abs(normal.y), math.abs(normal.z)
  local u, v = x > math.max(y, z) and 3 or 1, y > math.max(x, z) and 3 or 2
  for i = 3, #corners do
    for _, corner in ipairs { corners[1], corners[i - 1], corners[i] } do
      local at = #self.positions + 1
      self.positions[at], self.colors[at] = corner, color
      self.uvs[at] = { corner[u] / self.tile, corner[v] / self.tile }
    end
  end
end

---Adds a box between two corners. One that starts at z = 0 or a little before it is taken to be on a wall there, and
---gets no back, which would be shaded only to be covered.
---@param color ms.Vector
---@param low ms.Vector
---@param high ms.Vector
function Mason:box(color, low, high)
  local x, y, z, X, Y, Z = low[1], low[2], low[3], high[1], high[2], high[3]
  self:face(color, { x, y, Z }, { X, y, Z }, { X, Y, Z }, { x, Y, Z })
  if z < 0 or z > ON_WALL then self:face(color, { X, y, z }, { x, y, z }, { x, Y, z }, { X, Y, z }) end
  self:face(color, { X, y, Z }, { X, y, z }, { X, Y, z }, { X, Y, Z })
  self:face(color, { x, y, z }, { x, y, Z }, { x, Y, Z }, { x, Y, z })
  self:face(color, { x, Y, Z }, { X, Y, Z }, { X, Y, z }, { x, Y, z })
  self:face(color, { x, y, z }, { X, y, z }, { X, y, Z }, { x, y, Z })
end

---Adds the wall above a round arch, which springs from the height of `low` and is `radius` wide to each side.
---@param color ms.Vector
---@param low ms.Vector
---@param high ms.Vector
---@param radius number
function Mason:arch(color, low, high, radius)
  local middle, spring, top, z, Z = (low[1] + high[1]) / 2, low[2], high[2], low[3], high[3]
  local edge = { { low[1], spring } }
  for i = 0, ARCH_STEPS do
    local angle = math.pi * i / ARCH_STEPS
    edge[#edge + 1] = { middle - radius * math.cos(angle), spring + radius * math.sin(angle) }
  end
  edge[#edge + 1] = { high[1], spring }
  for i = 2, #edge do
    local x, y, X, Y = edge[i - 1][1], edge[i - 1][2], edge[i][1], edge[i][2]
    self:face(color, { x, y, Z }, { X, Y, Z }, { X, top, Z }, { x, top, Z })
    self:face(color, { X, Y, z }, { x, y, z }, { x, top, z }, { X, top, z })
    self:face(color, { x, y, z }, { X, Y, z }, { X, Y, Z }, { x, y, Z })
  end
end

---Adds a roof of one slope, ridged like clay tiles. Its eaves are at the greater z and the lesser y.
---@param color ms.Vec3
---@param low ms.Vector
---@param high ms.Vector
function Mason:roof(color, low, high)
  local rows = math.floor((high[1] - low[1]) / 0.28)
  local width, y, Y, z, Z = (high[1] - low[1]) / rows, low[2], high[2], low[3], high[3]
  for i = 0, rows - 1 do
    local x, shade = low[1] + i * width, color * (0.75 + 0.45 * math.random())
    local ridge, X = x + width / 2, x + width
    self:face(shade, { x, y, Z }, { ridge, y + 0.1, Z }, { ridge, Y + 0.1, z }, { x, Y, z })
    self:face(shade, { ridge, y + 0.1, Z }, { X, y, Z }, { X, Y, z }, { ridge, Y + 0.1, z })
    self:face(shade, { x, y, Z }, { X, y, Z }, { ridge, y + 0.1, Z })
  end
end

---@return ms.Mesh
function Mason:mesh()
  return ms.mesh.new { positions = self.positions, uvs = self.uvs, colors = self.colors, smooth = 0 }
end

return Mason

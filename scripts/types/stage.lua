---@meta stage
-- Definitions for editors that use the Lua language server. tools/reference.lua writes this file.

---@class stage
local stage = {}

---@type string[]
stage.FILTERS = {}

---@type integer[]
stage.SIZES = {}

---@type string[]
stage.TECHNIQUES = {}

---A teapot about 3 units long, from formulas.
---@param detail? integer quads around each part, 48 by default; it has about 4 * detail^2 triangles
---@return ms.Mesh
function stage.teapot(detail) end

---Declares the parameter `model`, and gives that file or else the teapot, standing on y = 0.
---@param size number its longest side
---@return ms.Mesh mesh, boolean from_file
function stage.model(size) end

---Declares the parameters `technique`, `size`, `filter` and `kernel`, and gives that shadow.
---@param defaults? { technique: string?, size: integer?, filter: string?, kernel: integer? }
---@return ms.Shadow shadow, string technique
function stage.shadow(defaults) end

return stage

-- Makes scripts/examples/figure.glb: a figure in a straw hat, with a skeleton and a clip of walking on the spot.
--     build/bin/moonshadow batch tools/figure.lua --set file=scripts/examples/figure.glb
local ms = require "moonshadow"

local path = ms.param("file", "figure.glb", { help = "the file to write" })
local SIDES, KEYS, SECONDS = 12, 16, 1.2

-- Each joint has a place at rest, and a swing about x in radians: a mean, an amplitude and a phase.
local joints = { { name = "hips", at = { 0, 0.95, 0 }, swing = { 0.04, 0, 0 } } }
local SKIN, SHIRT, TROUSERS = { 0.55, 0.3, 0.18 }, { 0.85, 0.83, 0.78 }, { 0.03, 0.08, 0.2 }
local STRAW, LEATHER = { 0.8, 0.58, 0.22 }, { 0.12, 0.05, 0.02 }

-- A limb is a line of rings from the top down: height, radius, and the two joints that share it. A ring may also
-- start a new `color`, be `deep` times as deep as wide, and lie `ahead` of the others.
---@type table[]
local limbs = {
  { x = 0, { 1.85, 0, 1, color = STRAW }, { 1.835, 0.085, 1 }, { 1.77, 0.105, 1 }, { 1.765, 0.107, 1, color = LEATHER },
    { 1.74, 0.11, 1 }, { 1.738, 0.115, 1, color = STRAW }, { 1.715, 0.21, 1 }, { 1.72, 0, 1 } },
  { x = 0, { 1.76, 0, 1, color = SKIN }, { 1.72, 0.09, 1 }, { 1.65, 0.098, 1, ahead = 0.01 },
    { 1.58, 0.078, 1, ahead = 0.02 }, { 1.54, 0.048, 1 }, { 1.5, 0.052, 1 }, { 1.495, 0.07, 1, color = SHIRT },
    { 1.45, 0.19, 1, deep = 0.5 }, { 1.32, 0.195, 1, deep = 0.65 }, { 1.12, 0.16, 1, deep = 0.7 },
    { 1, 0.17, 1, deep = 0.7 }, { 0.995, 0.165, 1, deep = 0.7, color = TROUSERS }, { 0.9, 0.175, 1, deep = 0.7 },
    { 0.82, 0, 1 } },
}

local function add_limb(name, x, top, length, radius, swing, bend)
  local upper, lower, middle, bottom = #joints + 1, #joints + 2, top - length / 2, top - length
  local is_leg = name:find "leg"
  joints[upper] = { name = "upper " .. name, at = { x, top, 0 }, parent = 1, swing = swing }
  joints[lower] = { name = "lower " .. name, at = { x, middle, 0 }, parent = upper, swing = bend }
  local tip, deep = is_leg and { ahead = 0.05, deep = 2.3 } or { ahead = 0, deep = 1 }, is_leg and 1.1 or 1
  limbs[#limbs + 1] = { x = x, { top + 0.04, 0, upper, color = is_leg and TROUSERS or SHIRT },
    { top, radius, upper, deep = deep }, { middle + 0.08, 0.88 * radius, upper, deep = deep },
    { middle, 0.82 * radius, upper, lower }, { middle - 0.03, 0.78 * radius, lower, color = not is_leg and SKIN },
    { bottom + 0.1, 0.58 * radius, lower }, { bottom + 0.09, 0.56 * radius, lower, color = is_leg and LEATHER },
    { bottom + 0.03, 0.66 * radius, lower, ahead = tip.ahead, deep = tip.deep }, { bottom, 0, lower } }
end
for side, phase in pairs { [1] = 0, [2] = math.pi } do
  local name, sign = side == 1 and "left" or "right", 3 - 2 * side
  add_limb(name .. " leg", 0.09 * sign, 0.95, 0.95, 0.085, { -0.15, 0.42, phase }, { 0.4, 0.4, phase - 1.6 })
  add_limb(name .. " arm", 0.215 * sign, 1.42, 0.66, 0.055, { 0, 0.45, phase + math.pi },
    { -0.45, 0.2, phase + math.pi })
end

local bytes, views, accessors = "", {}, {}

---Adds an accessor of floats, or of unsigned shorts, and gives its number.
local function accessor(kind, width, numbers, shorts, limits)
  local data = string.pack("<" .. (shorts and "I2" or "f"):rep(#numbers), table.unpack(numbers))
  views[#views + 1] = ('{"buffer":0,"byteOffset":%d,"byteLength":%d}'):format(#bytes, #data)
  accessors[#views] = ('{"bufferView":%d,"type":"%s","componentType":%d,"count":%d%s}'):format(
    #views - 1, kind, shorts and 5123 or 5126, #numbers // width, limits or "")
  bytes = bytes .. data .. ("\0"):rep(-#data % 4)
  return #views - 1
end

local function append(list, ...) table.move({ ... }, 1, select("#", ...), #list + 1, list) end

local positions, normals, colors, bones, weights, indices = {}, {}, {}, {}, {}, {}
local low, high = ms.vec3(1), ms.vec3(-1)
for _, limb in ipairs(limbs) do
  local color
  for row, ring in ipairs(limb) do
    local first, above, below, deep = #positions // 3, limb[row - 1] or ring, limb[row + 1] or ring, ring.deep or 1
    local fall, flare = above[1] - below[1], below[2] - above[2]
    color = ring.color or color
    for side = 0, SIDES - 1 do
      local angle, after = 2 * math.pi * side / SIDES, (side + 1) % SIDES
      local out = ms.vec3(math.cos(angle), 0, math.sin(angle))
      local at = ms.vec3(limb.x, ring[1], ring.ahead or 0) + out * { ring[2], 0, ring[2] * deep }
      local normal = (out * { fall, 0, fall / deep } + ms.vec3(0, flare, 0)):normalized()
      for axis = 1, 3 do low[axis], high[axis] = math.min(low[axis], at[axis]), math.max(high[axis], at[axis]) end
      append(positions, at.x, at.y, at.z)
      append(normals, normal.x, normal.y, normal.z)
      append(colors, table.unpack(color))
      append(bones, ring[3] - 1, (ring[4] or 1) - 1, 0, 0)
      append(weights, ring[4] and 0.5 or 1, ring[4] and 0.5 or 0, 0, 0)
      if row > 1 and ring[2] > 0 then append(indices, first + side, first - SIDES + after, first + after) end
      if row > 2 then append(indices, first + side, first - SIDES + side, first - SIDES + after) end
    end
  end
end

local times, binds, nodes, numbers, samplers, channels = {}, {}, {}, {}, {}, {}
for key = 0, KEYS do times[key + 1] = SECONDS * key / KEYS end
local input = accessor("SCALAR", 1, times, false, (',"min":[0],"max":[%g]'):format(SECONDS))
for i, joint in ipairs(joints) do
  local at, from, children, turns = joint.at, joint.parent and joints[joint.parent].at or { 0, 0, 0 }, {}, {}
  for k, other in ipairs(joints) do children[#children + 1] = other.parent == i and k - 1 or nil end
  nodes[i] = ('{"name":"%s","translation":[%g,%g,0]%s}'):format(joint.name, at[1] - from[1], at[2] - from[2],
    children[1] and ',"children":[' .. table.concat(children, ",") .. "]" or "")
  append(binds, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -at[1], -at[2], 0, 1)
  for key = 0, KEYS do
    local angle = joint.swing[1] + joint.swing[2] * math.sin(2 * math.pi * key / KEYS + joint.swing[3])
    append(turns, math.sin(angle / 2), 0, 0, math.cos(angle / 2))
  end
  numbers[i] = i - 1
  samplers[i] = ('{"input":%d,"output":%d}'):format(input, accessor("VEC4", 4, turns))
  channels[i] = ('{"sampler":%d,"target":{"node":%d,"path":"rotation"}}'):format(i - 1, i - 1)
end

local json = ([[{"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0,%d]}],
"nodes":[%s,{"name":"body","mesh":0,"skin":0}],"skins":[{"joints":[%s],"inverseBindMatrices":%d}],
"materials":[{"pbrMetallicRoughness":{"metallicFactor":0,"roughnessFactor":0.8}}],
"meshes":[{"primitives":[{"attributes":{"POSITION":%d,"NORMAL":%d,"COLOR_0":%d,"JOINTS_0":%d,"WEIGHTS_0":%d},
"indices":%d,"material":0}]}],
"animations":[{"name":"walk","samplers":[%s],"channels":[%s]}],]]):format(
  #joints, table.concat(nodes, ","), table.concat(numbers, ","), accessor("MAT4", 16, binds),
  accessor("VEC3", 3, positions, false,
    (',"min":[%.9g,%.9g,%.9g],"max":[%.9g,%.9g,%.9g]'):format(low.x, low.y, low.z, high.x, high.y, high.z)),
  accessor("VEC3", 3, normals), accessor("VEC3", 3, colors),
  accessor("VEC4", 4, bones, true), accessor("VEC4", 4, weights), accessor("SCALAR", 1, indices, true),
  table.concat(samplers, ","), table.concat(channels, ","))
json = json .. ('"accessors":[%s],"bufferViews":[%s],"buffers":[{"byteLength":%d}]}'):format(
  table.concat(accessors, ","), table.concat(views, ","), #bytes)
json = json .. (" "):rep(-#json % 4)

local file <close> = assert(io.open(path, "wb"))
assert(file:write(string.pack("<c4I4I4I4c4", "glTF", 2, 28 + #json + #bytes, #json, "JSON"), json,
  string.pack("<I4c4", #bytes, "BIN"), bytes))

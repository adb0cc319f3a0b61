-- A shadow technique of your own, after Wimmer, Scherzer and Purgathofer, "Light Space Perspective Shadow Maps".
local ms = require "moonshadow"

-- A row of a matrix is a plane { x, y, z, offset }.
local function plane(normal, point) return { normal.x, normal.y, normal.z, -normal:dot(point) } end
local function at(row, p) return row[1] * p.x + row[2] * p.y + row[3] * p.z + row[4] end

local function range(points, row, w)
  local low, high = math.huge, -math.huge
  for _, p in ipairs(points) do
    local value = at(row, p) / (w and at(w, p) or 1)
    low, high = math.min(low, value), math.max(high, value)
  end
  return low, high
end

-- A box or frustum has eight corners: a ring of four, then the ring behind it.
local EDGES = { 1, 2, 2, 3, 3, 4, 4, 1, 5, 6, 6, 7, 7, 8, 8, 5, 1, 5, 2, 6, 3, 7, 4, 8 }
local FACES = { { 1, 2, 3, 5 }, { 5, 6, 7, 1 }, { 1, 5, 6, 4 }, { 2, 6, 7, 1 }, { 3, 7, 8, 2 }, { 4, 8, 5, 3 } }

-- Adds the ends of what lies inside `other` of each edge of `solid`.
local function add_clipped_edges(points, solid, other)
  for i = 1, #EDGES, 2 do
    local from, to, enters, leaves = solid[EDGES[i]], solid[EDGES[i + 1]], 0, 1
    for _, face in ipairs(FACES) do
      local corner = other[face[1]]
      local side = plane((other[face[2]] - corner):cross(other[face[3]] - corner), corner)
      local inward = at(side, other[face[4]])
      local a, b = at(side, from) * inward, at(side, to) * inward
      if a < 0 then enters = math.max(enters, b < 0 and 2 or a / (a - b)) end
      if b < 0 and a >= 0 then leaves = math.min(leaves, a / (a - b)) end
    end
    for _, share in ipairs(enters <= leaves and { enters, leaves } or {}) do
      points[#points + 1] = from + (to - from) * share
    end
  end
end

local function lispsm(view)
  local camera, box, body = view.camera, {}, {}
  for i, signs in ipairs { { -1, -1 }, { 1, -1 }, { 1, 1 }, { -1, 1 } } do
    box[i] = view.bounds.center + view.bounds.size * { signs[1], signs[2], -1 } * 0.501
    box[i + 4] = view.bounds.center + view.bounds.size * { signs[1], signs[2], 1 } * 0.501
  end
  add_clipped_edges(body, camera.corners, box) -- the body is the part of the scene that the camera sees
  add_clipped_edges(body, box, camera.corners)
  if #body == 0 then body = camera.corners end

  -- The perspective looks along the view as the light sees it, from as far back as spreads the error evenly.
  local light = view.light.direction:normalized()
  local sine = light:cross(camera.forward):length()
  local across = light:cross(sine > 1e-3 and camera.forward or camera.up):normalized()
  local ahead = across:cross(light)
  local near, far = range(body, plane(camera.forward, camera.position))
  local back = (near + math.sqrt(near * far)) / math.max(sine, 0.01)
  local center = camera.position + ahead * (range(body, plane(ahead, camera.position)) - back)

  -- Each row is then stretched so that, divided by w, it spans -1 to 1 over the body.
  local w = plane(ahead, center)
  local rows = { plane(across, center), { 0, 0, 0, -1 }, plane(light, center), w }
  for r = 1, 3 do
    local low, high = range(body, rows[r], w)
    for i = 1, 4 do rows[r][i] = (2 * rows[r][i] - (high + low) * w[i]) / (1.01 * (high - low)) end
  end
  return rows
end

local scene = ms.load_scene("scenes/thesis.lua")
local size = ms.param("size", 1024, { choices = { 256, 512, 1024, 2048 }, help = "side of the shadow map" })
scene.lights[1].shadow = ms.shadow.custom { projection = lispsm, size = size }

return scene

-- Chooses places from which to look at a scene: inside it if it is a building, and otherwise around it.
-- It casts rays and draws nothing. Every length is a share of the scene's own size, and +y is up.
local core = require "moonshadow.core"
local ms = core.public

local viewpoints = {}

---@class Viewpoint
---@field name string
---@field camera ms.Camera
---@field inside boolean

local UP, DOWN = ms.vec3(0, 1, 0), ms.vec3(0, -1, 0)
local COLUMNS = 96 -- vertical lines along which floors are sought
local MOST_SURFACES = 12 -- that one of those lines passes through
local MOST_PLACES = 128
local EYE_HEIGHT = 0.42 -- as a share of the usual height of the ceilings
local AZIMUTHS, ELEVATIONS = 32, { -18, 0, 14, 30, 60 } -- of the rays of a panorama, in degrees
local LEVEL_ROW, VIEW_ROWS, VIEW_COLUMNS = 2, 4, 4 -- a view spans the lowest rows, and these columns to each side
local INSIDE_FOV, OUTSIDE_FOV = 60, 38

---@return ms.Vec3
local function heading(azimuth, elevation)
  local turn, tilt = math.rad(azimuth), math.rad(elevation)
  return ms.vec3(math.cos(tilt) * math.sin(turn), math.sin(tilt), math.cos(tilt) * math.cos(turn))
end

---@param boxes table[]
---@return table? box
local function union(boxes)
  if #boxes == 0 then return nil end
  local low, high = ms.vec3(boxes[1].min), ms.vec3(boxes[1].max)
  for _, box in ipairs(boxes) do
    for axis = 1, 3 do
      low[axis], high[axis] = math.min(low[axis], box.min[axis]), math.max(high[axis], box.max[axis])
    end
  end
  return { min = low, max = high, center = (low + high) / 2, size = high - low }
end

---The box of what there is to see, which leaves out flat ground that reaches far past the rest.
---@return table? box
local function subject(scene)
  local all, standing, kept = core.instance_bounds(scene), {}, {}
  for _, box in ipairs(all) do
    if box.size.y > 0.02 * box.size:length() then standing[#standing + 1] = box end
  end
  local rest = union(standing)
  for _, box in ipairs(all) do
    if not rest or box.size:length() <= 1.5 * rest.size:length() then kept[#kept + 1] = box end
  end
  return union(kept)
end

---Finds the level surfaces under points that are spread evenly over the box.
---@return { point: ms.Vec3, column: integer, headroom: number? }[]
local function find_floors(scene, box)
  local step, floors, lines = 1e-4 * box.size:length(), {}, {}
  for column = 1, COLUMNS do
    -- Roberts's R2 sequence, which no row of pillars lines up with.
    local u, v = (0.5 + column * 0.7548776662) % 1, (0.5 + column * 0.5698402910) % 1
    lines[column] = { column = column, point = box.min + box.size * ms.vec3(u, 1, v) + UP * step }
  end
  local function cast(items, offset, direction)
    local origins, directions = {}, {}
    for i, item in ipairs(items) do origins[i], directions[i] = item.point + offset, direction end
    return core.cast_rays(scene, origins, directions)
  end
  for _ = 1, MOST_SURFACES do
    local deeper = {}
    for i, hit in ipairs(cast(lines, DOWN * step, DOWN)) do
      local found = hit and { column = lines[i].column, point = lines[i].point + DOWN * (step + hit.distance) }
      if found then deeper[#deeper + 1] = found end
      if found and hit.normal.y > 0.95 then floors[#floors + 1] = found end
    end
    lines = deeper
  end
  for i, hit in ipairs(cast(floors, UP * (step / 2), UP)) do
    floors[i].headroom = hit and hit.distance or nil
  end
  return floors
end

---The usual height of a ceiling: half of the covered volume lies under lower ones. Gaps inside slabs count for little.
---@return number?
local function ceiling_height(floors)
  local heights, total, sum = {}, 0, 0
  for _, floor in ipairs(floors) do
    if floor.headroom then heights[#heights + 1], total = floor.headroom, total + floor.headroom end
  end
  table.sort(heights)
  for _, height in ipairs(heights) do
    sum = sum + height
    if sum >= total / 2 then return height end
  end
end

---Casts a fan of rays from each place, and keeps their hits in it.
---@param places { eye: ms.Vec3, directions: ms.Vec3[], hits: table? }[]
local function look_from(scene, places)
  local origins, directions = {}, {}
  for _, place in ipairs(places) do
    for _, direction in ipairs(place.directions) do
      origins[#origins + 1], directions[#directions + 1] = place.eye, direction
    end
  end
  local hits, first = core.cast_rays(scene, origins, directions), 1
  for _, place in ipairs(places) do
    place.hits = table.move(hits, first, first + #place.directions - 1, 1, {})
    first = first + #place.directions
  end
end

---Whether a panorama is that of a room or a court. The hollow of a solid is enclosed too, but it shows only the backs
---of its faces. A room that was modelled as a box shows backs as well, but of upright walls, and things stand in it.
local function is_indoors(place)
  local around, count, fronts, things, built = 0, 0, 0, 0, 0
  for i, hit in ipairs(place.hits) do
    if hit then
      local rise = hit.normal.y
      count = count + 1
      if (i - 1) // AZIMUTHS + 1 == LEVEL_ROW then around = around + 1 end
      if hit.front then fronts = fronts + 1 end
      if hit.front and rise < 0.95 then things = things + 1 end
      if math.abs(rise) < 0.05 or math.abs(rise) > 0.99 then built = built + 1 end
    end
  end
  if around < 0.85 * AZIMUTHS or count < 0.75 * #place.hits then return false end
  return fronts > 0.9 * count or built > 0.6 * count and things > 0.02 * count
end

---Whether two neighbouring rays show different surfaces, which is what counts as detail.
local function differ(a, b, direction_a, direction_b)
  if not a or not b then return a ~= b end
  if a.normal:dot(b.normal) < 0.95 then return true end
  local gap = direction_a * a.distance - direction_b * b.distance
  return math.abs(gap:dot(a.normal)) > 0.05 * math.min(a.distance, b.distance)
end

---Names the cell of a coarse grid that a ray shows, and from which side, so that views can be told apart.
---@return integer
local function cell_seen(box, place, i)
  local hit, key = place.hits[i], 0
  local point = (place.eye + place.directions[i] * hit.distance - box.min) * (12 / box.size:length())
  for axis = 1, 3 do
    key = (key * 64 + math.floor(point[axis] + 0.37) % 64) * 3 + math.floor(hit.normal[axis] * 0.9 + 1.5)
  end
  return key
end

---Scores the view toward one column of a panorama. People look down the length of a room, at what has detail, and
---stand clear of what would block the view.
local function view_along(place, column, eye_height)
  local logs, detail, rays, nearest, nearest_ahead = 0, 0, {}, math.huge, math.huge
  for row = 0, VIEW_ROWS - 1 do
    for offset = -VIEW_COLUMNS, VIEW_COLUMNS do
      local i = row * AZIMUTHS + (column + offset) % AZIMUTHS + 1
      local hit = place.hits[i]
      if hit then
        rays[#rays + 1], nearest = i, math.min(nearest, hit.distance)
        logs, detail = logs + place.logs[i], detail + place.detail[i]
        if math.abs(offset) <= 1 then nearest_ahead = math.min(nearest_ahead, hit.distance) end
      end
    end
  end
  local ahead = place.hits[(LEVEL_ROW - 1) * AZIMUTHS + column + 1]
  if not ahead then return nil end
  local breadth, clearance = math.exp(logs / #rays), math.min(nearest / eye_height, 1)
  local score = breadth * math.sqrt(ahead.distance * nearest_ahead) * (detail + 0.1 * #rays) * clearance
  -- The view tilts up in a hall that is high, and a little down in a room, where the furniture is.
  local high = place.hits[(VIEW_ROWS - 1) * AZIMUTHS + column + 1]
  local lofty = not high or high.distance * math.sin(math.rad(ELEVATIONS[VIEW_ROWS])) > 2.5 * eye_height
  local target = place.eye + heading(360 * column / AZIMUTHS, lofty and 8 or -6) * (0.6 * ahead.distance)
  return { place = place, rays = rays, score = score, target = target, fov = INSIDE_FOV, inside = true }
end

local function add_views_from(place, eye_height, views)
  place.logs, place.detail = {}, {}
  for i = 1, VIEW_ROWS * AZIMUTHS do
    local hit, beside = place.hits[i], i % AZIMUTHS == 0 and i + 1 - AZIMUTHS or i + 1
    place.logs[i] = hit and math.log(math.max(hit.distance, 1e-3 * eye_height))
    place.detail[i] = differ(hit, place.hits[beside], place.directions[i], place.directions[beside]) and 1 or 0
  end
  for column = 0, AZIMUTHS - 1 do views[#views + 1] = view_along(place, column, eye_height) end
end

---@return table[] views from the floors of a building; none if less than a quarter of the scene's plan is indoors
local function views_inside(scene, box)
  if math.min(box.size.x, box.size.z) < 1e-3 * box.size:length() then return {} end -- a sheet has no inside
  local floors = find_floors(scene, box)
  local ceiling = ceiling_height(floors)
  -- A court with no roof at all has only its walls to judge a person's height by.
  if not ceiling or ceiling < 0.02 * box.size.y then ceiling = box.size.y end
  local eye_height, panorama, roomy, places = EYE_HEIGHT * ceiling, {}, {}, {}
  if eye_height < 1e-4 * box.size:length() then return {} end
  for _, elevation in ipairs(ELEVATIONS) do
    for column = 0, AZIMUTHS - 1 do panorama[#panorama + 1] = heading(360 * column / AZIMUTHS, elevation) end
  end
  for _, floor in ipairs(floors) do
    local room = floor.headroom or box.max.y - floor.point.y
    if room > 1.4 * eye_height then roomy[#roomy + 1] = floor end
  end
  local count, tried, indoors, views = math.min(#roomy, MOST_PLACES), {}, {}, {}
  for i = 1, count do
    local floor = roomy[(i - 1) * #roomy // count + 1]
    places[i] = { eye = floor.point + UP * eye_height, directions = panorama, column = floor.column }
  end
  look_from(scene, places)
  for _, place in ipairs(places) do
    if is_indoors(place) then
      if not tried[place.column] then indoors[#indoors + 1] = place.column end
      tried[place.column] = true
      add_views_from(place, eye_height, views)
    end
  end
  return #indoors >= COLUMNS / 4 and views or {}
end

local GRID = 20 -- rays along each side of a view from outside

---@return table place that frames the box from one side
local function place_around(box, azimuth)
  local back, half = heading(azimuth, 22), math.rad(OUTSIDE_FOV / 2)
  local right = UP:cross(back):normalized()
  local up, directions = back:cross(right), {}
  for i = 0, GRID * GRID - 1 do
    local x, y = (2 * (i % GRID) + 1) / GRID - 1, (2 * (i // GRID) + 1) / GRID - 1
    directions[i + 1] = ((right * x + up * y) * math.tan(half) - back):normalized()
  end
  -- A landscape that was framed whole would show nothing large enough to judge.
  local is_landscape = box.size.y < 0.12 * math.min(box.size.x, box.size.z)
  local distance = box.size:length() / 2 / math.sin(half) * (is_landscape and 0.25 or 1)
  return { eye = box.center + back * distance, directions = directions }
end

---@return table[] views from all around. Models face +z, so the three-quarter view of that side is favoured.
local function views_outside(scene, box)
  local places, views = {}, {}
  for i = 1, 8 do places[i] = place_around(box, 26 + 45 * (i - 1)) end
  look_from(scene, places)
  for number, place in ipairs(places) do
    local rays, detail, hits, directions = {}, 1, place.hits, place.directions
    for i, hit in ipairs(hits) do
      if hit and hit.distance < 2.1 * box.size:length() then rays[#rays + 1] = i end
      if i % GRID > 0 and differ(hit, hits[i + 1], directions[i], directions[i + 1]) then detail = detail + 1 end
    end
    local score = detail * (number == 1 and 1.5 or 1)
    views[number] = { place = place, rays = rays, score = score, target = box.center, fov = OUTSIDE_FOV }
  end
  return views
end

---Removes and gives the best view, after marking down those that show what has been seen or look the same way.
local function take_best(box, views, chosen, seen)
  local best, best_score = 1, -1
  for index, view in ipairs(views) do
    if view.score <= best_score then break end
    local fresh, score, forward = 1, view.score, (view.target - view.place.eye):normalized()
    for _, i in ipairs(view.rays) do fresh = fresh + (seen[cell_seen(box, view.place, i)] and 0 or 1) end
    score = score * (fresh / (#view.rays + 1)) ^ 2
    for _, other in ipairs(chosen) do
      score = score * (1 - 0.7 * math.max(forward:dot((other.target - other.place.eye):normalized()), 0) ^ 2)
    end
    if score > best_score * (1 + 1e-4) then best, best_score = index, score end
  end
  local view = table.remove(views, best)
  for _, i in ipairs(view.rays) do seen[cell_seen(box, view.place, i)] = true end
  return view
end

---Chooses views of the scene as it stands, the best first. The scene is not changed.
---@param scene ms.Scene
---@param count integer the most to give
---@return Viewpoint[] views none if the scene shows nothing
function viewpoints.choose(scene, count)
  local box = subject(scene)
  if not box or box.size:length() == 0 then return {} end
  local views = views_inside(scene, box)
  if #views == 0 then views = views_outside(scene, box) end
  for index, view in ipairs(views) do view.index = index end
  table.sort(views, function(a, b) return a.score > b.score or a.score == b.score and a.index < b.index end)
  local chosen, seen, result = {}, {}, {}
  for number = 1, math.min(count, #views) do
    local view = take_best(box, views, chosen, seen)
    chosen[number] = view
    result[number] = {
      name = (view.inside and "inside " or "outside ") .. number,
      camera = ms.camera { position = view.place.eye, target = view.target, fov = view.fov },
      inside = view.inside or false,
    }
  end
  return result
end

return viewpoints

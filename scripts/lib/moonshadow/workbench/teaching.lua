-- Pictures of how a technique works: shadow maps, light frusta, shadow planes and virtual point lights.
local core = require "moonshadow.core"
local ms = require "moonshadow"
local theme = require "moonshadow.workbench.theme"

local teaching = {}

local VPL_PICTURES = { "quadtree", "maps" }

---Asks the renderer for a picture of its last frame, which may not have what it takes.
---@param bench Bench
---@param method string
---@param argument? any
---@return any? result, string? problem
local function ask(bench, method, argument)
  local renderer = bench.live.renderer
  local ok, result = pcall(function() return renderer[method](renderer, argument) end)
  if ok then return result end
  return nil, (result:gsub("^renderer:[%w_]+: ", ""))
end

---@param bench Bench
function teaching.toggle_map(bench)
  bench.state.inset = bench.state.inset ~= "shadow map" and "shadow map" or nil
end

---@param bench Bench
function teaching.next_light(bench)
  local state, lights = bench.state, bench.live.scene.lights
  state.light, bench.tiles = state.light % math.max(#lights, 1) + 1, nil
  local kind = lights[state.light] and core.type(lights[state.light]):match "%w+$"
  bench:say(kind and ("Light %d of %d: %s"):format(state.light, #lights, kind) or "The scene has no light")
end

---@param bench Bench
function teaching.cycle_frusta(bench)
  local state = bench.state
  state.frusta = state.frusta == nil and "live" or state.frusta == "live" and "held" or nil
  if state.frusta == "held" then bench:say "The frusta are held as they are: move the camera to see around them" end
end

---@param bench Bench
function teaching.cycle_vpls(bench)
  local state, next_picture = bench.state, VPL_PICTURES[1]
  if not bench.live.scene.indirect then
    state.vpls = nil
    return bench:say "There are no VPLs, since scene.indirect is not ms.vpl"
  end
  for i, name in ipairs(VPL_PICTURES) do
    if state.inset == name then next_picture = VPL_PICTURES[i + 1] end
  end
  if state.vpls then state.inset = next_picture end
  state.vpls = not state.vpls or next_picture ~= nil
end

---Keeps the part of a polygon that is in front of the camera, and gives its corners on the canvas.
---@param points ms.Vector[]
---@return number[][]
local function projected(bench, canvas, points)
  local view, corners = bench.live.view, {}
  local is_orthographic = (bench.state.pose or bench.live:camera()).height
  local near = is_orthographic and -math.huge or 0.01 * (view.target - view.position):length()
  local function keep(point)
    local x, y = canvas:project(point)
    corners[#corners + 1] = x and { x, y }
  end
  for i, point in ipairs(points) do
    local a, b = ms.vec3(point), ms.vec3(points[i % #points + 1])
    local depth_a, depth_b = (a - view.position):dot(view.forward), (b - view.position):dot(view.forward)
    if depth_a >= near then keep(a) end
    if (depth_a >= near) ~= (depth_b >= near) then keep(a + (b - a) * ((near - depth_a) / (depth_b - depth_a))) end
  end
  return corners
end

local function paint_edge(bench, canvas, from, to, ink)
  local ends = projected(bench, canvas, { from, to })
  if #ends >= 2 then canvas:line(ends[1][1], ends[1][2], ends[2][1], ends[2][2], ink, 1.5) end
end

local function paint_polygon(bench, canvas, points, ink)
  local corners = projected(bench, canvas, points)
  for i = 3, #corners do
    local a, b, c = corners[1], corners[i - 1], corners[i]
    canvas:triangle(a[1], a[2], b[1], b[2], c[1], c[2], ink)
  end
end

-- A frustum's twelve edges, as pairs of its corners.
local EDGES = { 1, 2, 2, 3, 3, 4, 4, 1, 5, 6, 6, 7, 7, 8, 8, 5, 1, 5, 2, 6, 3, 7, 4, 8 }

---A square of the plane, with a grid, around the point that the camera looks at.
local function paint_plane(bench, canvas, plane, index)
  local view, normal = bench.tiles.view, plane.normal
  local middle = view.target - normal * (view.target - plane.point):dot(normal)
  local reach = 0.5 * (view.target - view.position):length()
  local u = normal:cross(math.abs(normal.z) < 0.9 and { 0, 0, 1 } or { 1, 0, 0 }):normalized() * reach
  local v = normal:cross(u)
  local square = { middle - u - v, middle + u - v, middle + u + v, middle - u + v }
  paint_polygon(bench, canvas, square, theme.series(index, 0.16))
  for t = -1, 1, 0.25 do
    paint_edge(bench, canvas, middle + u * t - v, middle + u * t + v, theme.series(index, 0.45))
    paint_edge(bench, canvas, middle + v * t - u, middle + v * t + u, theme.series(index, 0.45))
  end
end

local function paint_frusta(bench, canvas)
  if bench.state.frusta == "live" or not bench.tiles then
    local tiles, problem = ask(bench, "shadow_tiles", bench.state.light)
    bench.tiles = { list = tiles or {}, problem = problem, view = bench.live.view }
  end
  for index, tile in ipairs(bench.tiles.list) do
    if tile.plane then paint_plane(bench, canvas, tile.plane, index) end
    paint_polygon(bench, canvas, { table.unpack(tile.corners, 5, 8) }, theme.series(index, 0.2))
    for i = 1, #EDGES, 2 do
      paint_edge(bench, canvas, tile.corners[EDGES[i]], tile.corners[EDGES[i + 1]], theme.series(index))
    end
  end
  if bench.tiles.problem then theme.tag(canvas, canvas.width, canvas.height / 2, bench.tiles.problem, 1) end
end

local function paint_vpls(bench, canvas)
  for _, vpl in ipairs(ask(bench, "vpls") or {}) do
    local x, y = canvas:project(vpl.position)
    if x then
      local flux = ms.vec3(vpl.flux)
      canvas:circle(x, y, 4.5, vpl.state == "moving" and theme.TEXT or theme.INK)
      canvas:circle(x, y, 3.2, flux / math.max(flux.x, flux.y, flux.z, 1e-30))
    end
  end
end

-- As in shaders/techniques/shading/data.frag.
local TEXEL_COLORS = { { 0.1, 0.25, 0.9 }, { 0.1, 0.7, 0.2 }, { 0.9, 0.8, 0.1 }, { 0.9, 0.1, 0.05 } }

---The key to the colours of the "texels" output.
---@param canvas ms.Canvas
function teaching.paint_texel_key(canvas)
  local x, y = canvas.width - theme.MARGIN - 204, theme.MARGIN
  theme.card(canvas, x, y, 204, 54)
  canvas:text(x + 12, y + 7, "pixels that a texel covers", theme.DIM, theme.SMALL)
  for i, label in ipairs { "1/4", "1", "4", "16" } do
    canvas:rectangle(x + 12 + 45 * (i - 1), y + 27, 43, 18, TEXEL_COLORS[i], 4)
    canvas:text(x + 33.5 + 45 * (i - 1) - canvas:measure(label, 12) / 2, y + 27.5, label, theme.INK, 12)
  end
end

---What lies in the world.
---@param bench Bench
---@param canvas ms.Canvas
function teaching.paint_world(bench, canvas)
  if bench.state.frusta then paint_frusta(bench, canvas) end
  if bench.state.vpls then paint_vpls(bench, canvas) end
end

---The picture in the corner.
---@param bench Bench
---@param canvas ms.Canvas
function teaching.paint_inset(bench, canvas)
  local state, live, inset = bench.state, bench.live, bench.inset
  local is_map = state.inset == "shadow map"
  local title = is_map and ("shadow map of light %d"):format(state.light) or "VPL " .. state.inset
  if not inset or inset.title ~= title or inset.stats ~= live.stats then
    inset = { title = title, stats = live.stats }
    local method = is_map and "shadow_map" or "vpl_picture"
    inset.image, inset.problem = ask(bench, method, is_map and state.light or state.inset)
    bench.inset = inset
  end
  local right, bottom, image = canvas.width - theme.MARGIN, canvas.height - 58, inset.image
  if not image then return theme.tag(canvas, right, bottom - 28, inset.problem, 1) end
  local zoom = math.min(0.42 * canvas.width / image.width, 0.5 * canvas.height / image.height)
  local width, height = zoom * image.width, zoom * image.height
  local x, y = right - width - 8, bottom - height - 8
  theme.card(canvas, x - 8, y - 28, width + 16, height + 36)
  local caption = ("%s, %d×%d"):format(title, image.width, image.height)
  canvas:text(x, y - 22, theme.cut(caption, theme.columns(canvas, width, 12)), theme.DIM, 12)
  canvas:image(image, x, y, width, height)
end

return teaching

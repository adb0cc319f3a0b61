-- The keys that keep a view, go to a kept one, and go inside a building.
local core = require "moonshadow.core"
local poses = require "moonshadow.workbench.poses"
local viewpoints = require "moonshadow.viewpoints"
local views = require "moonshadow.views"

local keeping = {}

local PLACES = 4 -- that the key I goes through

---@param bench Bench
---@return ms.View[] views, string? problem with their file
function keeping.list(bench)
  local stamp = core.stamp(views.file(bench.path))
  if not bench.views or bench.views.stamp ~= stamp then
    local ok, result = pcall(views.load, bench.path)
    bench.views = { stamp = stamp, list = ok and result or {}, problem = not ok and tostring(result) or nil }
  end
  return bench.views.list, bench.views.problem
end

---@param bench Bench
function keeping.keep(bench)
  bench:report(function()
    local name = views.free_name(views.load(bench.path))
    local camera = poses.camera(bench:pose(), bench.live:camera())
    views.add(bench.path, { name = name, camera = camera, time = bench.state.time })
    bench.state.view = name
    return ("kept the view '%s' in %s"):format(name, views.file(bench.path))
  end)
end

---@param bench Bench
---@param view ms.View
function keeping.show(bench, view)
  bench.state.pose, bench.state.view = poses.of_camera(view.camera), view.name
  bench:seek(view.time)
end

---@param bench Bench
---@param event table
function keeping.next(bench, event)
  local list, problem = keeping.list(bench)
  if not list[1] then return bench:say(problem or "No view has been kept yet: K keeps this one") end
  local place = event.shift and 1 or 0
  for i, view in ipairs(list) do
    if view.name == bench.state.view then place = i end
  end
  place = (place - 1 + (event.shift and -1 or 1)) % #list + 1
  keeping.show(bench, list[place])
  bench:say(("View '%s', %d of %d"):format(list[place].name, place, #list))
end

---@param bench Bench
function keeping.go_inside(bench)
  local take = bench.live
  take.places = take.places or bench:try("draw", viewpoints.choose, take.scene, PLACES)
  local places = take.places or {}
  if not places[1] then return bench:say "The scene has nothing to look at" end
  bench.place = (bench.place or 0) % #places + 1
  bench.state.pose, bench.state.view = poses.of_camera(places[bench.place].camera), nil
  local text = places[bench.place].inside and "Inside, at place %d of %d. G walks from here"
    or "No room was found, so this is side %d of %d"
  bench:say(text:format(bench.place, #places))
end

return keeping

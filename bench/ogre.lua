-- Frame time against Ogre 1.12's LiSPSM on the same driver: 1280x720, matte shading, no anti-aliasing, and the map
-- redrawn in each frame. The two run in turn, and each round gives one ratio. `./dev bench ogre` builds the peer.
local ms = require "moonshadow"
local sponza = require "parts.sponza"

local rounds = ms.param("rounds", 5, { min = 1, max = 100, step = 1 })
local frames = ms.param("frames", 25, { min = 1, max = 1000, step = 1, help = "timed in each round" })

local OUTDOORS = "--shadowfar 140 --obj assets/measuring/"
local OGRE_VIEWS = {
  ["avenue-street"] = OUTDOORS .. "avenue.obj --pos 0.5,4,56 --target 0,0,40 --sun -0.6,-0.75,-0.25",
  ["hills-walk"] = OUTDOORS .. "hills.obj --pos 5,8,57 --target 0,0,36 --sun 0.55,-0.7,-0.3",
}
local views = { "avenue-street", "hills-walk" }
for _, name in ipairs(sponza.data and sponza.NAMES or {}) do
  local view = sponza.VIEWS[name]
  views[#views + 1] = name
  OGRE_VIEWS[name] = ("--shadowfar 40 --obj '%s' --pos %s --target %s --sun %s --fov %d"):format(
    sponza.model():gsub("'", "'\\''"), table.concat(view.position, ","), table.concat(view.target, ","),
    table.concat(view.sun, ","), view.fov)
end
if not sponza.data then print "MOONSHADOW_DATA is not set, so Sponza is skipped." end

local function ogre(options)
  return function(view)
    local pipe = assert(io.popen(
      ("xvfb-run -a -s '-screen 0 1280x720x24 -noreset' build/bin/ogre_peer %s "
        .. "--setup lispsm --simple 0 --adjust 2 --angle 45 --depthtex 1 --frames %d %s"):format(
        OGRE_VIEWS[view], frames, options)
    ))
    local time = tonumber(pipe:read("a"):match "median_ms (%S+)")
    return assert(pipe:close() and time, "Ogre did not run; start this with ./dev bench ogre")
  end
end

local function ours(technique, fields)
  return function(view)
    -- In Sponza our camera walks, so that no frame can reuse what the last one found to be hidden without a test.
    local scene = sponza.VIEWS[view] and sponza.scene(view, { sun = true, camera = true })
      or ms.load_scene("scenes/measuring.lua", { view = view, turn = 3 })
    scene.lights[1].shadow = ms.shadow[technique](fields)
    local renderer = ms.renderer { width = 1280, height = 720 }
    local time = renderer:benchmark(scene, { frames = frames }).median_ms
    assert(renderer.stats.shadow_maps_drawn == 1, "the map was not drawn again")
    return time
  end
end

local ground, plain = ms.shadow.plane(), ours("map", { filter = "hard" })
local hard = ours("view_dependent", { filter = "hard" })
local ROWS = {
  { "hard 1024 / Ogre 1024", hard, ogre "--size 1024" },
  { "pcf 3 1024 / Ogre 1024 3x3", ours("view_dependent", { kernel = 3 }), ogre "--size 1024 --pcf 3" },
  { "hard 3072 / Ogre 4096", ours("view_dependent", { filter = "hard", size = 3072 }), ogre "--size 4096" },
  { "geometric 1024 / Ogre 4096", ours("view_dependent", { filter = "geometric" }), ogre "--size 4096" },
  { "traced 1024 / hard 1024", ours("view_dependent", { filter = "traced" }), hard },
  { "thesis / plain map", ours("view_dependent", { filter = "hard", variant = "published", plane = ground }), plain },
}

local names, rows = {}, {}
for i, row in ipairs(ROWS) do names[i], rows[row[1]] = row[1], row end

local function median(list)
  table.sort(list)
  return (list[(#list + 1) // 2] + list[#list // 2 + 1]) / 2
end

return ms.experiment {
  name = "ogre",
  sweep = { pair = names, view = views },
  run = function(case)
    local first, second, ratios = {}, {}, {}
    for i = 1, rounds do
      first[i], second[i] = rows[case.pair][2](case.view), rows[case.pair][3](case.view)
      ratios[i] = first[i] / second[i]
    end
    local result = { ms = median(first), other_ms = median(second), ratio = median(ratios) }
    result.least, result.most = ratios[1], ratios[rounds]
    print(("%-28s %-14s %6.1f ms /%6.1f ms = %.2f (%.2f to %.2f)"):format(
      case.pair, case.view, result.ms, result.other_ms, result.ratio, result.least, result.most))
    return result
  end,
  plots = { { x = "pair", y = "ratio", by = "view" } },
}

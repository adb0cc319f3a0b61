-- The cost of bounce light follows the moving objects if the VPLs' maps are cached, and all objects if they are not.
--     moonshadow batch experiments/bounce_cost.lua --set model=bunny.obj
local ms = require "moonshadow"

local width = ms.param("width", 320, { min = 16, max = 3840, step = 1, help = "of the frames, in pixels" })
local frames = ms.param("frames", 2, { min = 1, max = 1000, step = 1, help = "timed in each case" })
local count = ms.param("count", 128, { min = 16, max = 4096, step = 1, help = "VPLs on static objects" })
local model = ms.param("model", "", { help = "a model file in place of the teapot" })

local MODES = { default = {}, cached = { variant = "published" }, uncached = { variant = "published", cache = false } }

return ms.experiment {
  name = "bounce cost",
  description = "Copies of a model and moving balls in a corner. `cached` and `uncached` are the published method, "
    .. "which draws the same picture either way.",
  sweep = { mode = { "default", "cached", "uncached" }, balls = { 1, 4, 16 }, copies = { 1, 2, 4 } },
  run = function(case)
    local parameters = { model = model, count = count, balls = case.balls, copies = case.copies }
    for name, value in pairs(MODES[case.mode]) do parameters[name] = value end
    local scene = ms.load_scene("../scenes/corner.lua", parameters)
    local renderer = ms.renderer { width = width, height = width * 9 // 16 }
    local time, fixed = renderer:benchmark(scene, { frames = frames }).median_ms, 0
    for _, object in ipairs(scene.objects) do fixed = fixed + (object.moving and 0 or object.mesh.triangles) end
    return { ms = time, static_triangles = fixed, light_triangles = renderer.stats.light_triangles }
  end,
  plots = {
    { x = "balls", y = "ms", by = "mode", where = { copies = 1 }, y_scale = "log", title = "Moving objects" },
    { x = "static_triangles", y = "ms", by = "mode", where = { balls = 4 }, y_scale = "log", title = "Static objects" },
    { x = "static_triangles", y = "light_triangles", by = "mode", where = { balls = 4 }, y_scale = "log" },
  },
}

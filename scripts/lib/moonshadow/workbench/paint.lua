-- The window's picture, from the bottom up.
local controls = require "moonshadow.workbench.controls"
local core = require "moonshadow.core"
local keys = require "moonshadow.workbench.keys"
local panel = require "moonshadow.workbench.panel"
local teaching = require "moonshadow.workbench.teaching"
local theme = require "moonshadow.workbench.theme"
local timeline = require "moonshadow.workbench.timeline"
local wipe = require "moonshadow.workbench.wipe"

local paint = {}

-- In a window smaller than this the panel would hide the scene, so there it starts hidden.
paint.LEAST_WIDTH = 2 * panel.WIDTH + 2 * theme.MARGIN

---@param bench Bench
function paint.all(bench)
  local state, canvas = bench.state, core.canvas_start(bench.live.renderer)
  bench.spots.list = {}
  wipe.paint_pictures(bench, canvas)
  teaching.paint_world(bench, canvas)
  bench:call_script("draw", canvas)
  if state.compare ~= "off" then wipe.paint_handle(bench, canvas) end
  if state.output == "texels" then teaching.paint_texel_key(canvas) end
  if state.inset then teaching.paint_inset(bench, canvas) end
  if not state.hidden then
    if bench.live.scene.update then timeline.paint(bench, canvas, panel.WIDTH + 2 * theme.MARGIN) end
    panel.paint(bench, canvas)
    if bench.menu then controls.paint_menu(bench, canvas) end
  end
  if state.magnifier and not bench.spots.hovered then wipe.paint_magnifier(bench, canvas) end
  if bench.toast then theme.tag(canvas, canvas.width / 2, canvas.height - 84, bench.toast.text, 0.5) end
  if state.help then keys.paint_help(bench, canvas) end
  core.canvas_finish(canvas, "scene")
end

return paint

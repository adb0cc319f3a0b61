-- The window's picture, from the bottom up.
local controls = require "moonshadow.workbench.controls"
local core = require "moonshadow.core"
local keys = require "moonshadow.workbench.keys"
local panel = require "moonshadow.workbench.panel"
local teaching = require "moonshadow.workbench.teaching"
local theme = require "moonshadow.workbench.theme"
local timeline = require "moonshadow.workbench.timeline"
local walk = require "moonshadow.workbench.walk"
local wipe = require "moonshadow.workbench.wipe"

local paint = {}

-- In a window smaller than this the panel would hide the scene, so there it starts hidden.
paint.LEAST_WIDTH = 2 * panel.WIDTH + 2 * theme.MARGIN

---What needs the script, or the whole frame that the scene's own renderer has drawn.
---@param bench Bench
---@param canvas ms.Canvas
local function paint_additions(bench, canvas)
  local state, whole = bench.state, not bench.live.drawn.draft
  if whole then teaching.paint_world(bench, canvas) end
  bench:call_script("draw", canvas)
  if state.compare ~= "off" then wipe.paint_handle(bench, canvas) end
  if whole and state.output == "texels" then teaching.paint_texel_key(canvas) end
  if whole and state.inset then teaching.paint_inset(bench, canvas) end
end

---Says so while the picture is a draft, and while the keys mean other things than usual.
---@param bench Bench
---@param canvas ms.Canvas
local function paint_modes(bench, canvas)
  local lines, left = {}, bench.state.hidden and 0 or panel.WIDTH + theme.MARGIN
  if bench.state.walk then lines[1] = walk.HINT end
  if bench.live.drawn.draft then lines[#lines + 1] = "A draft, without bounce light or baked shadows" end
  if not lines[1] then return end
  local text = theme.wrap(table.concat(lines, "\n"), theme.columns(canvas, canvas.width - left - 48, 12), 4)
  theme.tag(canvas, canvas.width, theme.MARGIN, text, 1)
end

---It stands above the timeline, and beside the panel if there is room.
---@param bench Bench
---@param canvas ms.Canvas
local function paint_toast(bench, canvas)
  local left = not bench.state.hidden and canvas.width >= paint.LEAST_WIDTH and panel.WIDTH + theme.MARGIN or 0
  local text = theme.wrap(bench.toast.text, theme.columns(canvas, canvas.width - left - 48, 12), 6)
  local _, height = canvas:measure(text, 12)
  theme.tag(canvas, (left + canvas.width) / 2, canvas.height - 67 - height, text, 0.5)
end

---@param bench Bench
function paint.all(bench)
  local state, canvas = bench.state, core.canvas_start(bench.live.drawn.renderer)
  bench.spots.list = {}
  wipe.paint_pictures(bench, canvas)
  if not bench.busy then paint_additions(bench, canvas) end
  paint_modes(bench, canvas)
  if not state.hidden then
    if bench.live.scene.update then timeline.paint(bench, canvas, panel.WIDTH + 2 * theme.MARGIN) end
    panel.paint(bench, canvas)
    if bench.menu then controls.paint_menu(bench, canvas) end
  end
  if state.magnifier and not bench.spots.hovered then wipe.paint_magnifier(bench, canvas) end
  if bench.toast then paint_toast(bench, canvas) end
  if state.help then keys.paint_help(bench, canvas) end
  core.canvas_finish(canvas, "scene")
end

return paint

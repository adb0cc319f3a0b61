-- The clock's controls: play, single steps and a scrubber.
local theme = require "moonshadow.workbench.theme"

local timeline = {}

local STEPS_A_SECOND, HEIGHT, BUTTON, WIDEST = 60, 34, 28, 560

---@param bench Bench
---@param steps integer
local function step_by(bench, steps)
  bench:seek(math.max(math.floor(bench.state.time * STEPS_A_SECOND + 0.5) + steps, 0) / STEPS_A_SECOND)
end

---@param bench Bench
---@param event table
function timeline.step(bench, event)
  step_by(bench, (event.name == "," and -1 or 1) * (event.shift and 10 or 1))
end

---@param x number of the middle of the first
---@param y number
local function paint_buttons(bench, canvas, x, y)
  for way = -1, 1 do
    local at = x + (way + 1) * BUTTON
    local function press()
      if way == 0 then bench:play_or_pause() else step_by(bench, way) end
    end
    local lit = bench.spots:add { id = "button " .. way, box = { at - BUTTON / 2, y - 14, BUTTON, 28 }, press = press }
    local ink = lit and theme.ACCENT or way == 0 and theme.TEXT or theme.DIM
    if way ~= 0 then
      canvas:line(at - 2 * way, y - 4, at + 2 * way, y, ink, 1.8)
      canvas:line(at - 2 * way, y + 4, at + 2 * way, y, ink, 1.8)
    elseif bench:is_playing() then
      for side = -5, 2, 7 do canvas:rectangle(at + side, y - 6, 3, 12, ink, 1) end
    else
      canvas:triangle(at - 4, y - 5.5, at - 4, y + 5.5, at + 5, y, ink)
      for side = -1, 1, 2 do canvas:line(at - 4, y + 5.5 * side, at + 5, y, ink, 1.5) end
    end
  end
end

---@param bench Bench
---@param canvas ms.Canvas
---@param left number where the room beside the panel begins
function timeline.paint(bench, canvas, left)
  local room = canvas.width - left - theme.MARGIN
  if room < 230 then return end
  local width, time = math.min(room, WIDEST), bench.state.time
  local x, y = math.max((canvas.width - width) / 2, left), canvas.height - theme.MARGIN - HEIGHT / 2
  theme.card(canvas, x, y - HEIGHT / 2, width, HEIGHT)
  bench.spots:add { id = "timeline", box = { x, y - HEIGHT / 2, width, HEIGHT } }
  paint_buttons(bench, canvas, x + 22, y)
  theme.text_before(canvas, x + width - 14, y - 8.5, ("%.2f s"):format(time), theme.TEXT, 12)
  -- The track doubles whenever the clock runs off its end, and keeps that length.
  bench.span = bench.span or 10
  while time > bench.span do bench.span = 2 * bench.span end
  local start, length = x + 3 * BUTTON + 20, width - 3 * BUTTON - 106
  local function drag(at) bench:seek(bench.span * math.max(0, math.min((at - start) / length, 1))) end
  local lit = bench.spots:add { id = "scrubber", box = { start - 8, y - 14, length + 16, 28 }, drag = drag }
  canvas:rectangle(start, y - 2, length, 4, theme.HOVER, 2)
  canvas:rectangle(start, y - 2, length * time / bench.span, 4, theme.ACCENT, 2)
  canvas:circle(start + length * time / bench.span, y, lit and 7 or 5.5, theme.TEXT)
end

return timeline

-- A plot as an SVG picture that stands alone, for the report and for papers.
local axis = require "moonshadow.experiment.axis"
local data = require "moonshadow.data"
local series = require "moonshadow.experiment.series"
local sweep = require "moonshadow.experiment.sweep"
local text = require "moonshadow.experiment.text"
local words = require "moonshadow.experiment.words"

local svg = {}

local WIDTH, PLOT_HEIGHT, LETTER, ROW = 560, 260, 6.9, 19
local SPOT, MOST_COVERED = 2, 3 -- points this near coincide; and the most that are told apart there
local INK, FAINT = "#20242c", "#646c7a"
-- Okabe and Ito's colours, which the colour-blind can tell apart. The shapes do the same in grey print.
local COLOURS = { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333" }
local SHAPES = {
  "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
  "m-3.6 -3.6h7.2v7.2h-7.2z",
  "m0 -5l4.8 8.5h-9.6z",
  "m0 -5l5 5l-5 5l-5 -5z",
  "m0 5l4.8 -8.5h-9.6z",
}
-- Where two lines coincide, the first shows through the gaps in the second.
local DASHES = { "none", "7 4", "2 3", "10 3 2 3" }

---@param phrase string
---@param most integer
---@return string
local function shortened(phrase, most)
  phrase = text.utf8(phrase)
  return utf8.len(phrase) > most and phrase:sub(1, utf8.offset(phrase, most) - 1) .. "…" or phrase
end

---@param phrase string
---@return number width roughly; wide scripts take more bytes
local function width_of(phrase)
  return (3 * utf8.len(phrase) + #phrase) / 4 * LETTER
end

---Gives a function that adds an element. Numbers are rounded and text is escaped, each in place of a "%s".
---@param parts string[]
---@return fun(form: string, ...: number|string)
local function pen(parts)
  return function(form, ...)
    local values = { ... }
    for i, value in ipairs(values) do
      values[i] = type(value) == "number" and text.number(math.floor(value * 10 + 0.5) / 10) or text.markup(value)
    end
    parts[#parts + 1] = form:format(table.unpack(values))
  end
end

---@param index integer
---@return string colour, string shape
local function style(index)
  return COLOURS[(index - 1) % #COLOURS + 1], SHAPES[(index - 1) % #SHAPES + 1]
end

---@class Frame
---@field x Axis
---@field y Axis
---@field swept boolean whether x is
---@field bars boolean
---@field slot number the share of the x axis by which the series of one category are set apart
---@field left number
---@field right number
---@field top number
---@field bottom number

---@param frame Frame
---@param x number from 0 to 1
---@param y number
---@return number, number
local function position(frame, x, y)
  return frame.left + x * (frame.right - frame.left), frame.bottom - y * (frame.bottom - frame.top)
end

---@param ticks table[]
---@return number
local function widest_label(ticks)
  local widest = 0
  for _, tick in ipairs(ticks) do widest = math.max(widest, width_of(shortened(tick.label or "", 20))) end
  return widest
end

---@param draw function
---@param frame Frame
---@param plot Plot
---@return number bottom of what was drawn
local function draw_axes(draw, frame, plot)
  local widest, labels = widest_label(frame.x.ticks), 0
  for _, tick in ipairs(frame.x.ticks) do labels = labels + (tick.label and 1 or 0) end
  local slanted = (widest + 6) * labels > frame.right - frame.left
  for _, tick in ipairs(frame.y.ticks) do
    local _, y = position(frame, 0, tick.at)
    draw('<path d="M%s %sH%s" stroke="%s"/>', frame.left, y, frame.right, tick.label and "#dfe3e9" or "#f2f4f7")
    if tick.label then
      draw('<text x="%s" y="%s" text-anchor="end">%s</text>', frame.left - 8, y + 4, shortened(tick.label, 20))
    end
  end
  for _, tick in ipairs(frame.x.ticks) do
    local x = position(frame, tick.at, 0)
    draw('<path d="M%s %sv%s" stroke="%s"/>', x, frame.bottom, tick.label and 5 or 2.5, FAINT)
    if tick.label then
      local form = '<text transform="translate(%s %s) rotate(%s)" text-anchor="%s">%s</text>'
      draw(form, x, frame.bottom + 19, slanted and -35 or 0, slanted and "end" or "middle", shortened(tick.label, 20))
    end
  end
  draw('<path d="M%s %sV%sH%s" fill="none" stroke="%s"/>', frame.left, frame.top, frame.bottom, frame.right, FAINT)
  local function name(label, kind) return shortened(label, 60) .. (kind == "log" and ", log scale" or "") end
  local below = frame.bottom + 40 + (slanted and 0.55 * widest or 0)
  local form = '<text transform="translate(%s %s) rotate(%s)" text-anchor="middle" font-size="13">%s</text>'
  draw(form, (frame.left + frame.right) / 2, below, 0, name(plot.x_label or words.label(plot.x), frame.x.kind))
  draw(form, 20, (frame.top + frame.bottom) / 2, -90, name(plot.y_label or words.label(plot.y), frame.y.kind))
  return below
end

---@alias Placed { point: Point, x: number, y: number, covered: integer } `covered` counts the later series on top of it

---Finds where each point of each series is drawn.
---@param frame Frame
---@param all Series[]
---@return Placed[][][] lines of each series, integer hidden how many points the axes cannot show
local function place_series(frame, all)
  local placed, hidden, spots = {}, 0, {}
  for index = #all, 1, -1 do
    local own = {}
    placed[index] = {}
    for number, line in ipairs(all[index].lines) do
      local shown = {}
      for _, point in ipairs(line) do
        local x, y = frame.x.place(point.x), frame.y.place(point.y)
        if x and y then
          x, y = position(frame, x + frame.slot * (index - (#all + 1) / 2), y)
          local column, row, covered = math.floor(x / SPOT + 0.5), math.floor(y / SPOT + 0.5), 0
          for near = row - 1, row + 1 do covered = math.max(covered, spots[column * 4096 + near] or 0) end
          shown[#shown + 1], own[column * 4096 + row] = { point = point, x = x, y = y, covered = covered }, covered
        end
      end
      if frame.swept then table.sort(shown, function(a, b) return a.x < b.x end) end
      placed[index][number], hidden = shown, hidden + #line - #shown
    end
    for spot, covered in pairs(own) do spots[spot] = covered + 1 end
  end
  return placed, hidden
end

---A line that later ones lie on is wider than they are, so that it shows on both sides of them.
---@param draw function
---@param shown Placed[]
---@param index integer of its series
---@param width number
local function draw_line(draw, shown, index, width)
  local steps, covered = {}, 0
  for i, at in ipairs(shown) do
    pen(steps)("%s,%s", at.x, at.y)
    covered = math.max(covered, i > 1 and math.min(at.covered, shown[i - 1].covered, MOST_COVERED) or 0)
  end
  local form = '<polyline points="%s" fill="none" stroke="%s" stroke-width="%s" stroke-dasharray="%s"/>'
  draw(form, table.concat(steps, " "), style(index), width + 2.5 * covered, DASHES[(index - 1) % #DASHES + 1])
end

---@param draw function
---@param frame Frame
---@param plot Plot
---@param at Placed
---@param index integer of its series
local function draw_point(draw, frame, plot, at, index)
  local colour, shape = style(index)
  local tip = ("%s: %s = %s"):format(sweep.title(at.point.case.values), plot.y, text.of(at.point.y, 4))
  if frame.bars then
    local half, _, base = 0.46 * frame.slot * (frame.right - frame.left), position(frame, 0, frame.y.place(0))
    local form = '<path d="M%s %sV%sH%sV%sz" fill="%s"><title>%s</title></path>'
    return draw(form, at.x - half, base, at.y, at.x + half, base, colour, tip)
  end
  local form = '<path transform="translate(%s %s) scale(%s)" d="M0 0%s" fill="%s" stroke="#fff" stroke-width="%s">'
  local scale = 1 + 0.8 * math.min(at.covered, frame.swept and MOST_COVERED or 1)
  draw(form .. "<title>%s</title></path>", at.x, at.y, scale, shape, colour, 1 / scale, tip)
end

---@param draw function
---@param frame Frame
---@param plot Plot
---@param placed Placed[][][]
local function draw_series(draw, frame, plot, placed)
  local joins = frame.x.kind ~= "category" and frame.y.kind ~= "category"
  for index, lines in ipairs(placed) do
    for _, shown in ipairs(lines) do
      if joins and shown[2] then
        draw_line(draw, shown, index, #lines > 1 and 1 or 2)
        lines.joined = true
      end
    end
  end
  for index, lines in ipairs(placed) do
    for _, shown in ipairs(lines) do
      for _, at in ipairs((#shown <= 200 or not joins) and shown or {}) do draw_point(draw, frame, plot, at, index) end
    end
  end
end

---@param draw function
---@param frame Frame
---@param all Series[]
---@param placed Placed[][][]
---@param y number where it starts
---@return number bottom
local function draw_legend(draw, frame, all, placed, y)
  if not all[1] or all[1].label == "" then return y end
  local x, widest = math.huge, 0
  for i = 1, math.min(#all, 2 * series.MOST) do
    widest = math.max(widest, 0.9 * width_of(shortened(all[i].label, 64)) + 46)
  end
  for index, one in ipairs(all) do
    if x + widest > WIDTH then
      x, y = math.min(frame.left, math.max(WIDTH - 2 * widest, 14)), y + ROW + (index == 1 and 7 or 0)
    end
    if index > 2 * series.MOST then
      draw('<text x="%s" y="%s">and %s more</text>', x, y, #all - index + 1)
      break
    end
    local colour, shape = style(index)
    if placed[index].joined then
      local form = '<path d="M%s %sh28" stroke="%s" stroke-width="2" stroke-dasharray="%s"/>'
      draw(form, x, y - 4, colour, DASHES[(index - 1) % #DASHES + 1])
    end
    draw('<path d="M%s %s%s" fill="%s"/>', x + 14, y - 4, frame.bars and SHAPES[2] or shape, colour)
    draw('<text x="%s" y="%s">%s</text>', x + 34, y, shortened(one.label, 64))
    x = x + widest
  end
  return y
end

---@param plot Plot
---@param all Series[]
---@param points Point[]
---@param lists Sweep
---@return Frame
local function frame_for(plot, all, points, lists)
  local xs, ys, single = {}, {}, lists[plot.x] ~= nil
  for i, point in ipairs(points) do xs[i], ys[i] = point.x, point.y end
  for _, one in ipairs(all) do single = single and #one.lines == 1 end
  local x = axis.new(xs, { scale = plot.x_scale, swept = lists[plot.x] ~= nil })
  local bars = x.kind == "category" and single
  local y = axis.new(ys, { scale = plot.y_scale, swept = not bars and lists[plot.y] ~= nil, from_zero = bars })
  local top = next(plot.where) and 62 or 46
  return {
    x = x,
    y = y,
    swept = lists[plot.x] ~= nil,
    bars = bars and y.kind == "linear",
    slot = x.kind == "category" and math.min(0.76 / x.count / #all, 0.14) or 0,
    left = 42 + math.max(widest_label(y.ticks), 20),
    right = WIDTH - 26,
    top = top,
    bottom = top + PLOT_HEIGHT,
  }
end

---@param title string
---@param width number
---@param height number
---@param body string[]
---@return string
function svg.document(title, width, height, body)
  local head = {}
  local form = '<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %s %s" role="img"'
    .. ' font-family="Helvetica, Arial, sans-serif" font-size="12" fill="%s">\n<title>%s</title>\n'
    .. '<rect width="100%%" height="100%%" fill="#fff"/>'
  pen(head)(form, width, height, width, height, INK, title)
  return ("%s\n%s\n</svg>\n"):format(head[1], table.concat(body, "\n"))
end

---@param plot Plot
---@param sheet Sheet
---@param lists Sweep
---@return string
function svg.plot(plot, sheet, lists)
  local all, points = series.of(plot, sheet, lists)
  local frame, body, title = frame_for(plot, all, points, lists), {}, words.title(plot)
  local draw, placed, hidden = pen(body), place_series(frame, all)
  draw('<text x="14" y="26" font-size="14" font-weight="bold">%s</text>', shortened(title, 66))
  if next(plot.where) then
    local fixed = words.capital(words.values(plot.where, data.keys(plot.where)))
    draw('<text x="14" y="44" fill="%s">%s</text>', FAINT, shortened(fixed, 80))
  end
  local bottom = draw_axes(draw, frame, plot)
  draw_series(draw, frame, plot, placed)
  bottom = draw_legend(draw, frame, all, placed, bottom)
  if hidden > 0 then
    bottom = bottom + ROW
    local note = "Not shown: %s, not finite or with no place on a log scale."
    draw('<text x="14" y="%s" fill="%s">%s</text>', bottom, FAINT, note:format(text.count(hidden, "point")))
  end
  return svg.document(title, WIDTH, bottom + 14, body)
end

-- For plots that other modules draw.
svg.pen, svg.style, svg.position, svg.draw_axes, svg.width_of = pen, style, position, draw_axes, width_of
svg.INK, svg.FAINT = INK, FAINT

return svg

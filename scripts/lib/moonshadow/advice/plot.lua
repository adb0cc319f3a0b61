-- Error against time, with the front drawn, its points named and the budget marked.
local axis = require "moonshadow.experiment.axis"
local ranking = require "moonshadow.advice.ranking"
local svg = require "moonshadow.experiment.svg"
local verdict = require "moonshadow.advice.verdict"

local plot = {}

local WIDTH, LEFT, TOP, BOTTOM = 960, 76, 56, 430
local TITLE = "Error against time: lower and further left is better"

---@alias Mark { row: Row, x: number, y: number }
---@alias Rectangle { left: number, top: number, right: number, bottom: number }

---Errors above this are drawn at it, so that a few hopeless settings do not flatten the rest.
---@param self Verdict
---@return number
local function ceiling_of(self)
  local errors = {}
  for i, row in ipairs(self.rows) do errors[i] = row.error end
  table.sort(errors)
  return 6 * math.max(errors[math.ceil(0.75 * #errors)], self.choice.error, self.goal.unseen)
end

---@param self Verdict
---@return Frame
local function frame_for(self)
  local times, errors, least, most = {}, {}, math.huge, 0
  local ceiling = ceiling_of(self)
  for i, row in ipairs(self.rows) do
    times[i], errors[i] = math.max(row.ms, 1e-3), math.min(row.error, ceiling) * self.goal.scale
    least, most = math.min(least, times[i]), math.max(most, times[i])
  end
  -- Names need room on the left, which is the empty side of the front.
  times[#times + 1] = least / math.max(most / least, 1.5) ^ 0.3
  times[#times + 1] = self.brief.budget
  local y = axis.with_zero(errors, self.goal.unseen * self.goal.scale)
  return { x = axis.new(times, { scale = "log" }), y = y, left = LEFT, right = WIDTH - 26, top = TOP, bottom = BOTTOM }
end

---@param a Rectangle
---@param b Rectangle
---@return number area
local function overlap(a, b)
  return math.max(math.min(a.right, b.right) - math.max(a.left, b.left), 0)
    * math.max(math.min(a.bottom, b.bottom) - math.max(a.top, b.top), 0)
end

---Finds the nearest place for a name that covers no point, line or other name.
---@param frame Frame
---@param mark Mark
---@param width number
---@param taken Rectangle[] which it adds to
---@return Rectangle
local function place_name(frame, mark, width, taken)
  local best, least = {}, math.huge
  for _, rise in ipairs { 0, 12, -12, 26, -26, 40, -40, 56, -56, 72, -72 } do
    for _, gap in ipairs { -13, 13, -30, 30, -60, 60 } do
      local left = gap < 0 and mark.x + gap - width or mark.x + gap
      local box = { left = left, right = left + width, top = mark.y + rise - 8, bottom = mark.y + rise + 8 }
      local cost = math.abs(rise) + math.abs(gap) + (gap > 0 and 6 or 0) + 4 * (16 * width - overlap(box, frame))
      for _, other in ipairs(taken) do cost = cost + 3 * overlap(box, other) end
      if cost < least then best, least = box, cost end
    end
  end
  taken[#taken + 1] = best
  return best
end

---The front is a staircase: its height is the least error that each time can buy.
---@param draw function
---@param frame Frame
---@param marks Mark[] the fastest first
---@param taken Rectangle[]
local function draw_front(draw, frame, marks, taken)
  local steps, last = {}, nil
  local function cover(left, top, right, bottom)
    taken[#taken + 1] = { left = left - 2, top = top - 2, right = right + 2, bottom = bottom + 2 }
  end
  for _, mark in ipairs(marks) do
    if ranking.is_technique(mark.row) and (not last or mark.y > last.y) then
      svg.pen(steps)(last and "H%sV%s" or "M%s %s", mark.x, mark.y)
      if last then
        cover(last.x, last.y, mark.x, last.y)
        cover(mark.x, last.y, mark.x, mark.y)
      end
      last = mark
    end
  end
  if not last then return end
  cover(last.x, last.y, frame.right, last.y)
  local form = '<path class="front" d="%sH%s" fill="none" stroke="%s" stroke-width="1.5"/>'
  draw(form, table.concat(steps), frame.right, svg.INK)
end

---@param draw function
---@param frame Frame
---@param budget number
---@param taken Rectangle[]
local function draw_budget(draw, frame, budget, taken)
  local x, label = svg.position(frame, frame.x.place(budget) or 1, 0), ("budget, %g ms"):format(budget)
  local form = '<path d="M%s %sH%sV%sH%sz" fill="%s" opacity="0.07"/>'
  draw(form, x, frame.top, frame.right, frame.bottom, x, svg.INK)
  draw('<path class="budget" d="M%s %sV%s" stroke="%s" stroke-dasharray="5 4"/>', x, frame.top, frame.bottom, svg.INK)
  local left = x + 6 + svg.width_of(label) < frame.right and x + 6 or x - 6 - svg.width_of(label)
  draw('<text x="%s" y="%s">%s</text>', left, frame.top + 15, label)
  taken[#taken + 1] = { left = left, right = left + svg.width_of(label), top = frame.top, bottom = frame.top + 20 }
end

---Each technique has a colour and a shape, which the legend gives.
---@param draw function
---@param self Verdict
---@param marks Mark[]
---@param y number of the legend
local function draw_marks(draw, self, marks, y)
  local indices, names, x = {}, {}, LEFT
  local function technique(row) return verdict.name(row):match "^[^ ,]*" end
  for _, mark in ipairs(marks) do
    local name = technique(mark.row)
    if not indices[name] then indices[name], names[#names + 1] = 0, name end
  end
  table.sort(names)
  for index, name in ipairs(names) do
    local colour, shape = svg.style(index)
    draw('<path d="M%s %s%s" fill="%s"/><text x="%s" y="%s">%s</text>', x + 5, y - 4, shape, colour, x + 16, y, name)
    indices[name], x = index, x + 34 + svg.width_of(name)
  end
  draw('<path d="M%s %sh22" stroke="%s" stroke-width="1.5"/>', x, y - 4, svg.INK)
  draw('<text x="%s" y="%s">the front; hollow points are behind it, and ↑ is off the scale</text>', x + 28, y)
  for i = #marks, 1, -1 do
    local mark, row = marks[i], marks[i].row
    local colour, shape = svg.style(indices[technique(row)])
    local tip = ("%s: %s, %s"):format(verdict.name(row), self.goal.say(row.error), verdict.ms(row.ms))
    draw('<path d="M%s %s%s" fill="%s" stroke="%s" stroke-width="1.5"><title>%s</title></path>',
      mark.x, mark.y, shape, row.front and colour or "#fff", colour, tip)
  end
end

---@param draw function
---@param frame Frame
---@param self Verdict
---@param by_row table<Row, Mark>
---@param taken Rectangle[]
local function draw_names(draw, frame, self, by_row, taken)
  local named, done = { self.choice, table.unpack(self.steps) }, {}
  named[#named + 1] = self.present
  for _, row in ipairs(named) do
    if not done[row] then
      local mark, chosen = by_row[row], row == self.choice
      local label = verdict.name(row) .. (row == self.present and " (now)" or "")
      label = #label > 60 and label:sub(1, 58) .. "…" or label
      local box = place_name(frame, mark, svg.width_of(label) * (chosen and 1.06 or 0.95), taken)
      local on_left, middle = box.right < mark.x, (box.top + box.bottom) / 2
      local x = on_left and box.right or box.left
      if math.abs(middle - mark.y) + math.abs(x - mark.x) > 20 then
        draw('<path d="M%s %sL%s %s" stroke="#9aa2af"/>', mark.x, mark.y, x + (on_left and 3 or -3), middle)
      end
      draw('<text class="name" x="%s" y="%s" text-anchor="%s" font-weight="%s">%s</text>',
        x, middle + 4, on_left and "end" or "start", chosen and "bold" or "normal", label)
      done[row] = true
    end
  end
end

---@param self Verdict with a choice
---@return string svg
function plot.encode(self)
  local frame, body, marks, by_row, taken = frame_for(self), {}, {}, {}, {}
  local draw, ceiling = svg.pen(body), ceiling_of(self)
  for i, row in ipairs(self.rows) do
    local up = row.error <= ceiling and frame.y.place(row.error * self.goal.scale) or 1
    local x, y = svg.position(frame, frame.x.place(math.max(row.ms, 1e-3)) or 1, up)
    marks[i], taken[i] = { row = row, x = x, y = y }, { left = x - 7, right = x + 7, top = y - 7, bottom = y + 7 }
    by_row[row] = marks[i]
  end
  draw('<text x="14" y="26" font-size="14" font-weight="bold">%s</text>', TITLE)
  local labels = { x = "ms", y = "error", x_label = "Time of a frame (ms)", y_label = self.goal.axis, where = {} }
  local bottom = svg.draw_axes(draw, frame, labels)
  if self.brief.budget then draw_budget(draw, frame, self.brief.budget, taken) end
  for _, mark in ipairs(marks) do
    if mark.row.error > ceiling then
      draw('<text x="%s" y="%s" text-anchor="middle" fill="%s">↑</text>', mark.x, mark.y - 8, svg.FAINT)
    end
  end
  draw_front(draw, frame, marks, taken)
  draw_names(draw, frame, self, by_row, taken)
  local chosen = by_row[self.choice]
  draw('<circle cx="%s" cy="%s" r="10" fill="#fff" stroke="%s" stroke-width="2"/>', chosen.x, chosen.y, svg.INK)
  draw_marks(draw, self, marks, bottom + 26)
  return svg.document(TITLE, WIDTH, bottom + 42, body)
end

return plot

-- Arranges a figure: for each row its images, their insets, their error maps and their scores; then the colour bar.
local Drawing = require "moonshadow.figure.drawing"
local core = require "moonshadow.core"
local scores = require "moonshadow.figure.scores"
local text = require "moonshadow.experiment.text"

local layout = {}

-- From Okabe and Ito's palette, which colour-blind readers can tell apart. Black text is legible on each.
local INSET_COLORS = { 0xE69F00, 0x56B4E9, 0x2FBF94, 0xF0E442, 0xCC79A7, 0xE8792B }
local EDGE_COLOR, EDGE_WIDTH, FRAME_WIDTH = 0x808080, 0.25, 0.9

-- Some PDF viewers blur an enlarged picture, so an inset's pixels are repeated until it has about this many across.
local INSET_PIXELS = 400

---@class Page
---@field drawing Drawing
---@field content FigureContent
---@field columns { x: number, width: number }[]
---@field y number how far down it is filled
---@field pictures_end? number where the last row's pictures ended
---@field gap number
---@field plain Typeface
---@field bold Typeface
---@field scale? number the error at the top of the colour bar
---@field clipped? boolean whether some error is greater

---Columns are as wide as their first images, when those have one height.
---@param content FigureContent
---@param width number
---@param gap number
---@return { x: number, width: number }[]
local function columns_of(content, width, gap)
  local shapes, total, columns, x = {}, 0, {}, 0
  for i in ipairs(content.columns) do
    local image
    for _, row in ipairs(content.rows) do image = image or row.cells[i].image end
    image = image or content.rows[1].first
    shapes[i] = image.width / image.height
    total = total + shapes[i]
  end
  for i, shape in ipairs(shapes) do
    columns[i] = { x = x, width = (width - gap * (#shapes - 1)) * shape / total }
    x = x + columns[i].width + gap
  end
  return columns
end

---@param page Page
---@param column integer
---@param height number
---@param image ms.Image
---@return Box the largest of the image's shape, in the middle of the column
local function fitted(page, column, height, image)
  local room = page.columns[column]
  local scale = math.min(room.width / image.width, height / image.height)
  local box = { width = image.width * scale, height = image.height * scale }
  box.x, box.y = room.x + (room.width - box.width) / 2, page.y + (height - box.height) / 2
  return box
end

---Writes a text in each column, and moves down past the longest.
---@param page Page
---@param text_of fun(column: integer): string?, boolean? gives the text, and whether it is bold
local function add_texts(page, text_of)
  local height = 0
  for i, column in ipairs(page.columns) do
    local words, bold = text_of(i)
    local box = { x = column.x, y = page.y, width = column.width }
    height = math.max(height, page.drawing:text(box, words, bold and page.bold or page.plain, 0.5))
  end
  page.y = page.y + height
end

---@param page Page
---@param row FigureRow
---@return number height of the row's first image, when it fills its column; the others are fitted to that
local function height_of(page, row)
  local column = 1
  while not row.cells[column].image do column = column + 1 end
  return page.columns[column].width * row.first.height / row.first.width
end

---Whether an image has the shape of the row's first, so that an inset means the same part of it.
---@param row FigureRow
---@param image? ms.Image
---@return boolean
local function takes_insets(row, image)
  return image ~= nil and math.abs(image.width * row.first.height / (image.height * row.first.width) - 1) < 0.02
end

---@param page Page
---@param row FigureRow
local function add_images(page, row)
  local height = height_of(page, row)
  for i, cell in ipairs(row.cells) do
    if cell.image then
      local box = fitted(page, i, height, cell.image)
      page.drawing:picture(box, cell.image)
      page.drawing:add(box, { color = EDGE_COLOR, stroke = EDGE_WIDTH })
      page.drawing.pixels_per_point = page.drawing.pixels_per_point or cell.image.width / box.width
      local scale = box.width / row.first.width
      for k, inset in ipairs(takes_insets(row, cell.image) and row.insets or {}) do
        local frame = { x = box.x + inset.x * scale, y = box.y + inset.y * scale }
        frame.width, frame.height = inset.width * scale, inset.height * scale
        local stroke = math.min(FRAME_WIDTH, frame.width / 2, frame.height / 2)
        page.drawing:add(frame, { color = INSET_COLORS[k], stroke = stroke })
      end
    end
  end
  page.y = page.y + height + page.gap
end

---@param image ms.Image
---@param inset FigureInset
---@param first ms.Image in whose pixels the inset is measured
---@return ms.Image
local function enlarged(image, inset, first)
  local function span(start, length, size, first_size)
    start = math.min(start * size // first_size, size - 1)
    return start, math.max(1, math.min(math.floor(length * size / first_size + 0.5), size - start))
  end
  local x, width = span(inset.x, inset.width, image.width, first.width)
  local y, height = span(inset.y, inset.height, image.height, first.height)
  return core.shown_part(image, x, y, width, height, math.max(INSET_PIXELS // math.max(width, height), 1))
end

---@param page Page
---@param box Box of an inset
---@param label string
---@param color integer
local function add_tag(page, box, label, color)
  local typeface = { family = page.plain.family, size = page.plain.size * 0.85 }
  local margin, widest = typeface.size * 0.3, 0
  local room = { x = box.x + margin, y = box.y, width = math.max(box.width - 2 * margin, typeface.size) }
  for _, line in ipairs(Drawing.lines(label, typeface, room.width)) do widest = math.max(widest, line.width) end
  local tag = { color = color }
  page.drawing:add({ x = box.x, y = box.y, width = widest + 2 * margin, height = 0 }, tag)
  tag.height = page.drawing:text(room, label, typeface, 0)
end

---The insets stand side by side under their image, and are at most as high as it is wide.
---@param page Page
---@param row FigureRow
local function add_insets(page, row)
  if not row.insets[1] then return end
  local width = height_of(page, row) * row.first.width / row.first.height
  local gap, shapes = math.min(page.gap, width / 30), 0
  for _, inset in ipairs(row.insets) do shapes = shapes + inset.width / inset.height end
  local gaps = gap * (#row.insets - 1)
  local height = math.min((width - gaps) / shapes, width)
  for i, cell in ipairs(row.cells) do
    local x = page.columns[i].x + (page.columns[i].width - height * shapes - gaps) / 2
    for k, inset in ipairs(takes_insets(row, cell.image) and row.insets or {}) do
      local box = { x = x, y = page.y, width = height * inset.width / inset.height, height = height }
      page.drawing:add(box, { picture = enlarged(cell.image, inset, row.first) })
      page.drawing:add(box, { color = INSET_COLORS[k], stroke = FRAME_WIDTH })
      if inset.label and inset.label ~= "" then add_tag(page, box, inset.label, INSET_COLORS[k]) end
      x = x + box.width + gap
    end
  end
  page.y = page.y + height + page.gap
end

---@param page Page
---@param box { x: number, y: number, width: number }
---@param drawing Drawing
---@return number height
local function add_color_bar(page, box, drawing)
  local size = page.plain.size
  local y = box.y + drawing:text(box, page.content.legend, page.plain, 0.5) + size * 0.15
  local bar = { x = box.x, y = y, width = box.width, height = size * 0.9 }
  local steps = core.public.image.new { width = 256, height = 1, pixel = function(x) return x / 255 end }
  drawing:picture(bar, core.error_colors(steps, 1))
  drawing:add(bar, { color = EDGE_COLOR, stroke = EDGE_WIDTH })
  y = y + bar.height
  local height = 0
  for share = 0, 1, box.width > 13 * size and 0.5 or 1 do
    drawing:add({ x = bar.x + share * (bar.width - 0.5), y = y, width = 0.5, height = size * 0.25 }, { color = 0 })
    local label = (share == 1 and page.clipped and "≥ " or "") .. text.number(page.scale * share, 4)
    height = drawing:text({ x = box.x, y = y + size * 0.2, width = box.width }, label, page.plain, share)
  end
  return y + size * 0.2 + height - box.y
end

---@param page Page
---@param row FigureRow
---@return Box? free the room under the last column's image, if no map needs it
local function add_maps(page, row)
  local height, any = height_of(page, row), false
  for i, cell in ipairs(row.cells) do
    if cell.map then
      page.drawing:picture(fitted(page, i, height, cell.map), core.error_colors(cell.map, page.scale))
      any = true
    end
  end
  if not any then return nil end
  local last, y = page.columns[#page.columns], page.y
  page.y = page.y + height + page.gap
  return not row.cells[#row.cells].map and { x = last.x, y = y, width = last.width, height = height } or nil
end

---@param page Page
---@param row FigureRow
local function add_scores(page, row)
  for _, name in ipairs(page.content.scores) do
    local printed = scores.of_row(row, name)
    add_texts(page, function(column)
      local score = printed[column]
      return score and scores.MEASURES[name].title .. " " .. score.text, score and score.best
    end)
  end
  add_texts(page, function(column) return row.cells[column].note end)
end

---The colour bar stands beside the last maps if there is room, and under them if not.
---@param page Page
---@param free? Box
local function place_color_bar(page, free)
  local size, whole = page.plain.size, page.drawing.width
  if free and free.width > 8 * size then
    local box = { x = free.x + free.width * 0.06, y = 0, width = free.width * 0.88 }
    local height = add_color_bar(page, box, Drawing.new(whole))
    box.y = free.y + (free.height - height) / 2
    if height <= free.height then return add_color_bar(page, box, page.drawing) end
  end
  local width = math.min(whole, 24 * size)
  page.y = page.y + size * 0.4
  page.y = page.y + add_color_bar(page, { x = (whole - width) / 2, y = page.y, width = width }, page.drawing)
end

---@param content FigureContent
---@param given number|"auto"
---@return number? scale nil if there is no map
---@return boolean? clipped
local function scale_of(content, given)
  local usual, greatest
  for _, row in ipairs(content.rows) do
    for _, cell in ipairs(row.cells) do
      if cell.map then
        local most, all = core.error_range(cell.map)
        usual, greatest = math.max(usual or 0, most), math.max(greatest or 0, all)
      end
    end
  end
  if not usual then return nil end
  local ROUNDING = 1 + 1e-6 -- of a float
  local scale = tonumber(given) or usual == 0 and 1 or nil
  for _, factor in ipairs { 1, 2, 5, 10 } do
    local round = factor * 10 ^ math.floor(math.log(math.max(usual, 1e-30), 10))
    scale = scale or usual <= round * ROUNDING and round or nil
  end
  return scale, greatest > scale * ROUNDING
end

---@param figure ms.Figure
---@param content FigureContent
---@return Drawing
function layout.of(figure, content)
  local size, drawing = figure.font_size, Drawing.new(figure.width)
  local gap = math.min(size * 0.3, figure.width / math.max(#content.columns, 1) / 8)
  ---@type Page
  local page = {
    drawing = drawing,
    content = content,
    columns = columns_of(content, figure.width, gap),
    y = 0,
    gap = gap,
    plain = { family = content.family, size = size },
    bold = { family = content.family, size = size, bold = true },
  }
  page.scale, page.clipped = scale_of(content, figure.scale)
  local function add_paragraph(words, typeface)
    page.y = page.y + drawing:text({ x = 0, y = page.y, width = figure.width }, words, typeface, 0)
  end
  add_texts(page, function(column) return content.columns[column], true end)
  local free
  for i, row in ipairs(content.rows) do
    if i > 1 and page.y > page.pictures_end + gap then page.y = page.y + size * 0.5 end
    add_paragraph(row.label, page.plain)
    if page.y > (page.pictures_end or 0) then page.y = page.y + gap / 2 end
    add_images(page, row)
    add_insets(page, row)
    free = add_maps(page, row) or free
    page.pictures_end = page.y
    add_scores(page, row)
  end
  if page.y == page.pictures_end then page.y = page.y - gap end
  if page.scale then place_color_bar(page, free) end
  if content.caption then page.y = page.y + size * 0.6 end
  add_paragraph(content.caption, page.plain)
  drawing.height = page.y > 0 and page.y or size
  return drawing
end

return layout

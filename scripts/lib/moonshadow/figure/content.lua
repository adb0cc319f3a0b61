-- ms.figure: checks what the script asks for, and gathers the images, maps and scores to show.
local core = require "moonshadow.core"
local insets = require "moonshadow.figure.insets"
local scores = require "moonshadow.figure.scores"
local text = require "moonshadow.experiment.text"

local content = {}

local MOST_COLUMNS, MOST_ROWS, MOST_INSETS, LONGEST_TEXT = 32, 100, 6, 4000
local LEGENDS = { absolute = "Absolute error", flip = "FLIP error" }

---@class FigureCell
---@field image? ms.Image
---@field comparison? ms.Comparison
---@field map? ms.Image
---@field note? string

---@class FigureRow
---@field label? string
---@field cells FigureCell[] one for each column
---@field first ms.Image its first image, in whose pixels the insets are measured
---@field insets FigureInset[]

---@class FigureContent
---@field columns string[] a label for each, which may be empty
---@field rows FigureRow[]
---@field scores string[]
---@field caption? string
---@field legend string
---@field family string of the font

---Text that every format can hold: valid UTF-8, with no control character but the line end.
---@param words? string
---@param what string
---@return string?
local function plain(words, what)
  if not words then return nil end
  if #words > LONGEST_TEXT then
    core.fail(("%s has %d bytes, past the limit of %d"):format(what, #words, LONGEST_TEXT))
  end
  words = text.utf8(words):gsub("\r\n?", "\n"):gsub("\xE2\x80[\xA8\xA9]", "\n"):gsub("\t", " ")
  return (words:gsub("[\0-\9\11-\31\127]", "\u{FFFD}"):gsub("\xEF\xBF[\xBE\xBF]", "\u{FFFD}"))
end

---@param texts? string|string[]
---@param what string
---@return string[]
local function plain_list(texts, what)
  local list = {}
  if type(texts) ~= "table" then return { plain(texts, what) } end
  for i, words in ipairs(texts) do list[i] = plain(words, "each of " .. what) end
  return list
end

---@param value table
---@param what string
---@param most integer
---@param example string
---@return any[]
local function list_of(value, what, most, example)
  local count = 0
  for _ in pairs(value) do count = count + 1 end
  for i = 1, count do
    if value[i] == nil then core.expected(value, what, "a list with no gaps, such as " .. example) end
  end
  if count > most then core.fail(("%s has %d items, past the limit of %d"):format(what, count, most)) end
  return value
end

---@param kind string
---@param fields any
---@param what string
---@param example string
---@return any
local function options_of(kind, fields, what, example)
  if type(fields) ~= "table" or fields[1] ~= nil then core.expected(fields, what, "a table such as " .. example) end
  return core.options(kind, fields)
end

---@param value any
---@param what string
---@return ms.Image?
local function image_of(value, what)
  if type(value) == "string" then return core.public.image.load(value) end
  if value and core.type(value) ~= "image" then core.expected(value, what, "an image, a path or false") end
  return value or nil
end

---@param row any an ms.figure.row
---@param title string
---@return FigureCell[]
local function read_cells(row, title)
  local cells = {}
  for i, value in ipairs(list_of(row.images, "'images' of " .. title, MOST_COLUMNS, "{ first, second }")) do
    cells[i] = { image = image_of(value, ("image %d of %s"):format(i, title)) }
  end
  local given = list_of(row.comparisons, "'comparisons' of " .. title, MOST_COLUMNS, "{ ms.compare(image, truth) }")
  if given[1] ~= nil and #given ~= #cells then
    core.fail(("%s has %s for %s"):format(title, text.count(#given, "comparison"), text.count(#cells, "image")))
  end
  for i, comparison in ipairs(given) do
    if comparison and (type(comparison) ~= "table" or core.type(comparison.map) ~= "image") then
      core.expected(comparison, ("comparison %d of %s"):format(i, title), "what ms.compare returns, or false")
    end
    cells[i].comparison = comparison or nil
  end
  local reference = given[1] == nil and row.reference
  for i, cell in ipairs(cells) do
    local image = cell.image
    if reference and image and (image.width ~= reference.width or image.height ~= reference.height) then
      local MESSAGE = "image %d of %s is %d x %d, and its reference %d x %d"
      core.fail(MESSAGE:format(i, title, image.width, image.height, reference.width, reference.height))
    end
    cell.reference = image and reference or nil
  end
  return cells
end

---@param fields any
---@param index integer
---@return table
local function read_row(fields, index)
  local title = ("row %d of ms.figure"):format(index)
  local row = options_of("figure.row", fields, title, "{ images = { first, second } }")
  local result = { title = title, cells = read_cells(row, title), reference = row.reference, insets = {} }
  result.label, result.notes = plain(row.label, "'label' of " .. title), plain_list(row.notes, "'notes' of " .. title)
  for _, cell in ipairs(result.cells) do result.first = result.first or cell.image end
  result.first = result.first or row.reference or core.fail(title .. " has no image")
  for i, part in ipairs(list_of(row.insets, "'insets' of " .. title, MOST_INSETS, "{ { x = 10, y = 20 } }")) do
    local what = ("inset %d of %s"):format(i, title)
    local inset = options_of("figure.inset", part, what, "{ x = 10, y = 20, width = 40 }")
    result.insets[i] = insets.read(inset, result.first, #row.insets, what)
    result.insets[i].label = plain(inset.label, "'label' of " .. what)
  end
  return result
end

---Gives every row a cell in every column, with the references in the last.
---@param rows table[]
---@param labels string[]
---@return string[] labels one for each column
local function fill_columns(rows, labels)
  local count, has_reference = 0, false
  for _, row in ipairs(rows) do count, has_reference = math.max(count, #row.cells), has_reference or row.reference end
  count = count + (has_reference and 1 or 0)
  local function check(texts, what)
    if #texts <= count then return end
    local MESSAGE = "%s has %s, but the figure has %s"
    core.fail(MESSAGE:format(what, text.count(#texts, "text"), text.count(count, "column")))
  end
  check(labels, "'columns' of ms.figure")
  if has_reference then labels[count] = labels[count] or "Reference" end
  for i = 1, count do labels[i] = labels[i] or "" end
  for _, row in ipairs(rows) do
    check(row.notes, "'notes' of " .. row.title)
    for i = 1, count do
      row.cells[i] = row.cells[i] or { image = i == count and row.reference or nil }
      row.cells[i].note = row.notes[i]
    end
  end
  return labels
end

---Checks the figure, without the work of comparing its images.
---@param figure ms.Figure
---@return FigureContent
local function read(figure)
  local rows = {}
  for i, fields in ipairs(list_of(figure.rows, "'rows' of ms.figure", MOST_ROWS, "{ { images = { a, b } } }")) do
    rows[i] = read_row(fields, i)
  end
  local font, uses_flip = plain(figure.font, "'font' of ms.figure"), figure.errors == "flip"
  if font and not core.has_font(font) then
    core.fail(("'font' of ms.figure is \"%s\", which is not installed; `fc-list : family` names them"):format(font))
  end
  local names = figure.scores and plain_list(figure.scores, "'scores'") or { uses_flip and "flip" or "mae" }
  for _, name in ipairs(names) do uses_flip = scores.check(name) == "flip" or uses_flip end
  for _, row in ipairs(rows) do
    for i, cell in ipairs(row.cells) do
      if uses_flip and cell.comparison and core.type(cell.comparison.flip_map) ~= "image" then
        core.fail(("comparison %d of %s has no FLIP; make it with { flip = true }"):format(i, row.title))
      end
    end
  end
  return {
    columns = fill_columns(rows, plain_list(figure.columns, "'columns' of ms.figure")),
    rows = rows,
    scores = names,
    uses_flip = uses_flip,
    caption = plain(figure.caption, "'caption' of ms.figure"),
    legend = plain(figure.legend, "'legend' of ms.figure") or LEGENDS[figure.errors],
    family = font or "DejaVu Sans",
  }
end

---@param figure ms.Figure
---@return FigureContent
function content.of(figure)
  local result = read(figure) --[[@as table]]
  for _, row in ipairs(result.rows) do
    local maps = {}
    for _, cell in ipairs(row.cells) do
      if cell.reference then
        cell.comparison = core.public.compare(cell.image, cell.reference, { flip = result.uses_flip })
      end
      local map = cell.comparison and cell.comparison[figure.errors == "flip" and "flip_map" or "map"]
      maps[#maps + 1], cell.map = map, figure.errors ~= "none" and map or nil
    end
    insets.place(row.insets, row.first, maps)
  end
  return result
end

---@param fields? ms.FigureFields
---@return ms.Figure
function content.figure(fields)
  if type(fields) == "table" and fields[1] ~= nil then
    core.fail "ms.figure takes its images in rows, as in { rows = { { images = { first, second } } } }"
  end
  local figure = core.options("figure", fields)
  read(figure)
  return figure
end

return content

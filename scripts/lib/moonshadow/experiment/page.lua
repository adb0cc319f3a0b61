-- report.html: assets/report/page.html with its blanks filled. It needs no file but the images beside it.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local sweep = require "moonshadow.experiment.sweep"
local text = require "moonshadow.experiment.text"
local words = require "moonshadow.experiment.words"

local page = {}

local MOST_ROWS, MOST_MISSING = 5000, 100

---Formats markup. Every argument is text, and is escaped.
---@param form string
---@return string
local function html(form, ...)
  local values = table.pack(...)
  for i = 1, values.n do values[i] = text.markup(values[i]) end
  return form:format(table.unpack(values, 1, values.n))
end

---@generic T
---@param items T[]
---@param form fun(item: T, index: integer): string
---@param most? integer
---@return string
local function each(items, form, most)
  local parts = {}
  for i = 1, math.min(#items, most or #items) do parts[i] = form(items[i], i) end
  return table.concat(parts, "\n")
end

---@param sheet Sheet
---@return string
local function badges(sheet)
  local failed, seconds = 0, 0
  for _, case in ipairs(sheet.rows) do
    failed, seconds = failed + (case.status == "ok" and 0 or 1), seconds + case.seconds
  end
  return html('<li class="good">%s done</li>', text.count(#sheet.rows - failed, "case"))
    .. (failed > 0 and html('<li class="bad">%s failed</li>', failed) or "")
    .. (sheet.missing[1] and html('<li class="bad">%s missing</li>', #sheet.missing) or "")
    .. html("<li>%s</li>", text.duration(seconds))
end

---@param sheet Sheet
---@param warnings string[]
---@return string
local function notices(sheet, warnings)
  local result = each(warnings, function(warning) return html('<p class="notice">%s</p>', warning) end)
  if #sheet.rows > MOST_ROWS then
    result = result .. html('<p class="notice">The table has the first %s cases; results.csv has all.</p>', MOST_ROWS)
  end
  if not sheet.missing[1] then return result end
  return result
    .. html('<details class="notice"><summary>%s not here</summary><ul>', text.count(#sheet.missing, "case"))
    .. each(sheet.missing, function(values) return html("<li>%s</li>", sweep.title(values)) end, MOST_MISSING)
    .. (#sheet.missing > MOST_MISSING and "<li>…</li>" or "")
    .. "</ul></details>"
end

---@param value? Label
---@param rounded boolean
---@return string
local function cell(value, rounded)
  if type(value) ~= "number" then return html("<td>%s</td>", value) end
  local digits = rounded and (math.abs(value) < 1e4 and 4 or 7) or nil
  local shown = value == value and text.number(value, digits) or "undefined"
  return html('<td class="number" title="%s">%s</td>', value, shown)
end

---@param sheet Sheet
---@return string
local function headings(sheet)
  return each(sheet.columns, function(name, i)
    local form = '<th scope="col" class="%s" title="%s"><button>%s</button></th>'
    return html(form, i <= #sheet.swept and "swept" or "result", name, words.label(name))
  end) .. each(sheet.images, function(name)
    return html('<th scope="col" class="image">%s</th>', words.capital((name:gsub("_", " "))))
  end)
end

---@param sheet Sheet
---@param case Case
---@return string
local function row(sheet, case)
  local class = case.status == "ok" and "ok" or "failed"
  local parts = { html('<tr class="%s" data-case="%s">', class, sweep.title(case.values)) }
  for i, name in ipairs(sheet.columns) do
    parts[#parts + 1] = name == "status" and html('<td class="status">%s</td>', case.status)
      or cell(sheet.value(case, name), i > #sheet.swept)
  end
  for _, name in ipairs(sheet.images) do
    local path = case.images[name]
    local form = '<td class="image"><a href="%s"><img src="%s" alt="%s" loading="lazy"></a></td>'
    parts[#parts + 1] = path and html(form, path, path, name) or "<td></td>"
  end
  return table.concat(parts) .. "</tr>"
end

---@param title string
---@param facts table<string, Label>
---@return string
local function card(title, facts)
  local function fact(name) return html("<dt>%s</dt><dd>%s</dd>", name, facts[name]) end
  if not next(facts) then return "" end
  return html('<div class="card"><h3>%s</h3><dl>', title) .. each(data.keys(facts), fact) .. "</dl></div>"
end

---@param results Record
---@return string
local function provenance(results)
  local parameters = {}
  for name, value in pairs(results.settings) do parameters[name] = value end
  for name, value in pairs(results.parameters) do parameters[name] = value end
  local function machine(facts, i) return card(results.machines[2] and "Machine " .. i or "Machine", facts) end
  return card("Software", { script = results.script, Moonshadow = results.program })
    .. card("Parameters", parameters)
    .. each(results.machines, machine)
end

---@param name string
---@return string
local function asset(name)
  return core.read_text(core.shipped("assets/report/" .. name))
end

---@param results Record
---@param sheet Sheet
---@param figures { path: string, svg: string }[]
---@param warnings string[]
---@return string
function page.encode(results, sheet, figures, warnings)
  local blanks = {
    name = text.markup(results.name),
    description = text.markup(results.description),
    badges = badges(sheet),
    notices = notices(sheet, warnings),
    plots_hidden = figures[1] and "" or "hidden",
    plots = each(figures, function(figure)
      return "<figure>" .. figure.svg .. html('<a href="%s">SVG</a></figure>', figure.path)
    end),
    headings = headings(sheet),
    rows = each(sheet.rows, function(case) return row(sheet, case) end, MOST_ROWS),
    provenance = provenance(results),
    style = asset "style.css",
    script = asset "table.js" .. asset "viewer.js",
  }
  return (asset("page.html"):gsub("{{([a-z_]+)}}", blanks))
end

-- For pages that other modules write.
page.html, page.each, page.provenance, page.asset = html, each, provenance, asset

return page

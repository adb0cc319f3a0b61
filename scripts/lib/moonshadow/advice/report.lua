-- The files that advice leaves: results.csv with a row for each setting, and a report that opens with the answer.
local core = require "moonshadow.core"
local csv = require "moonshadow.experiment.csv"
local measure = require "moonshadow.advice.measure"
local page = require "moonshadow.experiment.page"
local plot = require "moonshadow.advice.plot"
local record = require "moonshadow.experiment.record"
local text = require "moonshadow.experiment.text"
local verdict = require "moonshadow.advice.verdict"

local report = { PLOT = "plots/error-against-time.svg" }

local html, each = page.html, page.each
local COLUMNS = { "setting", "error", "ms", "megabytes", "flicker", "front", "noise", "spread", "first_ms", "cached" }

---The settings as a table of results.
---@param results Record
---@return Sheet
function report.sheet(results)
  local function value(row, column) return column == "status" and "ok" or row[column] end
  return { rows = verdict.rows(results), missing = {}, swept = {}, columns = COLUMNS, images = {}, value = value }
end

---@param results Record
---@return table<string, string> paths of the views' pictures and truths, by name
local function shared_images(results)
  for _, case in ipairs((record.rows(results))) do
    if case.images.view1 then return case.images end
  end
  return {}
end

---@param self Verdict
---@return string
local function shortlist(self)
  return each(verdict.shortlist(self), function(item)
    local row = item.row
    local number = '<td class="number">%s</td>'
    return html('<tr class="%s"><th scope="row">%s</th><td>%s</td>' .. number:rep(4) .. "</tr>",
      item.role, item.role, verdict.name(row), self.goal.say(row.error), verdict.ms(row.ms),
      verdict.megabytes(row.megabytes), ("%.4f"):format(row.flicker))
  end)
end

---The whole picture with a frame around one place, and that place enlarged.
---@param title string
---@param caption string
---@param path? string
---@param shape? string the path of a picture that shows faintly through it
---@param guide Row whose worst place is enlarged
---@return string
local function panel(title, caption, path, shape, guide)
  if not path then return "" end
  local place = ("--x: %.5f; --y: %.5f; --zoom: %d"):format(guide.worst_x, guide.worst_y, measure.INSET)
  local picture = html('<img src="%s" alt="%s">', path, title)
    .. (shape and html('<img class="shape" src="%s" alt="">', shape) or "")
  return html('<div class="panel" style="%s"><h3>%s</h3><p>%s</p>', place, title, caption)
    .. html('<a class="whole" href="%s">', path)
    .. picture
    .. '<i></i></a><div class="inset">' .. picture .. "</div></div>"
end

---@param self Verdict
---@param images table<string, string>
---@return string panels, string caption
local function comparison(self, images)
  local choice, present, is_shadow = assert(self.choice), self.present, self.goal.measure == "edge"
  local is_exact = choice.error < self.goal.unseen / 10 and present and present.error > choice.error
  local guide = is_exact and present or choice
  local view = text.of(guide.case.results.worst_view)
  local shape = is_shadow and images["shape" .. view] or nil
  local function of(title, row)
    local caption = ("%s: %s"):format(verdict.name(row), self.goal.say(row.error))
    return panel(title, caption, row.case.images["image" .. view], shape, guide)
  end
  local panels = of("The choice", choice)
    .. panel("The truth", "ray-traced", images["truth" .. view], shape, guide)
    .. (present and present ~= choice and present.setting ~= "nil" and of("The scene now", present) or "")
  local what = is_shadow and "The shadow, over the surfaces' shapes," or "The bounce light alone, brightened,"
  local where = is_exact and "The choice matches the truth, so the inset is where the present setting differs most."
    or "The inset is where the choice differs most from the truth."
  local name = text.of(self.brief.views[tonumber(view)])
  return panels, ("%s in the view “%s”, at %s. %s"):format(what, name, self.brief.scored_size, where)
end

---@param self Verdict
---@param row Row
---@return string
local function table_row(self, row)
  local function number(value, shown) return html('<td class="number" title="%s">%s</td>', value, shown) end
  local marks = {}
  if row == self.choice then marks[1] = "choice" end
  if row == self.present then marks[#marks + 1] = "now" end
  if row.front then marks[#marks + 1] = "front" end
  return html('<tr class="%s" data-case="">', row == self.choice and "choice" or "ok")
    .. html("<td><code>%s</code>", row.setting)
    .. (row.warnings == "" and "" or html("<small>%s</small>", row.warnings))
    .. html("</td><td>%s</td>", table.concat(marks, ", "))
    .. number(row.error, self.goal.say(row.error))
    .. number(row.ms, verdict.ms(row.ms))
    .. number(row.spread, "± " .. verdict.ms(row.spread))
    .. number(row.megabytes, verdict.megabytes(row.megabytes))
    .. number(row.flicker, ("%.4f"):format(row.flicker))
    .. html("<td>%s</td></tr>", row.cached)
end

---@param results Record
---@return string
local function failures(results)
  return each((record.rows(results)), function(case)
    local problem = case.status ~= "ok" and case.status or case.results.problem
    local name = case.results.setting or ("Trial " .. text.of(case.values.trial))
    return problem and html('<p class="notice">%s could not be measured: %s</p>', name, problem) or ""
  end)
end

---@param results Record
---@param self Verdict
---@param figure? string
---@return string
local function encode(results, self, figure)
  local brief, choice, images = self.brief, self.choice, shared_images(results)
  local blanks = {
    title = html("Advice on the %s of %s", self.goal.noun, brief.scene),
    answer = text.markup(choice and verdict.sentence(self) or "No setting has been measured."),
    hidden = choice and "" or "hidden",
    notes = each(self.notes, function(note) return html('<p class="note">%s</p>', note) end),
    failures = failures(results),
    views = each(brief.views, function(name, i)
      local form = '<div><img src="%s" alt=""><img class="shape" src="%s" alt=""><p>%s</p></div>'
      return images["view" .. i] and html(form, images["view" .. i], images["shape" .. i], name) or ""
    end),
    rows = each(self.rows, function(row) return table_row(self, row) end),
    provenance = page.provenance(results),
    style = page.asset "style.css" .. page.asset "advice.css",
    script = page.asset "table.js",
  }
  if choice then
    local panels, caption = comparison(self, images)
    blanks.lua, blanks.reason = html("%s = %s", brief.slot, choice.setting), text.markup(verdict.reason(self))
    blanks.shortlist, blanks.plot, blanks.plot_path = shortlist(self), figure, report.PLOT
    blanks.timing = html("%s They are true of %s.", verdict.timing(self), self.renderer)
    blanks.panels, blanks.comparison = panels, text.markup(caption)
  end
  return (page.asset("advice.html"):gsub("{{([a-z_]+)}}", function(name) return blanks[name] or "" end))
end

---@param folder string
---@param results Record
function report.write(folder, results)
  local self = verdict.of(results)
  local figure = self.choice and plot.encode(self)
  core.write(folder .. "/results.csv", csv.encode(report.sheet(results)))
  if figure then core.write(folder .. "/" .. report.PLOT, figure) end
  core.write(folder .. "/report.html", encode(results, self, figure))
end

return report

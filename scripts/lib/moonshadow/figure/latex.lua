-- Tables for LaTeX, with the rules of the booktabs package.
local scores = require "moonshadow.figure.scores"
local text = require "moonshadow.experiment.text"

local latex = {}

-- A square bracket or a star at the start of a row would be read as an option of the line break before it.
local ESCAPES = {
  ["\\"] = "\\textbackslash{}",
  ["^"] = "\\textasciicircum{}",
  ["~"] = "\\textasciitilde{}",
  ["<"] = "\\textless{}",
  [">"] = "\\textgreater{}",
  ["|"] = "\\textbar{}",
  ['"'] = "\\texttt{\\char34}",
  ["`"] = "\\textasciigrave{}",
  ["["] = "{[}",
  ["]"] = "{]}",
  ["*"] = "{*}",
  ["∞"] = "$\\infty$",
}
for character in ("#$%&_{}"):gmatch "." do ESCAPES[character] = "\\" .. character end

---@param words string
---@return string source that LaTeX prints as those words
function latex.escape(words)
  local escaped = text.utf8(words):gsub("[\0-\31\127]", " "):gsub(utf8.charpattern, ESCAPES)
  return (escaped:gsub("%-%f[^-]", "\0"):gsub("%-", "-{}"):gsub("%z", "-")) -- two hyphens would join into a dash
end

---@param alignment string a letter for each column
---@param groups string[][][] rows of cells in LaTeX, with a rule between the groups; the first is the head
---@return string
local function tabular(alignment, groups)
  local lines = { "% This table needs \\usepackage{booktabs}.", ("\\begin{tabular}{%s}"):format(alignment) }
  for i, rows in ipairs(groups) do
    lines[#lines + 1] = i == 1 and "\\toprule" or "\\midrule"
    for _, cells in ipairs(rows) do lines[#lines + 1] = table.concat(cells, " & ") .. " \\\\" end
  end
  return table.concat(lines, "\n") .. "\n\\bottomrule\n\\end{tabular}\n"
end

---A figure's scores and notes, with the best of each line in bold. Columns that have neither are left out.
---@param content FigureContent
---@return string
function latex.of_figure(content)
  local columns, head = {}, { "", "" }
  for column, label in ipairs(content.columns) do
    local used = false
    for _, row in ipairs(content.rows) do
      used = used or row.cells[column].comparison ~= nil or (row.cells[column].note or "") ~= ""
    end
    if used then columns[#columns + 1], head[#head + 1] = column, latex.escape(label) end
  end
  local groups = { { head } }
  for _, row in ipairs(content.rows) do
    local lines = {}
    local function add_line(title, cell_of)
      local cells = {}
      for i, column in ipairs(columns) do cells[i] = cell_of(column) end
      if table.concat(cells) == "" then return end
      lines[#lines + 1] = { latex.escape(not lines[1] and row.label or ""), title, table.unpack(cells) }
    end
    for _, name in ipairs(content.scores) do
      local printed = scores.of_row(row, name)
      add_line(scores.MEASURES[name].title, function(column)
        local score = printed[column] or { text = "" }
        return (score.best and "\\textbf{%s}" or "%s"):format(latex.escape(score.text))
      end)
    end
    add_line("", function(column) return latex.escape(row.cells[column].note or "") end)
    groups[#groups + 1] = lines[1] and lines or nil
  end
  return tabular("ll" .. ("r"):rep(#columns), groups)
end

---An experiment's results, with fractions to four significant digits. The status is shown only if some case failed.
---@param sheet Sheet
---@return string
function latex.of_results(sheet)
  local head, rows, alignment = {}, {}, ""
  for i in ipairs(sheet.rows) do rows[i] = {} end
  for place, name in ipairs(sheet.columns) do
    local numeric, wanted = true, name ~= "status"
    for _, case in ipairs(sheet.rows) do
      numeric, wanted = numeric and type(sheet.value(case, name) or 0) == "number", wanted or case.status ~= "ok"
    end
    for i, case in ipairs(wanted and sheet.rows or {}) do
      local value = sheet.value(case, name)
      local rounds = type(value) == "number" and place > #sheet.swept and not math.tointeger(value)
      table.insert(rows[i], latex.escape(rounds and scores.number(value --[[@as number]], 4) or text.of(value)))
    end
    if wanted then head[#head + 1], alignment = latex.escape(name), alignment .. (numeric and "r" or "l") end
  end
  return tabular(alignment, { { head }, rows })
end

return latex

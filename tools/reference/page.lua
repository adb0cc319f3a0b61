-- The text of docs/reference.md.
local catalog = require "catalog"

-- Each lists what it holds, by name or by the group before a dot or colon. Whatever none lists goes in the last.
local CHAPTERS = {
  { title = "Scenes", "scene", "object", "material", "camera", "vec3", "param", "load_scene", "load_views" },
  { title = "Meshes", "mesh" },
  { title = "Lights and shadows", "light", "shadow" },
  { title = "Bounce light and the sky", "vpl", "environment", "prt", "sh" },
  { title = "Shading", "shading", "tam", "pass", "tone_map" },
  { title = "Rendering and images", "renderer", "image", "compare", "figure" },
  { title = "Experiments and the window", "experiment", "keep", "canvas" },
}

local lines = {}

local function add(format, ...) lines[#lines + 1] = format:format(...) end

local function code(text) return text and "`" .. text .. "`" or "" end

local function sentence(text) return (text:gsub("^%l", string.upper):gsub("([^.])$", "%1.")) end

local function add_table(head, rows)
  if not rows[1] then return end
  add("| %s |\n|%s", table.concat(head, " | "), (" --- |"):rep(#head))
  for _, row in ipairs(rows) do
    for i, cell in ipairs(row) do row[i] = cell:gsub("|", "\\|") end
    add("| %s |", table.concat(row, " | "))
  end
  add ""
end

local function add_fields(kind)
  local rows = {}
  for i, field in ipairs(kind or {}) do
    local values = code(field.type) .. (field.range and ", " .. field.range or "")
    rows[i] = { code(field.name), values, field.required and "required" or code(field.default), field.help }
  end
  add_table({ "field", "values", "default", "meaning" }, rows)
end

local function call_of(name, signature)
  local parameters, results = catalog.split(signature)
  for i, parameter in ipairs(parameters) do
    parameters[i] = parameter.name:find "^fields" and parameter.name or parameter.name .. ": " .. parameter.type
  end
  return code(("%s(%s)%s"):format(name, table.concat(parameters, ", "), results and ": " .. results or ""))
end

local function add_members(name)
  local class, rows = catalog.classes[name] or { methods = {}, properties = {} }, {}
  for _, property in ipairs(class.properties) do
    rows[#rows + 1] = { code(("%s.%s: %s"):format(name, property.name, property.signature)), property.help }
  end
  for _, method in ipairs(class.methods) do
    rows[#rows + 1] = { call_of(name .. ":" .. method.name, method.signature), method.help }
  end
  if class.help then add("%s\n", class.help) end
  add_table({ "member", "meaning" }, rows)
end

local function add_entry(name)
  local kind, method = catalog.types[name], catalog.functions[name]
  add("### %s%s\n", method and "ms." or "", name)
  if method and not (kind and kind.constructor) then add("%s\n", call_of("ms." .. name, method.signature)) end
  local help = method and method.help or kind and kind.help
  if help then add("%s\n", sentence(help)) end
  add_fields(kind)
  add_members(name)
end

---@return string[] names of the classes, types and functions, each once
local function all_names()
  local names, seen = {}, {}
  local function note(name)
    if not seen[name] then seen[name], names[#names + 1] = true, name end
  end
  for _, name in ipairs(catalog.sorted(catalog.classes)) do note(name) end
  for _, kind in ipairs(catalog.ordered) do note(kind.name) end
  for _, name in ipairs(catalog.sorted(catalog.functions)) do note(name) end
  return names
end

local function add_chapters()
  local names, done = all_names(), {}
  for i, chapter in ipairs(CHAPTERS) do
    add("## %s\n", chapter.title)
    for at = 1, #chapter + (i == #CHAPTERS and 1 or 0) do
      for _, name in ipairs(names) do
        if not done[name] and (at > #chapter or name:match "^[^.:]+" == chapter[at]) then
          done[name] = true
          add_entry(name)
        end
      end
    end
  end
end

local function add_results()
  add "## Tables that the engine returns\n"
  for _, result in ipairs(catalog.results) do
    local rows = {}
    for i, field in ipairs(result) do rows[i] = { code(field[1]), code(field[2]), field[3] } end
    add("### %s\n\n%s\n", result.class, result.help)
    add_table({ "field", "type", "meaning" }, rows)
  end
end

local function add_commands()
  local cli = catalog.library_require "moonshadow.cli"
  add "## The command line\n"
  add "`moonshadow --help` and `moonshadow COMMAND --help` print this part, and `moonshadow --version` the version."
  add "Standard output carries only what the script prints; progress, warnings and errors go to standard error."
  add("%s\n", cli.STATUSES)
  for _, name in ipairs(cli.COMMANDS) do
    local command, rows = catalog.library_require("moonshadow.commands." .. name), {}
    add("### moonshadow %s\n", name)
    add("%s\n\n%s\n", code((("moonshadow %s %s"):format(name, command.operands):gsub(" $", ""))), command.help)
    for _, option in ipairs(command.options) do
      if option.help then rows[#rows + 1] = { code(cli.form_of(option)), option.help } end
    end
    add_table({ "option", "meaning" }, rows)
  end
end

add "<!-- tools/reference.lua writes this page from the tables of fields. -->\n# Reference\n"
add 'Every name in `local ms = require "moonshadow"`, and every command. [Writing scripts](scripts.md) has the rules'
add "and units that they share. A constructor, such as `ms.camera { fov = 40 }`, takes one table of the fields below"
add "its name. An `ms.Vector` is `{x, y, z}` or an `ms.vec3`; an `ms.Color` is either of those, or one number for grey."
add "`ms.version` is the program's version.\n"
local titles = {}
for i, chapter in ipairs(CHAPTERS) do titles[i] = chapter.title end
table.move({ "Tables that the engine returns", "The command line" }, 1, 2, #titles + 1, titles)
for _, title in ipairs(titles) do add("- [%s](#%s)", title, title:lower():gsub(" ", "-")) end
add ""
add_chapters()
add_results()
add_commands()

return table.concat(lines, "\n")

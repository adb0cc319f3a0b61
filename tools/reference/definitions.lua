-- The text of the LuaLS definitions.
local catalog = require "catalog"

local lines = {}

local function add(format, ...) lines[#lines + 1] = format:format(...) end

local function note(field)
  local facts = { field.range }
  facts[#facts + 1] = field.default and field.default .. " by default"
  return field.help .. (facts[1] and (" (%s)"):format(table.concat(facts, "; ")) or "")
end

-- A function's results would swallow the help that follows.
local function closed(text) return text:find "^fun" and "(" .. text .. ")" or text end

local function add_function(name, method)
  local parameters, results = catalog.split(method.signature)
  local names = {}
  add("---%s", method.help)
  if method.generic then add("---@generic %s", method.generic) end
  for i, parameter in ipairs(parameters) do
    add("---@param %s %s", parameter.name, parameter.type)
    names[i] = parameter.name:gsub("%?", "")
  end
  if results then add("---@return %s", results) end
  add("function %s(%s) end\n", name, table.concat(names, ", "))
end

-- The server takes a table to fit any class, so it can tell a light from an object's fields only by `userdata`.
local function add_scene_add(method)
  local function form(thing, result)
    local signature = ("fun(thing: %s): %s"):format(thing, result)
    add_function("Scene:add", { help = method.help, signature = signature })
  end
  form("ms.ObjectFields|ms.Object", "ms.Object")
  form("userdata", "ms.AnyLight")
end

local OPERATORS = {
  "add(ms.Vector): ms.Vec3",
  "sub(ms.Vector): ms.Vec3",
  "mul(ms.Vector|number): ms.Vec3",
  "div(ms.Vector|number): ms.Vec3",
  "unm: ms.Vec3",
}

local function add_class(name, kind)
  local members, class = catalog.classes[name] or {}, kind and kind.class or catalog.class_of(name)
  add("---%s", members.help or kind.help)
  add("---@class %s%s", class, kind and kind.family == "light" and ": userdata" or "")
  for _, field in ipairs(kind or {}) do
    local absent = not field.default and not field.required and field.none
    -- A vector is read back as an ms.Vec3, and a table of fields as the thing that it made.
    local held = field.type:gsub("^ms%.Vector", "ms.Vec3|number[]"):gsub("^ms%.Color", "ms.Vec3|number[]|number")
    held = held:gsub("^(ms%.Vec3|number%[%])|number", "%1|ms.EqualVec3"):gsub("^(ms%.%a+)|%1Fields$", "%1|%1Table")
    add("---@field %s%s %s %s", field.name, absent and "?" or "", closed(held), note(field))
  end
  for _, property in ipairs(members.properties or {}) do
    add("---@field %s %s %s", property.name, property.signature, property.help)
  end
  if name == "vec3" then
    for _, part in ipairs { "x", "y", "z", "[integer]" } do add("---@field %s number", part) end
    for _, operator in ipairs(OPERATORS) do add("---@operator %s", operator) end
  end
  local holder = class:sub(4)
  add(members.methods and members.methods[1] and "local %s = {}\n" or "", holder)
  for _, method in ipairs(members.methods or {}) do
    local title = holder .. ":" .. method.name
    if title == "Scene:add" then add_scene_add(method) else add_function(title, method) end
  end
end

add "---@meta moonshadow"
add "-- Definitions for editors that use the Lua language server. tools/reference.lua writes this file.\n"
add "---@alias ms.Vector ms.Vec3|number[]"
add "---@alias ms.Color ms.Vec3|number[]|number"
for _, family in ipairs(catalog.sorted(catalog.families)) do
  local classes = {}
  for i, kind in ipairs(catalog.families[family]) do classes[i] = kind.class end
  add("---@alias %s %s", catalog.class_of(family), table.concat(classes, "|"))
end
add "\n---A light of any kind.\n---@class ms.AnyLight: ms.DirectionalLight, ms.SpotLight, ms.PointLight\n"
add "---One number, which is read back as three equal ones.\n---@class (partial) ms.EqualVec3: ms.Vec3, number\n"
-- A name that a table of fields lacks takes only this text, so the server reports any value that it is given.
add '---A table of fields.\n---@class ms.Fields\n---@field [string] "there is no such field"\n'
add "---An object, a light or a camera.\n---@class ms.Node: ms.Object, ms.AnyLight, ms.Camera\n"

for _, result in ipairs(catalog.results) do
  add("---%s\n---@class %s", result.help, result.class)
  for _, field in ipairs(result) do add("---@field %s %s %s", table.unpack(field)) end
  add ""
end

for _, kind in ipairs(catalog.ordered) do
  add("---@class (exact) %sFields: ms.Fields", kind.class)
  for _, field in ipairs(kind) do
    add("---@field %s%s %s %s", field.name, field.required and "" or "?", closed(field.type), note(field))
  end
  add ""
  local maker = catalog.functions[kind.name]
  local returned = maker and select(2, catalog.split(maker.signature)) == kind.class
  if returned or kind.family == "object" then add_class(kind.name, kind) end
end
for _, name in ipairs(catalog.sorted(catalog.classes)) do
  if not catalog.types[name] then add_class(name) end
end

local tables = {}
for class in table.concat(lines, "\n"):gmatch "|(ms%.%a+)Table " do tables[class] = true end
for _, class in ipairs(catalog.sorted(tables)) do
  add("---Some fields of an %s, which is made from them.", class)
  add("---@class (partial) %sTable: %s, ms.Fields\n", class, class)
end

add "---@class ms.Module\nlocal ms = {}\n"
add '---The version of the program.\nms.version = ""\n'
local groups = {}
for _, name in ipairs(catalog.sorted(catalog.functions)) do
  local group = name:match "^(.*)%."
  if group and not groups[group] then add("---@class %sModule\nms.%s = {}\n", catalog.class_of(group), group) end
  groups[group or ""] = true
  add_function("ms." .. name, catalog.functions[name])
end
add "return ms\n"

local text = table.concat(lines, "\n")

local defined = {}
for line in text:gmatch "[^\n]+" do
  defined[line:gsub("%(%a+%) ", ""):match "^%-%-%-@[ac]l[ai][as]s ([%w.]+)" or ""] = true
end
for class in text:gmatch "ms%.%u%w*" do
  assert(defined[class], class .. " is named in a signature; describe it in tools/reference/results.lua")
end

return text

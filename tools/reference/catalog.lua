-- Everything public, gathered from the tables of fields and from the annotations of the functions written in Lua.
local ms = require "moonshadow"

local library_require = debug.getregistry()["moonshadow.globals"].require
local core = library_require "moonshadow.core"
local described = core.describe()

local catalog = { core = core, library_require = library_require, results = require "results" }

---"shadow.view_dependent" is ms.ViewDependentShadow, and "mesh.plane", which only lists options, ms.MeshPlane.
---@param name string
---@param family? string
---@return string
function catalog.class_of(name, family)
  local group, kind = name:match "^(.*)%.(.*)$"
  if group and group == family then name = kind .. "_" .. group end
  return "ms." .. ("_" .. name):gsub("[._:](%l)", string.upper)
end

local KINDS = {
  vector = "ms.Vector",
  direction = "ms.Vector",
  color = "ms.Color",
  scale = "ms.Vector|number",
  text = "string",
  path = "string",
  mesh = "ms.Mesh",
  image = "ms.Image|string",
}

---@return string type in LuaLS notation, of what may be given
local function type_of(field)
  local text = field.signature or KINDS[field.kind] or field.kind
  if field.endless then text = ('integer|"%s"'):format(field.endless) end
  if field.kind == "choice" then text = ('"%s"'):format(table.concat(field.choices, '"|"')) end
  if field.kind == "choice" and field.name == "output" and field.choices[#field.choices] == "texels" then
    text = text .. "|string" -- A script's passes add outputs of their own.
  end
  if field.kind == "choice" and field.family then text = text .. "|" .. catalog.class_of(field.family) end
  if (field.kind == "thing" or field.kind == "list") and not field.signature then
    text = field.family and catalog.class_of(field.family) or KINDS.image
  end
  if field.kind == "list" and not field.signature then
    text = (field.family and "%s|%s[]" or "%s|(%s)[]"):format(text, text)
  end
  if field.fresh and field.fresh == field.family and not field.none then text = ("%s|%sFields"):format(text, text) end
  if not field.none or field.none == "nil" then return text end
  return (field.none == "false" and "%s|%s" or '%s|"%s"'):format(text, field.none)
end

local function number(value)
  return value == math.pi and "pi" or (("%.8g"):format(value):gsub("e%+?(%-?)0*", "e%1"))
end

---@return string?
local function range_of(field)
  if field.kind ~= "number" and field.kind ~= "integer" or field.min == 0 and field.max == 0 then return nil end
  if field.min < -1e9 then return nil end
  if field.max == 1e9 then return (field.above_min and "above %s" or "%s or more"):format(number(field.min)) end
  return (field.above_min and "above %s, up to %s" or "%s to %s"):format(number(field.min), number(field.max))
end

---@param sample? userdata one made with no field given, since a default may depend on the other fields
---@return string?
local function default_of(field, sample)
  if field.required then return nil end
  if field.fresh then return ("ms.%s {}"):format(field.fresh) end
  local value
  if sample then
    value = sample[field.name]
  elseif field.kind == "choice" then
    value = field.choices[field.initial + 1]
  elseif field.kind == "number" or field.kind == "integer" then
    value = field.initial == field.initial and field.initial or nil
  end
  if type(value) == "number" then return number(value) end
  if type(value) == "string" then return ("%q"):format(value) end
  return value ~= nil and type(value) ~= "table" and tostring(value) or nil
end

---@type table<string, table> by name
catalog.types = {}
---@type table[] in the order of the bindings
catalog.ordered = described.types
---@type table<string, table[]> the types that fit each slot
catalog.families = {}

for _, kind in ipairs(described.types) do
  local made, sample = pcall(core.options, kind.name)
  kind.class = catalog.class_of(kind.name, kind.family)
  for _, field in ipairs(kind) do
    field.type, field.range, field.default = type_of(field), range_of(field), default_of(field, made and sample or nil)
  end
  catalog.types[kind.name] = kind
  if kind.constructor and kind.family ~= kind.name then
    catalog.families[kind.family] = catalog.families[kind.family] or {}
    table.insert(catalog.families[kind.family], kind)
  end
end

---@param name string
---@param entry function as core.entry wraps it
---@return { name: string, signature: string, help: string?, generic: string? }
local function annotated(name, entry)
  local place = debug.getinfo(select(2, debug.getupvalue(entry, 1)), "S")
  local lines = {}
  for line in io.lines(core.shipped(("scripts/lib/%s.lua"):format(place.source:sub(2):gsub("%.", "/")))) do
    lines[#lines + 1] = line
  end
  local method, parameters, help, result = { name = name }, {}, {}, nil
  for at = place.linedefined - 1, 1, -1 do
    local text = lines[at]:match "^%-%-%-(.*)"
    if not text then break end
    local parameter, kind = text:match "^@param (%S+) (.*)$"
    if parameter then table.insert(parameters, 1, parameter .. ": " .. (kind:match "^%S*%b<>" or kind:match "^%S+")) end
    if text:sub(1, 1) ~= "@" then table.insert(help, 1, text) end
    result, method.generic = text:match "^@return (%S+)" or result, text:match "^@generic (.*)" or method.generic
  end
  method.signature = ("fun(%s)%s"):format(table.concat(parameters, ", "), result and ": " .. result or "")
  method.help = help[1] and table.concat(help, " ")
  return method
end

---@type table<string, table> every function and constructor, by its place in the module
catalog.functions = {}
for _, method in ipairs(described.functions) do catalog.functions[method.name] = method end
for _, kind in ipairs(described.types) do
  local signature = ("fun(fields?: %sFields): %s"):format(kind.class, kind.class)
  if kind.constructor then catalog.functions[kind.name] = { name = kind.name, signature = signature } end
end
for name, value in pairs(ms) do
  if type(value) == "function" and not catalog.functions[name] then catalog.functions[name] = annotated(name, value) end
end
for name, method in pairs(catalog.functions) do
  method.help = method.help or assert(catalog.types[name] and catalog.types[name].help, "no help for ms." .. name)
end

---@type table<string, { help: string?, methods: table[], properties: table[] }>
catalog.classes = described.classes

catalog.sorted = library_require("moonshadow.data").keys

---@param signature string
---@return { name: string, type: string }[] parameters without `self`, string? results
function catalog.split(signature)
  local inside, results = signature:match "^fun(%b())%:? ?(.*)$"
  local parameters = {}
  local masked = inside:sub(2, -2)
  for _, pair in ipairs { "%b()", "%b{}", "%b<>" } do
    masked = masked:gsub(pair, function(text) return (text:gsub(",", "\0")) end)
  end
  for name, kind in masked:gmatch "%s*([%w_.?]+): ([^,]+)" do
    if name ~= "self" then parameters[#parameters + 1] = { name = name, type = (kind:gsub("%z", ",")) } end
  end
  return parameters, results ~= "" and results or nil
end

return catalog

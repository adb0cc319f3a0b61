-- Seeded random values for every field of every type. The tables of fields drive it, so a new field is covered too.
-- MOONSHADOW_SEED picks another run.
local ms = require "moonshadow"
local t = require "support"

local core = debug.getregistry()["moonshadow.modules"]["moonshadow.core"]
local types = core.describe().types
local random, SEED = math.random, tonumber(os.getenv "MOONSHADOW_SEED") or 1

local function any(list) return list[random(#list)] end

local image = ms.image.new { width = 4, height = 2, pixel = function(x, y) return x / 4, y, 0.5, x % 2 end }
local meshes = { ms.mesh.plane { size = 6 }, ms.mesh.box {}, ms.mesh.sphere { segments = 6 } }

local circular = {}
circular[1], circular[2], circular[3] = circular, circular, circular

local JUNK = {
  0, -0.0, -1, 1, 0.5, 3, 1e-320, 1e-30, 1e9, -1e9, 1e10, 1e300, 2 ^ 31, math.maxinteger, math.mininteger, 0 / 0,
  math.huge, -math.huge, true, false, "", "auto", "1", "a\0b", "%s%n", "\xFF", ("x"):rep(5000), {}, { 0, 0, 0 },
  { 1, 2 }, { 1, 2, 3, 4 }, { 1, "2", 3 }, { 1e-300, 0, 0 }, { 0 / 0, 0, 0 }, { x = 1 }, { {}, {}, {} }, circular,
  ms.vec3(1), image, meshes[1], ms.camera {}, ms.scene():add {}, print, io.stdout, coroutine.create(print),
}

t.test("any value in any field is kept, or refused with an error that names the field and changes nothing", function()
  for _, kind in ipairs(types) do
    local needed = {}
    for _, field in ipairs(kind) do
      needed[field.name] = field.required and ({ table = {}, ["function"] = print, text = "a", path = "a" })[field.kind]
    end
    local made, thing = pcall(core.options, kind.name, needed)
    for _, field in ipairs(made and kind or {}) do
      for _, value in ipairs(JUNK) do
        local before = tostring(thing[field.name]):gsub("^table: .*", "")
        local kept, problem = pcall(function() thing[field.name] = value end)
        local after, title = tostring(thing[field.name]):gsub("^table: .*", ""), kind.name .. " " .. field.name
        if kept then
          assert(not after:find "nan" and not after:find "^{?%-?inf", title .. " holds " .. after)
        else
          t.equal(after, before, title)
          t.contains(problem, "test_random_fields.lua:")
          local about_a_file = type(value) == "string" and problem:find "cannot read" or problem:find "is a folder"
          assert(about_a_file or problem:find(field.name, 1, true), problem)
        end
      end
    end
  end
end)

t.test("any arguments to a function or method give a result or an error", function()
  math.randomseed(SEED)
  local scene, calls = ms.scene(), {}
  for _, method in ipairs(core.describe().functions) do
    local group, name = method.name:match "^(.*)%.(.*)$"
    calls[#calls + 1] = { group and ms[group][name] or ms[method.name] }
  end
  local owners = { scene = scene, mesh = meshes[2], image = image, vec3 = ms.vec3(1), tam = ms.tam { size = 32 } }
  for _, class in ipairs { "scene", "mesh", "image", "vec3", "tam" } do
    for _, method in ipairs(core.describe().classes[class].methods) do
      if method.name ~= "save" then calls[#calls + 1] = { owners[class][method.name], owners[class] } end
    end
  end
  for _, call in ipairs(calls) do
    for _ = 1, 60 do
      local arguments = { random(4) > 1 and call[2] or any(JUNK), any(JUNK), any(JUNK), any(JUNK), any(JUNK) }
      local ok, problem = pcall(call[1], table.unpack(arguments, 1, random(0, 5)))
      if not ok then t.contains(problem, "test_random_fields.lua:") end
    end
  end
end)

-- Counts stay small, since they cost time; other numbers go to the ends of their ranges.
local MOST = 24

local make

local function number_for(field, wild)
  local low, high = field.min, field.max
  if low == 0 and high == 0 then low, high = -1e9, 1e9 end
  if field.kind == "integer" then return random(low, math.max(low, math.min(high, MOST))) end
  if wild then return any { low, high, low + 1e-30, low + 1e-6, (low + high) / 2 } end
  low = math.max(low, -4)
  return low + random() * (math.min(high, low + 60) - low)
end

local function vector_for(field, wild)
  local v = {}
  for i = 1, 3 do v[i] = wild and any { 0, 0, 1, -1, 1e-30, 1e-6, 1e4, 1e9, -1e9 } or 8 * random() - 3 end
  for i = 1, field.kind == "color" and 3 or 0 do v[i] = math.abs(v[i]) end
  return v
end

local function value_for(field, scene)
  local wild = random(4) == 1
  if field.kind == "number" or field.kind == "integer" then return number_for(field, wild) end
  if field.kind == "boolean" then return random(2) == 1 end
  if field.kind == "choice" then return any(field.choices) end
  if field.kind == "mesh" then return any(meshes) end
  if field.family == "object" then return scene.objects[random(#scene.objects + 1)] end
  if field.family then return make(field.family, scene) end
  if field.kind == "image" or field.kind == "list" then return random(3) == 1 and image or nil end
  if field.kind == "function" then
    local result = wild and any(JUNK) or vector_for { kind = "color" }
    return random(3) == 1 and function() return result end or nil
  end
  if field.kind == "table" or field.kind == "text" or field.kind == "path" then return nil end
  return vector_for(field, wild)
end

local function fields_for(kind, scene)
  local fields = {}
  for _, field in ipairs(kind) do
    local costly = field.kind == "integer" and field.initial > MOST
    if costly or random(3) == 1 then fields[field.name] = value_for(field, scene) end
    if field.written then fields[field.name] = false end
  end
  return fields
end

-- A random thing of a family; or nil, if its fields do not go together.
function make(family, scene)
  local kinds = {}
  for _, kind in ipairs(types) do kinds[#kinds + 1] = kind.family == family and kind or nil end
  if not kinds[1] then return nil end
  local kind = any(kinds)
  local ok, thing = pcall(core.options, kind.name, fields_for(kind, scene))
  return ok and thing or nil
end

local function stir(scene, removed)
  local members = scene.objects
  table.move(scene.lights, 1, #scene.lights, #members + 1, members)
  local step, member, old = random(5), members[1] and any(members), removed[1] and any(removed)
  if step == 1 and member then
    removed[#removed + 1] = member
    scene:remove(member)
  elseif step == 2 and old then
    scene:add(old)
  elseif step == 3 and old and member then
    pcall(function() member.parent = old end)
  elseif old then
    for _, kind in ipairs(types) do
      for name, value in pairs(kind.name == core.type(old) and fields_for(kind, scene) or {}) do
        pcall(function() old[name] = value end)
      end
    end
  end
end

local function random_scene()
  local scene = ms.scene()
  scene:add { mesh = meshes[1] }
  scene:add { mesh = meshes[2], position = { 0, 1, 0 } }
  for _ = 1, random(0, 3) do scene:add(make("object", scene) or {}) end
  for _ = 1, random(0, 2) do scene:add(make("light", scene) or ms.light.spot { shadow = false }) end
  for _, field in ipairs(types[1]) do
    if random(2) == 1 then scene[field.name] = value_for(field, scene) end
  end
  return scene
end

-- Pixel by pixel, since a picture of shadows may have no scored pixel for a comparison to look at.
local function is_finite(picture)
  for i = 0, picture.width * picture.height - 1 do
    local r, g, b = picture:pixel(i % picture.width, i // picture.width)
    if math.abs(r + g + b) == math.huge or r + g + b ~= r + g + b then return false end
  end
  return true
end

local OUTPUTS = { "color", "color", "color", "shadow", "direct", "indirect", "environment", "normal", "depth" }

t.test("a random scene, with removed objects used again, gives a finite picture or an error that explains", function()
  local renderer, pictures = ms.renderer { width = 12, height = 9 }, 0
  local rounds = tonumber(os.getenv "MOONSHADOW_ROUNDS") or 12
  for round = SEED, SEED + rounds - 1 do
    math.randomseed(round)
    local scene, removed = random_scene(), {}
    for _ = 1, 3 do
      local request, method = { output = any(OUTPUTS), samples = 2 }, any { "render", "render", "trace" }
      local ok, result = pcall(renderer[method], renderer, scene, request)
      local title = ("with seed %d, %s of %s: "):format(round, method, request.output)
      assert(ok or not (result:find "OpenGL error" or result:find "/shaders/"), title .. tostring(result))
      assert(not ok or is_finite(result), title .. "the image is not finite")
      pictures = pictures + (ok and 1 or 0)
      for _ = 1, 4 do stir(scene, removed) end
      collectgarbage()
    end
  end
  t.above(pictures, rounds, "the number of pictures")
end)

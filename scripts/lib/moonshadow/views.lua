-- Kept views: named cameras, each with a time, in a JSON file beside the model or script that they show.
local core = require "moonshadow.core"
local json = require "moonshadow.experiment.json"

local views = {}

local FORMAT, VERSION, MOST_BYTES = "moonshadow views", 1, 1000000

---The fields of a camera that are kept. Its points are in the world, so it has no parent.
views.CAMERA_FIELDS = { "position", "target", "up", "fov", "height", "near", "far" }

---@param path string of a model or script
---@return string path of its views
function views.file(path)
  return path .. ".views.json"
end

---@param entry any
---@return ms.View
local function view_of(entry)
  if type(entry) ~= "table" or type(entry.name) ~= "string" or entry.name == "" then error("it has no name", 0) end
  local time, camera = entry.time or 0, entry.camera
  if type(time) ~= "number" or time ~= time or math.abs(time) > 1e9 then
    error("its 'time' must be a number of seconds", 0)
  end
  if type(camera) ~= "table" or not (camera.position and camera.target) then
    error("it needs a 'camera' with a 'position' and a 'target'", 0)
  end
  return { name = entry.name, camera = core.public.camera(camera), time = time }
end

---@param file string
---@return table document as it is stored, with an empty list of views if there is no file
local function read_document(file)
  local kind, bytes = core.file_kind(file)
  core.note_read(file)
  if not kind then return { format = FORMAT, version = VERSION, views = json.list() } end
  if bytes > MOST_BYTES then core.fail(file .. " is larger than the limit of 1 MB for kept views") end
  local document, cause, line = json.decode(core.read_text(file))
  if cause then error(("%s:%d: %s"):format(file, line, cause), 0) end
  if type(document) ~= "table" or document.format ~= FORMAT or not math.type(document.version) then
    core.fail(file .. " is not a file of kept views")
  end
  if document.version > VERSION then
    core.fail(("%s has version %s, so it needs a newer Moonshadow"):format(file, document.version))
  end
  if not json.is_list(document.views) then core.fail(file .. " has no list of 'views'") end
  return document
end

---@param file string
---@param document table
---@return ms.View[]
local function views_of(file, document)
  local list, taken = {}, {}
  for place, entry in ipairs(document.views) do
    local ok, view = pcall(view_of, entry)
    if not ok then core.fail(("%s: view %d: %s"):format(file, place, (tostring(view):gsub("^.-:%d+: ", "")))) end
    if taken[view.name] then core.fail(("%s: two views are named '%s'"):format(file, view.name)) end
    list[place], taken[view.name] = view, true
  end
  return list
end

---@param path string of a model or script
---@return ms.View[] views in the order in which they were kept; none if there is no file
function views.load(path)
  return views_of(views.file(path), read_document(views.file(path)))
end

---Gives the views that were kept in the window for a model or a scene's script, in the order in which they were kept.
---@param path string
---@return ms.View[]
function views.load_for_script(path)
  if type(path) ~= "string" then core.expected(path, "the path for ms.load_views", "a string") end
  path = core.resolve(path, true)
  if core.file_kind(path) ~= "file" then core.fail(("ms.load_views: there is no model or script %s"):format(path)) end
  return views.load(path)
end

---@param path string of a model or script
---@param name string
---@return ms.View
function views.find(path, name)
  local names = {}
  for place, view in ipairs(views.load(path)) do
    if view.name == name then return view end
    names[place] = view.name
  end
  local hint = names[1] and ("did you mean '%s'?"):format(core.nearest(name, names))
    or "none has been kept: press K in the window"
  return core.fail(("%s has no view '%s'; %s"):format(path, name, hint))
end

---@param list ms.View[]
---@return string name the lowest number that no view has as its name
function views.free_name(list)
  local taken, number = {}, 1
  for _, view in ipairs(list) do taken[view.name] = true end
  while taken[tostring(number)] do number = number + 1 end
  return tostring(number)
end

---Adds a view to the file. A damaged file, or a name that is taken, is an error, so that nothing is lost.
---@param path string of a model or script
---@param view ms.View
function views.add(path, view)
  local file, camera = views.file(path), {}
  local document = read_document(file)
  for _, other in ipairs(views_of(file, document)) do
    if other.name == view.name then error(("there is a view named '%s' already"):format(view.name), 0) end
  end
  for _, name in ipairs(views.CAMERA_FIELDS) do
    local value = view.camera[name]
    camera[name] = core.type(value) == "vec3" and { value.x, value.y, value.z } or value
  end
  table.insert(document.views, { name = view.name, time = view.time, camera = camera })
  core.write(file, json.encode(document, 4) .. "\n")
end

---Makes a scene show a view: from its camera, whatever `update` does to the script's own, and at first at its time.
---@param scene ms.Scene
---@param view ms.View
function views.apply(scene, view)
  local own, update = scene.camera, scene.update
  scene.camera = view.camera
  core.set_time(scene, view.time)
  if not update then return end
  function scene.update(_, time, step)
    local shown = scene.camera
    scene.camera = own
    update(scene, time, step)
    own, scene.camera = scene.camera, shown
  end
end

---Follows a command's `--view`, if it has one. `--time` wins over the view's time.
---@param scene ms.Scene
---@param path string of its model or script
---@param options table of the command line
---@return table options with their `time` filled in
function views.for_command(scene, path, options)
  if not options.view then return options end
  local view = views.find(path, options.view)
  views.apply(scene, view)
  options.time = options.time or view.time
  return options
end

return views

-- The files that an experiment reads, known by their content.
local core = require "moonshadow.core"
local data = require "moonshadow.data"
local scripts = require "moonshadow.scripts"

local inputs = {}

local SHIPPED, MISSING, UNSETTLED = "moonshadow:", "missing", "changed while in use"

---In place of a digest: the experiment writes this file, so a change to it is no news.
inputs.WRITTEN = "written"

---@param path string
---@return string
local function absolute(path)
  return (core.resolve(path, false):gsub("/%.%f[/]", ""))
end

---@param script string
---@return string
local function folder_of(script)
  return absolute(script):match "^.*/"
end

---A name that is valid UTF-8, and stays the same when the project or the program is moved.
---@param path string absolute
---@param folder string of the script
---@return string
local function name_of(path, folder)
  local root, name = core.shipped "", path
  if path:sub(1, #folder) == folder then
    name = path:sub(#folder + 1)
  elseif path:sub(1, #root) == root then
    name = SHIPPED .. path:sub(#root + 1)
  end
  return (name:gsub(utf8.len(name) and "%%" or "[%%\128-\255]", function(c) return ("%%%02X"):format(c:byte()) end))
end

---@param name string
---@param folder string
---@return string
local function path_of(name, folder)
  name = name:gsub("%%(%x%x)", function(digits) return string.char(tonumber(digits, 16)) end)
  if name:sub(1, #SHIPPED) == SHIPPED then return core.shipped(name:sub(#SHIPPED + 1)) end
  return name:sub(1, 1) == "/" and name or folder .. name
end

---The version stands for the program's own library, and the kernel's files never hold still.
---@param path string
---@return boolean
local function is_ignored(path)
  local library = core.shipped "scripts/lib/moonshadow"
  return path:sub(1, #library) == library or path:find "^/proc/" or path:find "^/sys/" or path:find "^/dev/[^/]*$"
end

---Whether a file met for the first time was made since `start` by other means than io.open, as a cache or the
---output of a command is.
---@param path string
---@param stamp integer when it was read
---@param start number
---@return boolean
local function is_product(path, stamp, start)
  local now = core.stamp(path)
  if path:find "%.lua$" then return false end
  if (stamp == 0) ~= (now == 0) then return true end
  return now == stamp and (core.file_time(path) or 0) >= start
end

---Files are dated by a coarse clock. This waits for its next tick, so that every file so far is older.
---@return number
local function next_file_time()
  local now = core.file_time()
  while core.file_time() == now do core.sleep(0.001) end
  return core.file_time()
end

---Gives a function, which tells what has been read or written since it was last called, and was not told before.
---@param script string
---@return fun(): table<string, string> digests by name
function inputs.follow(script)
  local folder, mark, start, stamps = folder_of(script), core.files_read(), next_file_time(), {}
  return function()
    local news, new_mark, read = {}, core.files_read(mark)
    for given, stamp in pairs(read) do
      local path = absolute(given)
      local known = stamps[path]
      if known ~= inputs.WRITTEN and not is_ignored(path) then
        if scripts.written[core.real_path(path) or path] or (not known and is_product(path, stamp, start)) then
          stamps[path], news[name_of(path, folder)] = inputs.WRITTEN, inputs.WRITTEN
        elseif known ~= stamp then
          local digest = core.file_digest(path) or MISSING
          stamps[path], news[name_of(path, folder)] = stamp, core.stamp(path) == stamp and digest or UNSETTLED
        end
      end
    end
    for path, stamp in pairs(next(scripts.written) and stamps or {}) do
      if stamp ~= inputs.WRITTEN and scripts.written[core.real_path(path) or path] then
        stamps[path], news[name_of(path, folder)] = inputs.WRITTEN, inputs.WRITTEN
      end
    end
    mark, start = new_mark, core.file_time()
    return news
  end
end

---Adds news to what is known, unless the two disagree.
---@param files table<string, string>
---@param news table<string, string>
---@return string? name of a file on which they disagree
function inputs.add(files, news)
  for _, name in ipairs(data.keys(news)) do
    local old, new = files[name] or news[name], news[name]
    if old ~= new and old ~= inputs.WRITTEN and new ~= inputs.WRITTEN then return name end
  end
  for name, digest in pairs(news) do
    if files[name] ~= inputs.WRITTEN then files[name] = digest end
  end
end

---@param files table<string, string>
---@param script string
---@return string[] names of those that are no longer as they were
function inputs.changed(files, script)
  local names, folder = {}, folder_of(script)
  for _, name in ipairs(data.keys(files)) do
    if files[name] ~= inputs.WRITTEN and files[name] ~= (core.file_digest(path_of(name, folder)) or MISSING) then
      names[#names + 1] = name
    end
  end
  return names
end

---Takes these files as they are now.
---@param files table<string, string>
---@param names string[]
---@param script string
function inputs.refresh(files, names, script)
  for _, name in ipairs(names) do files[name] = core.file_digest(path_of(name, folder_of(script))) or MISSING end
end

return inputs

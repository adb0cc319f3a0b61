-- The seed of `math.random` in each script, and the notice that a caller's seed has not reached a scene.
local core = require "moonshadow.core"

local seeds = {}

---The random numbers of one script.
---@class Stream
---@field seed integer that it started from
---@field first integer the next number, if none has been drawn since the library last set the seed
---@field drew? boolean it, or a scene that it loaded, has drawn from that seed
---@field own_seed? any what the script last gave to math.randomseed; true for nothing

local randomseed = math.randomseed
local current = { seed = 0, first = 0 } ---@type Stream

math.randomseed = core.entry(function(...) -- luacheck: ignore 122
  current.own_seed = ... or true
  return randomseed(...)
end)

---@param seed integer
local function restart(seed)
  randomseed(seed)
  current.first = math.random(0)
  randomseed(seed)
end

---Draws a number, and notes whether the script has drawn any before it.
---@return integer
local function draw()
  local number = math.random(0)
  current.drew = current.drew or number ~= current.first
  return number
end

---Starts the numbers of a script or a case.
---@param seed integer
function seeds.start(seed)
  current = { seed = seed, first = 0 }
  restart(seed)
end

---Sets the caller's numbers aside while a scene runs.
---@param seed? integer for the scene; by default the one that the caller started from
---@return { given: integer?, outer: Stream } loan to close when the scene has run
function seeds.lend(seed)
  local outer, resume = current, draw()
  seeds.start(seed or outer.seed)
  return setmetatable({ given = seed, outer = outer }, {
    __close = function()
      outer.drew = outer.drew or (current.drew and not seed)
      current = outer
      restart(resume)
    end,
  })
end

---@param list Param[]
---@param seed any
---@return boolean
local function is_parameter(list, seed)
  for _, param in ipairs(list) do
    if param.value == seed or (param.name:lower():find "seed" and param.value ~= param.default) then return true end
  end
  return false
end

---Warns if the scene that has just run used random numbers, but not from the seed that its caller chose.
---@param loan table from seeds.lend
---@param name string of the scene's file
---@param list Param[] the scene's
function seeds.check(loan, name, list)
  draw()
  local wanted, own = loan.given or loan.outer.own_seed, current.own_seed
  if own and wanted and own ~= wanted and not is_parameter(list, wanted) then
    core.warn(("%s calls math.randomseed itself, so your seed does not reach it; take that call out, and pass the "
      .. "seed as in ms.load_scene(path, values, { seed = 1 })"):format(name))
  elseif not own and not loan.given and wanted and wanted ~= current.seed and current.drew then
    core.warn(("math.randomseed does not reach %s, which starts from its own seed; pass yours as in "
      .. "ms.load_scene(path, values, { seed = 1 })"):format(name))
  end
end

return seeds

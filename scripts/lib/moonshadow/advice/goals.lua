-- What differs between advice on shadows and on bounce light.
local text = require "moonshadow.experiment.text"

---@class Goal
---@field noun string
---@field family string of its techniques' types
---@field output string that is scored
---@field measure string of ms.compare
---@field axis string the label of the error
---@field scale number by which an error is multiplied to be shown
---@field unseen number an error that nobody would notice
---@field trials integer
---@field ladders table<string, number[]> for each field that is searched, the multiples of its default to try
---@field switches table<string, any> for each field that is tried with one other value, that value
---@field words table<string, boolean> the fields of which every choice is tried
---@field say fun(error: number): string

---@type table<string, Goal>
return {
  shadows = {
    noun = "shadow",
    family = "shadow",
    output = "shadow",
    measure = "edge",
    axis = "Shadow edges are off by (pixels)",
    scale = 1,
    unseen = 0.05,
    trials = 22,
    ladders = { size = { 1 / 8, 1 / 4, 1 / 2, 1, 2, 4 } },
    switches = { fit = false, stable = true },
    words = { filter = true },
    say = function(error) return ("%.2f px"):format(error) end,
  },
  bounce = {
    noun = "bounce light",
    family = "indirect",
    output = "indirect",
    measure = "relative",
    axis = "Error of the bounce light (%)",
    scale = 100,
    unseen = 0.02,
    trials = 22,
    ladders = { count = { 1 / 64, 1 / 16, 1 / 4, 1, 4 }, rays = { 1 / 4, 1 } },
    switches = { bounces = "all", visibility = false, moving = false },
    words = {},
    say = function(error) return text.number(math.floor(error * 1000 + 0.5) / 10) .. "%" end,
  },
}

local usage = require "moonshadow.usage"

---@type Command
return {
  operands = "DIR... --out DIR",
  least = 1,
  most = math.maxinteger,
  help = "Merges an experiment's shards into one set of results and one report.",
  options = {
    { name = "out", value = "DIR", help = "for the merged results; one folder alone is rewritten in place without it" },
    { name = "fresh", help = "discards other results that are there" },
    { name = "latex", value = "FILE", help = "also writes the results to this file as a LaTeX table" },
  },
  run = function(operands, options)
    local out = options.out or #operands == 1 and operands[1] or usage.fail "report needs --out DIR"
    return require("moonshadow.experiment.merge").folders(operands, out, options.fresh, options.latex) and 0 or 1
  end,
}

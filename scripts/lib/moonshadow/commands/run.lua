local usage = require "moonshadow.usage"

---@type Command
return {
  operands = "SCENE.lua",
  least = 1,
  most = 1,
  help = "Shows a scene or a model in a window, and reloads it on every save. 'run' may be left out.",
  options = {
    usage.SIZE,
    { name = "view", value = "NAME", help = "opens at a view that was kept with the key K" },
    {
      name = "antialias",
      value = "N",
      read = usage.number(1, 16, true),
      help = "N x N samples a pixel (2, which a slow scene gets once it is still)",
    },
    usage.SET,
  },
  run = function(operands, options)
    return require("moonshadow.live.window").run(usage.script(operands[1]), options)
  end,
}

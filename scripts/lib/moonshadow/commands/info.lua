local core = require "moonshadow.core"

---@type Command
return {
  operands = "",
  least = 0,
  most = 0,
  help = "Shows the version, the graphics driver, its limits, and the devices that MOONSHADOW_DEVICE can name.",
  options = {},
  run = function()
    local driver = core.driver()
    for _, row in ipairs {
      { "version", require "moonshadow.version" },
      { "renderer", driver.renderer },
      { "vendor", driver.vendor },
      { "OpenGL", driver.version },
      { "GLSL", driver.glsl },
      { "largest texture", driver.texture_side },
      { "texture units", driver.texture_units },
      { "threads", driver.threads },
      { "shipped scripts", core.shipped "scripts" },
    } do
      print(("%-17s%s"):format(row[1] .. ":", row[2]))
    end
    for number, name in ipairs(core.devices()) do
      print(("%-17s%s%s"):format(("device %d:"):format(number), name, number == driver.device and " (in use)" or ""))
    end
  end,
}

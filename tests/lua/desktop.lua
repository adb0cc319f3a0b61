-- An X server of the test's own, with the real window on it. Pixels are read from the server's frame buffer.
local live = require "live"
local ms = require "moonshadow"
local t = require "support"

local Desktop = {}
Desktop.__index = Desktop

-- Keep it in a <close> variable.
function Desktop.new()
  local folder = t.folder()
  local server = t.start(folder, "Xvfb -displayfd 1 -screen 0 1280x800x24 -nolisten tcp -noreset -fbdir .")
  local number = t.eventually("Xvfb", function() return ("\n" .. server.log()):match "\n(%d+)\n" end)
  return setmetatable({ folder = folder, server = server, environment = "DISPLAY=:" .. number }, Desktop)
end

function Desktop:__close()
  local _ <close> = self.server
  local _ <close> = self.manager
end

-- Runs a command on this display, and gives its output.
function Desktop:shell(command)
  local result = t.shell(self.folder, self.environment .. " " .. command)
  assert(result.status == 0, command .. ": " .. result.err)
  return result.out
end

function Desktop:xdotool(arguments, ...)
  return self:shell("xdotool " .. arguments:format(...))
end

-- Minimising takes a window manager. This one leaves windows bare, at the top left.
function Desktop:start_manager()
  t.write(self.folder .. "/rc.xml", [[<openbox_config xmlns="http://openbox.org/3.4/rc">
    <theme><animateIconify>no</animateIconify><keepBorder>no</keepBorder></theme>
    <applications><application class="*">
      <decor>no</decor><position force="yes"><x>0</x><y>0</y></position>
    </application></applications></openbox_config>]])
  local command = "env %s HOME=%s openbox --sm-disable --config-file rc.xml --startup 'touch managed'"
  self.manager = t.start(self.folder, command:format(self.environment, t.quote(self.folder)))
  t.eventually("openbox", function() return t.read(self.folder .. "/managed") end)
end

-- Opens the window, with the pointer in it. Keep the result in a <close> variable.
function Desktop:open(files, arguments)
  return self:attend(live.start(files, arguments, self.environment))
end

-- Waits for the window of a program that has been started on this display, and puts the pointer in it.
function Desktop:attend(program)
  self.program = program
  self.window = self:xdotool("search --sync --onlyvisible --class Moonshadow"):match "%d+"
  self:xdotool "mousemove 5 5"
  return self.program
end

-- Puts a file at the place of a pixel in the frame buffer, which is in the format of xwd.
local function seek(file, x, y)
  file:seek "set"
  local header = { (">" .. ("I4"):rep(20)):unpack(file:read(80)) }
  file:seek("set", header[1] + 12 * header[20] + y * header[13] + 4 * x)
  return file
end

-- Makes a pixel white, unknown to the window.
function Desktop:scribble(x, y)
  local file <close> = assert(io.open(self.folder .. "/Xvfb_screen0", "r+b"))
  seek(file, x, y):write "\255\255\255"
end

-- The bytes of a rectangle of the screen, row by row: blue, green, red and a spare.
function Desktop:bytes(x, y, width, height)
  local file <close> = assert(io.open(self.folder .. "/Xvfb_screen0", "rb"))
  local rows = {}
  for row = 1, height do rows[row] = seek(file, x, y + row - 1):read(4 * width) end
  return table.concat(rows)
end

-- Whether a pixel is within a level of this grey or { r, g, b }, in 8-bit sRGB; and what it is.
function Desktop:is(x, y, color)
  local b, g, r = self:bytes(x, y, 1, 1):byte(1, 3)
  color = type(color) == "number" and { color, color, color } or color
  return math.max(math.abs(r - color[1]), math.abs(g - color[2]), math.abs(b - color[3])) <= 1, { r, g, b }
end

-- Waits until a pixel has this colour.
function Desktop:sees(x, y, color)
  local ok, problem = pcall(self.program.wait, self.program, "a pixel", function() return self:is(x, y, color) end)
  if ok then return end
  error(("pixel %d, %d is %s: %s"):format(x, y, table.concat(select(2, self:is(x, y, color)), ", "), problem), 2)
end

-- How many pixels of a rectangle have exactly this colour.
function Desktop:count(rectangle, color)
  local wanted = string.char(color[3], color[2], color[1]):gsub("%p", "%%%0")
  return select(2, self:bytes(table.unpack(rectangle)):gsub(wanted .. ".", ""))
end

-- Presses keys or uses the mouse, and waits until a rectangle looks different.
function Desktop:changes(rectangle, arguments)
  local before = self:bytes(table.unpack(rectangle))
  self:xdotool(arguments)
  self.program:wait("a change after " .. arguments, function() return self:bytes(table.unpack(rectangle)) ~= before end)
end

-- What the key P prints, once all earlier input has had its effect.
function Desktop:settings()
  return self.program:after(function() self:xdotool "key p" end, " }\n")
end

-- The position and the target of the camera, once all earlier input has had its effect.
function Desktop:camera()
  local fields = load("return " .. self:settings():match "ms.camera (%b{})")()
  return ms.vec3(fields.position), ms.vec3(fields.target)
end

-- The 8-bit sRGB level of a linear value.
function Desktop.level(linear)
  return math.floor(255 * (linear <= 0.0031308 and 12.92 * linear or 1.055 * linear ^ (1 / 2.4) - 0.055) + 0.5)
end

return Desktop

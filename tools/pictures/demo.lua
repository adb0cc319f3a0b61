-- The demo, once its figure has walked into the sun.
local ms = require "moonshadow"

local renderer = ms.renderer { width = 1280, height = 720, antialias = 3 }
renderer:render(ms.load_scene "scenes/demo.lua", { time = 4.8 }):save "../../docs/pictures/demo.png"

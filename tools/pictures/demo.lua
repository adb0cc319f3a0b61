-- The demo, as it opens.
local ms = require "moonshadow"

local renderer = ms.renderer { width = 1280, height = 720, antialias = 3 }
renderer:render(ms.load_scene "scenes/demo.lua"):save "../../docs/pictures/demo.png"

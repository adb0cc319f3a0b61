-- Each marked line is wrong, and an editor with the shipped definitions must say so.
local ms = require "moonshadow"

local scene = ms.scene { ambiant = 0.1 } -- warns
scene.camera = ms.camera { postion = { 0, 1, 2 } } -- warns
scene.camera = { fvo = 40 } -- warns
scene.indirekt = ms.vpl {} -- warns
local ball = scene:add { mesh = ms.mesh.sphere {} }
ball.postion = { 0, 1, 0 } -- warns
ball.intensity = 3 -- warns
print(ball.rotaton) -- warns
scene:add { mesh = ms.mesh.box {}, movng = true } -- warns
scene:add { material = { colour = 0.5 } } -- warns
local sun = scene:add(ms.light.directional {})
sun.shadow = ms.shadow.map { filtr = "pcf" } -- warns
sun.shadow = ms.shadow.map { filter = "pfc" } -- warns
sun.shadow = ms.shadow.mapp {} -- warns
sun.intensty = 2 -- warns
scene:add { parent = sun } -- warns
local renderer = ms.renderer { width = "wide" } -- warns
print(ms.compare(renderer:render(scene), renderer:trace(scene)).relativ) -- warns
print(require("stage").teapott) -- warns

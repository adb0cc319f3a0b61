-- A still life in pen and ink: a teapot, a jug, a bowl of fruit and some books on a table, lit from a window.
local ms = require "moonshadow"
local stage = require "stage"

local preset = ms.param("preset", "pen", { choices = { "pen", "pencil" }, help = "what it is drawn with" })
local variant = ms.param("variant", "improved", { choices = { "improved", "published" } })
local outlines = ms.param("outlines", true, { help = "lines on silhouettes and creases" })
local darkness = ms.param("darkness", 0.9, { min = 0, max = 1, help = "of cast shadows" })
local orbit = ms.param("orbit", 0, { min = -60, max = 60, help = "degrees a second that the camera circles" })

local scene = ms.scene { ambient = 0.3 }
scene.shading = ms.shading.hatching {
  variant = variant,
  tam = ms.tam { preset = preset },
  outlines = outlines,
  darkness = darkness,
}

---Rounds the corners of a profile, by cutting each off three times.
local function rounded(points)
  for _ = 1, 3 do
    local finer = { points[1] }
    for i = 1, #points - 1 do
      local a, b = points[i], points[i + 1]
      for _, t in ipairs { 0.25, 0.75 } do finer[#finer + 1] = { a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t } end
    end
    finer[#finer + 1] = points[#points]
    points = finer
  end
  return points
end

---A mesh turned from a flat list of radii and heights.
local function turned(numbers)
  local points = {}
  for i = 1, #numbers, 2 do points[#points + 1] = { numbers[i], numbers[i + 1] } end
  return ms.mesh.lathe { profile = rounded(points), segments = 56 }
end

local function place(mesh, position, grey, fields)
  fields = fields or {}
  fields.mesh, fields.position = mesh, position
  fields.material = { color = grey, specular = fields.gloss or 0, shininess = 24 }
  fields.gloss = nil
  return scene:add(fields)
end

place(ms.mesh.box { size = { 11.6, 0.3, 6 } }, { 0, -0.15, 0 }, 1)
place(stage.model(3.7), { -0.35, 0, 0.35 }, 0.8, { rotation = { 0, 12, 0 }, gloss = 0.6 })

local bottle = turned {
  0, 0, 0.56, 0, 0.62, 0.1, 0.62, 1.7, 0.6, 2.05, 0.2, 2.45, 0.18, 3.1, 0.18, 3.2, 0.25, 3.22, 0.25, 3.4, 0.14, 3.42, 0, 3.4,
}
place(bottle, { -2.2, 0, -1.5 }, 0.42, { gloss = 1.2 })

local bowl = turned {
  0, 0, 0.75, 0, 0.75, 0.1, 0.25, 0.18, 0.16, 0.5, 0.25, 0.85, 1.1, 1, 1.5, 1.55, 1.42, 1.56, 1.05, 1.12, 0, 1.02,
}
place(bowl, { 2.7, 0, -1.1 }, 0.95)

local apple = turned { 0, 0.1, 0.12, -0.02, 0.36, 0.06, 0.53, 0.5, 0.42, 0.86, 0.14, 0.88, 0, 0.7 }
local pear = turned { 0, 0.04, 0.2, -0.02, 0.5, 0.16, 0.5, 0.62, 0.24, 0.86, 0.2, 1.24, 0, 1.28 }
local stalk = ms.mesh.cylinder { radius = 0.022, height = 0.34, segments = 8 }

local function fruit(mesh, position, rotation, grey)
  local body = place(mesh, position, grey, { rotation = rotation, gloss = 0.5 })
  place(stalk, { 0.03, mesh.bounds.max.y + 0.03, 0 }, 0.1, { parent = body, rotation = { 0, 0, -14 } })
end
fruit(apple, { 2.2, 1.2, -0.75 }, { 14, 0, 16 }, 0.62)
fruit(apple, { 3.1, 1.22, -0.65 }, { 18, 0, -22 }, 0.75)
fruit(pear, { 2.7, 1.3, -1.55 }, { -6, 0, -8 }, 0.85)
fruit(pear, { 2.1, 0, 1.7 }, { 0, 0, 3 }, 0.85)
fruit(apple, { 3.3, 0, 1.35 }, { 8, 0, -6 }, 0.6)

local function book(position, turn, width, thickness, depth, grey)
  local whole = scene:add { position = position, rotation = { 0, turn, 0 } }
  local cover = ms.mesh.box { size = { width, 0.04, depth } }
  place(cover, { 0, 0.02, 0 }, grey, { parent = whole })
  place(cover, { 0, thickness - 0.02, 0 }, grey, { parent = whole })
  place(ms.mesh.box { size = { 0.05, thickness, depth } }, { -width / 2, thickness / 2, 0 }, grey, { parent = whole })
  place(ms.mesh.box { size = { width - 0.1, thickness - 0.08, depth - 0.12 } }, { -0.03, thickness / 2, 0 }, 1, {
    parent = whole,
  })
end
book({ -3.7, 0, 1.1 }, 72, 1.6, 0.36, 2.2, 0.6)
book({ -3.75, 0.36, 1.05 }, 100, 1.35, 0.28, 1.9, 0.8)

local cup = turned { 0, 0, 0.24, 0, 0.24, 0.05, 0.44, 0.22, 0.5, 0.62, 0.46, 0.62, 0.4, 0.24, 0, 0.1 }
place(cup, { -3.75, 0.64, 1.05 }, 1)
place(ms.mesh.torus { radius = 0.17, thickness = 0.07 }, { -4.33, 1.02, 1.05 }, 1, { rotation = { 90, 0, 0 } })

scene:add(ms.light.directional {
  direction = { 0.85, -0.8, -0.3 },
  intensity = 3.5,
  angular_radius = 2,
  shadow = ms.shadow.map { size = 1024, kernel = 5 },
})

scene.camera = ms.camera { target = { 0, 1.05, 0 }, fov = 26 }

function scene:update(time)
  local angle = math.rad(4 + orbit * time)
  self.camera.position = { 13.2 * math.sin(angle), 5.2, 13.2 * math.cos(angle) }
end

return scene

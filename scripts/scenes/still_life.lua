-- A still life in pen and ink: a teapot, a bottle, laurel, fruit and books on a table, in the afternoon sun.
local ms = require "moonshadow"
local stage = require "stage"

local preset = ms.param("preset", "pen", { choices = { "pen", "pencil" }, help = "what it is drawn with" })
local variant = ms.param("variant", "improved", { choices = { "improved", "published" } })
local outlines = ms.param("outlines", true, { help = "lines on silhouettes and creases" })
local darkness = ms.param("darkness", 0.9, { min = 0, max = 1, help = "of cast shadows" })
local sway = ms.param("sway", 0, { min = 0, max = 60, help = "degrees that the camera swings to each side" })

local scene = ms.scene { ambient = 0.26 }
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
      for _, t in ipairs { 0.25, 0.75 } do
        finer[#finer + 1] = { a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t }
      end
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

local FRONT = 2.3 -- the table's edge
place(ms.mesh.box { size = { 18, 0.34, 4.9 } }, { 0, -0.17, FRONT - 2.45 }, 0.97)
place(ms.mesh.box { size = { 18, 0.7, 4 } }, { 0, -0.69, FRONT - 2.3 }, 0.8)
-- The wall is whiter than white, so that its shadows stay lighter than the things before it.
place(ms.mesh.box { size = { 40, 20, 0.2 } }, { 0, 9.5, -2.7 }, 2.3, { casts_shadow = false })

---A cloth that lies rumpled on the table, and hangs in folds over its edge.
local function cloth(u, v)
  local run = 2.5 * v - 1.3 + (0.25 - 0.75 * (u - 0.42) ^ 2 * 2.2) * v -- how far past the edge
  local x = -1.9 + 4.3 * u + 0.55 * math.min(run, 0)
  local phase = 33 * u + 1.3 * math.sin(11 * u) - 3 * run * (u - 0.5)
  local fold = (0.5 + 0.5 * math.sin(phase)) ^ 2 * (0.1 + 0.2 * math.max(run + 0.1, 0)) * math.min(0.4 + 3 * v, 1)
  local bend, out = math.min(math.max(run / 0.2, 0), 1) * math.pi / 2, 0.06 + fold
  return { x, out * math.cos(bend) - math.max(run - 0.2, 0), FRONT + math.min(run, 0) + out * math.sin(bend) }
end
place(ms.mesh.parametric { position = cloth, columns = 110, rows = 60 }, { 0, 0, 0 }, 1.05)

place(stage.model(3.9), { -0.45, 0, 0.1 }, 0.7, { rotation = { 0, 200, 0 }, gloss = 0.6 })

local bottle = turned {
  0, 0, 0.5, 0, 0.56, 0.1, 0.56, 1.9, 0.55, 2.25, 0.19, 2.6, 0.17, 3.3, 0.17, 3.36,
  0.24, 3.38, 0.24, 3.56, 0.14, 3.58, 0, 3.56,
}
place(bottle, { 0.85, 0, -1.55 }, 0.3, { gloss = 2 })
place(ms.mesh.cylinder { radius = 0.13, height = 0.4 }, { 0.85, 3.65, -1.55 }, 0.9)
place(ms.mesh.cylinder { radius = 0.57, height = 0.9, segments = 56 }, { 0.85, 1.3, -1.55 }, 1)

local VASE = ms.vec3(-3.75, 0, -1.5)
local vase = turned {
  0, 0, 0.4, 0, 0.4, 0.08, 0.8, 0.9, 0.66, 1.5, 0.24, 1.8, 0.26, 2.1, 0.42, 2.3, 0.36, 2.3, 0.18, 2, 0, 1.8,
}
place(vase, VASE, 0.62, { gloss = 0.8 })

local function blade(u, v)
  local across = (2 * u - 1) * 0.16 * math.sin(math.pi * v ^ 0.8)
  return { across, 0.72 * v, 0.55 * math.abs(across) - 0.12 * v * v }
end
local leaf = ms.mesh.parametric { position = blade, columns = 2, rows = 10, smooth = 30 }

---A twig that leaves the vase at `lean` degrees and bends by `bend` at each joint, where it has a leaf.
---It casts no shadow, since one as narrow as a leaf holds only scraps of strokes.
local function twig(joints, lean, bend, turn)
  local joint = scene:add { position = VASE + ms.vec3(0, 2, 0), rotation = { 0, turn, lean } }
  local wood = ms.mesh.cylinder { radius = 0.018, height = 0.29, segments = 6 }
  for i = 1, joints do
    place(wood, { 0, 0.14, 0 }, 0.1, { parent = joint, casts_shadow = false })
    joint = scene:add { parent = joint, position = { 0, 0.28, 0 }, rotation = { 0, 0, bend } }
    local rotation = { 20 * math.sin(2 * i), 25 * math.cos(3 * i + lean), i == joints and 0 or (-1) ^ i * 46 }
    if i > 1 then place(leaf, { 0, 0, 0 }, 0.75, { parent = joint, rotation = rotation, casts_shadow = false }) end
  end
end
twig(9, 16, 9, 12)
twig(6, -2, 2, 0)
twig(8, -20, -7, -15)

local bowl = turned {
  0, 0, 0.7, 0, 0.7, 0.1, 0.22, 0.18, 0.14, 0.5, 0.25, 0.85, 1.05, 1, 1.42, 1.5, 1.34, 1.51, 1, 1.12, 0, 1.02,
}
place(bowl, { 3.45, 0, -0.6 }, 0.85)

local apple = turned { 0, 0.1, 0.12, -0.02, 0.36, 0.06, 0.53, 0.5, 0.42, 0.86, 0.14, 0.88, 0, 0.7 }
local pear = turned { 0, 0.04, 0.2, -0.02, 0.5, 0.16, 0.5, 0.62, 0.24, 0.86, 0.2, 1.24, 0, 1.28 }
local stalk = ms.mesh.cylinder { radius = 0.018, height = 0.32, segments = 8 }

local function fruit(mesh, position, rotation, grey)
  local body = place(mesh, position, grey, { rotation = rotation, gloss = 0.5 })
  place(stalk, { 0.03, mesh.bounds.max.y, 0 }, 0.1, {
    parent = body,
    rotation = { 0, 0, -14 },
    casts_shadow = false,
  })
end
fruit(apple, { 2.9, 1.2, -0.4 }, { 14, 0, 16 }, 0.7)
fruit(apple, { 3.95, 1.35, -0.85 }, { 18, 0, -22 }, 0.8)
fruit(pear, { 3.35, 1.45, -1.1 }, { -6, 0, -4 }, 0.72)
fruit(pear, { 1.95, 0.06, 1.35 }, { 0, 0, 3 }, 0.74)
fruit(apple, { 4.8, 0, 1.3 }, { 12, 0, -8 }, 0.65)

-- A bunch of grapes winds about a stem that hangs over the bowl's rim.
local grape = ms.mesh.sphere { radius = 0.16, segments = 16 }
for i = 0, 33 do
  local t, angle = i / 33, 2.4 * i
  local girth, out = 0.3 * (1 - t ^ 2.5), math.sin(angle)
  local stem = ms.vec3(3.6 + 0.4 * t, 1.8 + 0.35 * t - 1.45 * t * t, 0.1 + 1.0 * math.sin(1.7 * t))
  place(grape, stem + ms.vec3(math.cos(angle), out * (1 - t), out * t) * girth, 0.6, { gloss = 1 })
end

local function book(position, turn, width, thickness, depth, grey)
  local whole = scene:add { position = position, rotation = { 0, turn, 0 } }
  local cover = ms.mesh.box { size = { width, 0.05, depth } }
  place(cover, { 0, 0.025, 0 }, grey, { parent = whole })
  place(cover, { 0, thickness - 0.025, 0 }, grey, { parent = whole })
  local spine = ms.mesh.cylinder { radius = thickness / 2, height = depth }
  place(spine, { -width / 2, thickness / 2, 0 }, grey, { parent = whole, rotation = { 90, 0, 0 } }).scale.x = 0.4
  place(ms.mesh.box { size = { width - 0.06, thickness - 0.1, depth - 0.1 } }, { -0.03, thickness / 2, 0 }, 1.2, {
    parent = whole,
  })
end
book({ -4.45, 0, 1 }, 62, 1.55, 0.42, 2.1, 0.6)
book({ -4.5, 0.42, 0.95 }, -8, 1.9, 0.3, 1.35, 0.9)

local saucer = turned { 0, 0, 0.3, 0, 0.5, 0.04, 0.72, 0.16, 0.7, 0.18, 0.4, 0.07, 0, 0.06 }
local cup = turned { 0, 0, 0.22, 0, 0.22, 0.05, 0.42, 0.22, 0.47, 0.62, 0.43, 0.62, 0.38, 0.24, 0, 0.1 }
place(saucer, { -4.7, 0.72, 0.95 }, 1)
place(cup, { -4.7, 0.78, 0.95 }, 1)
place(ms.mesh.torus { radius = 0.16, thickness = 0.07 }, { -5.25, 1.16, 0.95 }, 1, { rotation = { 90, 0, 0 } })

scene:add(ms.light.directional {
  direction = { 0.8, -0.62, -0.55 },
  intensity = 4,
  shadow = ms.shadow.map { size = 2048 },
})

scene.camera = ms.camera { target = { 0, 1.17, 0 }, fov = 25.5 }

function scene:update(time)
  local angle = math.rad(5 + sway * math.sin(0.4 * time))
  self.camera.position = { 15.5 * math.sin(angle), 5.4, 15.5 * math.cos(angle) }
end

return scene

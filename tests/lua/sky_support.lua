-- What the tests of environment light share.
local ms = require "moonshadow"
local t = require "support"

local sky = {}

function sky.smooth(d) return { 0.6 + 0.3 * d.y + 0.25 * d.x, 0.6 + 0.4 * d.y, 0.6 + 0.2 * d.y - 0.3 * d.z } end

-- An empty scene under an even sky of 1. With `fields` it has that transfer, small and not saved unless they say so.
function sky.scene(fields)
  local scene = ms.scene { environment = ms.environment {} }
  if not fields then return scene end
  scene.transfer = ms.prt { samples = 500, extra_vertices = 600, cache = false }
  for name, value in pairs(fields) do scene.transfer[name] = value end
  return scene
end

-- A ball, a box and a floor of two triangles under the smooth sky, with the three objects.
function sky.still_life(fields)
  local scene = sky.scene(fields)
  scene.environment = ms.environment { radiance = sky.smooth, resolution = 32 }
  scene.camera = ms.camera { position = { 1, 2.5, 4 }, target = { 0, 0.3, 0 }, fov = 40 }
  local floor = scene:add { mesh = ms.mesh.plane { size = 8 } }
  local ball = scene:add { mesh = ms.mesh.sphere { radius = 0.5, segments = 16 }, position = { -0.7, 0.6, 0 } }
  local box = scene:add { mesh = ms.mesh.box {}, position = { 0.7, 0.5, 0 }, material = { color = { 0.9, 0.2, 0.1 } } }
  return scene, floor, ball, box
end

function sky.renderer() return ms.renderer { width = 72, height = 48 } end

function sky.light(renderer, scene) return renderer:render(scene, { output = "environment" }) end

-- The relative error of the environment's light against the tracer's.
function sky.error(scene) return t.score(scene, "environment", 72, 48, 128).relative end

-- The environment's light on a point of a surface, as r, g, b. `how` is "render" or "trace".
function sky.at(renderer, scene, point, normal, how)
  point, normal = ms.vec3(table.unpack(point)), ms.vec3(table.unpack(normal))
  scene.camera = ms.camera { position = point + normal * 0.02, target = point, height = 0.001, near = 0.001, far = 1 }
  local image = renderer[how or "render"](renderer, scene, { output = "environment", samples = 256 })
  return t.mean(image, nil, 1), t.mean(image, nil, 2), t.mean(image, nil, 3)
end

function sky.probe() return ms.renderer { width = 4, height = 4 } end

-- Whether the renderer's last frame had a pass of this name.
function sky.ran(renderer, name)
  for _, pass in ipairs(renderer.stats.passes) do
    if pass.name == name then return true end
  end
  return false
end

function sky.warnings(renderer) return table.concat(renderer.stats.warnings, "\n") end

-- A unit sphere that is open above this height.
function sky.cavity(rim)
  local profile = {}
  for i = 0, 12 do
    local angle = (math.pi - math.acos(rim)) * i / 12
    profile[i + 1] = { math.sin(angle), -math.cos(angle) }
  end
  return ms.mesh.lathe { profile = profile, segments = 20 }
end

return sky

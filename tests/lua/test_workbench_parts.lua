-- Parts of the workbench that need no window.
local ms = require "moonshadow"
local t = require "support"

local library_require = debug.getregistry()["moonshadow.globals"].require
local core, theme = library_require "moonshadow.core", library_require "moonshadow.workbench.theme"
local Pace = library_require "moonshadow.workbench.pace"

t.test("the resolution settles at the highest that gives 20 frames a second, or where less would not help", function()
  local pace = Pace.new()
  local function settled(fixed, for_pixels)
    pace:rest()
    for _ = 1, 20 do pace:note(fixed + for_pixels * pace:share() ^ 2) end
    local share = pace:share()
    for _ = 1, 5 do
      pace:note(fixed + for_pixels * share ^ 2)
      t.equal(pace:share(), share)
    end
    return share
  end
  t.equal(settled(0.005, 0.01), 1)
  t.equal(settled(0.3, 0.02), 1)
  t.equal(settled(0.005, 0.12), 0.5)
  t.equal(settled(0.005, 5), 0.25)
  t.equal(settled(0.001, 0.01), 1)
  pace:rest()
  for _, seconds in ipairs { 0.07, 2, 0.035, 0.035 } do pace:note(seconds) end
  t.equal(pace:share(), 0.71, "after a first frame that compiled its shaders")
end)

t.test("drafts and rays in the middle of long work leave its picture as it would have been", function()
  local techniques = {
    function() return ms.vpl { count = 16 } end,
    function() return ms.probes { count = 32, rays = 32 } end,
    function() return nil, ms.prt { samples = 64, method = "hemicube", extra_vertices = 0, cache = false } end,
  }
  for _, technique in ipairs(techniques) do
    local function picture(interrupts)
      local scene, renderer = t.corner(), ms.renderer { width = 32, height = 24 }
      scene:add { mesh = ms.mesh.box {}, position = { 0, 0.5, 1 }, moving = true }
      scene.environment, scene.indirect, scene.transfer = ms.environment {}, technique()
      local drafter, drafts = ms.renderer { width = 16, height = 16 }, 0
      local function draft()
        local own = scene.camera
        scene.camera, drafts = ms.camera { position = { drafts, 3, 4 } }, drafts + 1
        core.draw_draft(drafter, scene, drafts % 2 == 0 and 0.5 or nil, 1)
        core.cast_rays(scene, { { 0, 1, 5 } }, { { 0, 0, -1 } })
        collectgarbage()
        scene.camera = own
        return true
      end
      if interrupts then core.window_listen(renderer, draft) end
      local _ <close> = setmetatable({}, { __close = function() core.window_listen() end })
      return renderer:render(scene), drafts
    end
    local interrupted, drafts = picture(true)
    t.above(drafts, 2, "the count of drafts")
    t.equal(ms.compare(interrupted, (picture(false))).mae, 0)
  end
end)

t.test("a line ends at a space, and a long path is broken after a folder", function()
  t.equal(theme.wrap("see a/b.png or c/d.png", 16, 9), "see a/b.png or\nc/d.png")
  local path = "in /home/someone/models/sponza/sponza.3ds: no maps"
  t.equal(theme.wrap(path, 20, 9), "in /home/someone/\nmodels/sponza/\nsponza.3ds: no maps")
  t.equal(theme.wrap("abcdefgh\n\nij", 5, 9), "abcde\nfgh\n\nij")
  t.equal(theme.shorten_paths(path), "in …/sponza/sponza.3ds: no maps")
end)

t.test("Hangul takes two columns a syllable, also when it is spelt letter by letter", function()
  t.equal(core.text_columns "그림자 é", 8)
  t.equal(theme.cut("그림자 지도", 6), "그림…")
  t.equal(theme.wrap("그림자지도", 5, 9), "그림\n자지\n도")
  local spelt = "\u{1100}\u{1173}\u{1105}\u{1175}\u{11b7}"
  t.equal({ core.text_columns(spelt), theme.cut(spelt, 4) }, { 4, spelt })
end)

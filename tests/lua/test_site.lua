-- The manual's site is searched from a folder with no server, and is not built with a broken link.
local t = require "support"

local function build(change)
  local folder = t.folder()
  local copy = ("cp -r %s/{docs,mkdocs.yml,scripts,tools} ."):format(t.quote(t.root))
  return t.shell(folder, ("bash -c %s && %s && mkdocs build"):format(t.quote(copy), change)), folder
end

t.test("a search finds the glossary's entry, in a page that is opened from a file", function()
  local result, folder = build "echo '| Quokka | A `<b>` test. |' >>docs/glossary.md"
  assert(result.status == 0, result.err)
  local page = t.shell(folder, [[
    [ "$(id -u)" != 0 ] || as_root=--no-sandbox
    HOME="$PWD" chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
      --disable-component-update --disable-sync --user-data-dir=profile $as_root \
      --dump-dom "file://$PWD/build/site/index.html?search=quokka"]]).out
  t.contains(page, '<h1>1 found</h1><h3><a href="glossary.html#glossary">')
  t.contains(page, "Quokka A &lt;b&gt; test")
end)

t.test("a link to a missing heading or script fails the build", function()
  local result = build "echo '[a](truth.md#nowhere) [b](../scripts/none.lua)' >>docs/glossary.md"
  t.equal(result.status, 1)
  t.contains(result.err, "truth.html#nowhere leads nowhere")
  t.contains(result.err, "scripts/none.lua.txt leads nowhere")
end)

-- Opens a report in Chromium with a probe's script added. It leaves page.png, and gives what the probe has seen.
local t = require "support"

return function(folder, results, probe)
  local script = "<script>" .. t.read(t.root .. "/tests/lua/" .. probe) .. "</script>"
  local page = folder .. "/" .. results .. "/probed.html"
  t.write(page, t.read(folder .. "/" .. results .. "/report.html") .. script)
  local result = t.shell(folder, [[
    [ "$(id -u)" != 0 ] || as_root=--no-sandbox
    HOME="$PWD" chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
      --disable-component-update --disable-sync --user-data-dir=profile --enable-logging=stderr $as_root \
      --disable-smooth-scrolling --window-size=800,600 --virtual-time-budget=5000 \
      --screenshot=page.png --dump-dom ]] .. t.quote("file://" .. page))
  return result.out:match "<title>seen: (.-)%.</title>" or error("the page's script did not finish\n" .. result.err)
end

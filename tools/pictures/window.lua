-- The real window, driven under Xvfb, for docs/window.md. Run it from the top of the checkout.
local SCRIPT = [[
set -e
log=$(mktemp)
open() {
  "$program" run --size 1100x620 "$@" 2>"$log" &
  pid=$!
  until grep -q watching "$log"; do sleep 0.2; done
  xdotool mousemove 700 500
}
# Waits until the window has used no processor time for a second.
settle() {
  used() { awk '{ print $14 + $15 }' /proc/$pid/stat; }
  while before=$(used) && sleep 1 && [ $(($(used) - before)) -gt 3 ]; do :; done
}
keep() {
  sleep 3.2 # until messages have gone
  settle
  xwd -root -silent | convert xwd:- -strip -define png:compression-level=9 "PNG24:docs/pictures/$1.png"
  kill $pid
}
trap 'kill $pid 2>/dev/null || true; rm "$log"' EXIT

open scenes/model.lua --set size=64 --set filter=hard --set azimuth=-122 --set elevation=36 --set spread=2
xdotool mousedown 3 mousemove 750 470 mouseup 3
xdotool mousemove 550 560 key t mousedown 1 mousemove 760 560 mouseup 1 mousemove 1000 600
keep window

open scenes/measuring.lua --set technique=cascaded
xdotool key space Tab f
settle
xdotool key f mousemove 550 310 click --repeat 12 5 mousemove 700 500 mousedown 1 mousemove 480 580 mouseup 1
xdotool mousedown 3 mousemove 300 640 mouseup 3
keep window-frusta
]]

local command = "program=$(readlink /proc/$PPID/exe) xvfb-run -a -s '-screen 0 1100x620x24' sh -c '%s'"
assert(os.execute(command:format((SCRIPT:gsub("'", "'\\''")))))

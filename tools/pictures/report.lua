-- The report of the first example in docs/experiments.md, as Chromium shows it. Run it from the top of the checkout.
assert(os.execute [[
set -e
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
awk '/^```$/ { exit } inside; /^```lua$/ { inside = 1 }' docs/experiments.md >"$work/size.lua"
/proc/$PPID/exe batch "$work/size.lua" --out "$work/out"
[ "$(id -u)" != 0 ] || as_root=--no-sandbox
chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
  --disable-component-update --disable-sync --user-data-dir="$work/profile" $as_root --hide-scrollbars \
  --window-size=1000,1560 --screenshot="$PWD/docs/pictures/report.png" "file://$work/out/report.html" 2>/dev/null
]])

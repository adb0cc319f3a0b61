-- The reports of the first example in docs/experiments.md and of advice, as Chromium shows them.
-- Run it from the top of the checkout.
assert(os.execute [[
set -e
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
awk '/^```$/ { exit } inside; /^```lua$/ { inside = 1 }' docs/experiments.md >"$work/size.lua"
/proc/$PPID/exe batch "$work/size.lua" --out "$work/out"
/proc/$PPID/exe advise scenes/measuring.lua --out "$work/advice" >/dev/null
[ "$(id -u)" != 0 ] || as_root=--no-sandbox
shoot() {
  chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --user-data-dir="$work/profile" $as_root --hide-scrollbars \
    --window-size="$3" --screenshot="$PWD/docs/pictures/$2.png" "file://$work/$1/report.html" 2>/dev/null
}
shoot out report 1000,1560
shoot advice advice 1100,1660
]])

-- From start to the first PNG of the starter scene, with the driver's cache of compiled shaders empty and filled.
assert(os.execute [[
set -e
program=$(readlink /proc/$PPID/exe)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$program" new "$work/scene.lua" >/dev/null 2>&1
milliseconds() {
  start=$(date +%s%N)
  MESA_SHADER_CACHE_DIR="$work/$1" "$program" render "$work/scene.lua" -o "$work/scene.png"
  echo $((($(date +%s%N) - start) / 1000000))
}
median() { sort -n | sed -n 3p; }
echo "first run ever: $(for i in 1 2 3 4 5; do milliseconds $i; done | median) ms"
echo "later runs:     $(for i in 1 2 3 4 5; do milliseconds 1; done | median) ms (target: 500 ms)"
]])

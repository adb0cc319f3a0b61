-- What ./dev and premake5.lua do on systems that are not this one, which stand-in commands imitate.
local t = require "support"

local function script(text) return "#!/bin/sh\n" .. text .. "\n" end

-- A checkout with no sources, and a folder `bin` with these commands and a few of the system's own.
local function checkout(commands)
  local files = { ["engine/app/main.c"] = "", ["engine/app/stb.c"] = "", ["engine/a.c"] = "" }
  for _, name in ipairs { "dev", "premake5.lua", "tools/premake4.lua", "tools/packages.txt" } do
    files[name] = t.read(t.root .. "/" .. name)
  end
  for name, text in pairs(commands) do files["bin/" .. name] = script(text) end
  local folder = t.folder(files)
  t.shell(folder, "chmod +x bin/*; for name in bash awk dirname; do ln -s $(command -v $name) bin; done")
  return folder
end

t.test("./dev names the packages for dnf and for pacman, and says when glad is version 1", function()
  for manager, words in pairs { dnf = { "dnf install gcc", " stb-devel " }, pacman = { "-S --needed gcc", " stb " } } do
    local folder = checkout { [manager] = "exit 9", glad = "echo 'usage: glad --generator {c,d}'" }
    local result = t.shell(folder, 'PATH="$PWD/bin" bash dev build')
    t.equal(result.status, 1)
    for _, text in ipairs { words[1], words[2], "needs glad 2" } do t.contains(result.err, text) end
  end
end)

-- Gives the makefile of the program.
local function generate(folder, variables)
  local premake = "if command -v premake5; then premake5 gmake; else premake4 --file=tools/premake4.lua gmake; fi"
  local result = t.shell(folder, ('export PATH="$PWD/bin:$PATH" %s; %s'):format(variables or "", premake))
  t.equal(result.status, 0, result.err)
  return t.read(folder .. "/build/make/moonshadow.make")
end

t.test("the build takes Lua by another name, and compiles stb where it has no library", function()
  local makefile = generate(checkout {
    ["pkg-config"] = [[
case "$*" in
"--modversion lua") echo 5.4.8 ;;
--modversion* | *stb) exit 1 ;;
"--libs lua "*) echo -L/opt/lib -llua ;;
esac]],
  })
  for _, text in ipairs { "-L/opt/lib", "-llua ", "stb-from-headers" } do t.contains(makefile, text) end
end)

t.test("Embree 4's header, wherever the compiler finds it, goes with its library", function()
  local folder = checkout {}
  t.shell(folder, "mkdir -p own/embree4; touch own/embree4/rtcore_config.h")
  local makefile = generate(folder, 'CPATH="$PWD/own"')
  t.contains(makefile, "-DEMBREE_MAJOR=4")
  t.contains(makefile, "-lembree4")
end)

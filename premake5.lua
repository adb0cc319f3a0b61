-- The one description of the build. It keeps to calls that premake 4 has too: see tools/premake4.lua.

---@param command string
---@return string? line that it prints first, if it succeeds
local function output_of(command)
  local pipe = assert(io.popen(("text=$(%s 2>/dev/null) && echo $text"):format(command)))
  local text = pipe:read("*l")
  pipe:close()
  return text
end

---@param flags string
---@param packages string
---@return string
local function pkg_config(flags, packages)
  local text = output_of(("pkg-config %s %s"):format(flags, packages))
  if text then return text end
  os.execute("pkg-config --print-errors --exists " .. packages)
  error("a library is missing; see docs/install.md", 0)
end

---@return string name that this system gives Lua 5.4
local function find_lua()
  for _, name in ipairs { "lua5.4", "lua-5.4", "lua54", "lua" } do
    if (output_of("pkg-config --modversion " .. name) or ""):find "^5%.4" then return name end
  end
  error("pkg-config knows no Lua 5.4; see docs/install.md", 0)
end

-- Embree has no file for pkg-config. The compiler is asked once, and its answer picks both header and library.
local compiler = "${CC:-cc} $CPPFLAGS $CFLAGS -E -x c /dev/null -o /dev/null"
local embree = output_of(compiler .. " -include embree4/rtcore_config.h") and 4 or 3

-- Debian has stb as a library. Other systems have only its headers, which are then compiled here.
local has_stb_library = (output_of "pkg-config --libs stb" or ""):find "%-lstb"
local stb_flags = output_of "pkg-config --cflags stb" or "-I/usr/include/stb"

local packages = table.concat({
  find_lua(), "glfw3", "egl", "cglm", "assimp", "zlib", "OpenEXR", "libcjson", "libwebpdemux", "libwebp", "libjpeg",
  "cgif", "pangocairo", "fontconfig",
}, " ")
local libraries = { has_stb_library and "stb" or "stb-from-headers", "embree" .. embree, "meshoptimizer" }
local link_flags = { "-Wl,--as-needed" }
for flag in (pkg_config("--libs", packages) .. " -lm -ldl -lpthread"):gmatch "%S+" do
  if flag:find "^%-l" then table.insert(libraries, flag:sub(3)) else table.insert(link_flags, flag) end
end

-- tools/lint reads these from the file.
local library_flags = ("-DEMBREE_MAJOR=%d %s %s"):format(embree, pkg_config("--cflags", packages), stb_flags)
library_flags = library_flags:gsub(" %-I", " -isystem ")
assert(os.execute "mkdir -p build/make")
local flags_file = assert(io.open("build/make/library-flags", "w"))
flags_file:write(library_flags, "\n")
flags_file:close()

local sanitizers = "-fsanitize=address,undefined -fno-sanitize-recover=undefined"

local function configure(name)
  language "C"
  buildoptions {
    "-std=c11 -D_GNU_SOURCE -g -fno-math-errno -ffp-contract=off -I../../engine -isystem ../glad/include",
    library_flags,
    "-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2",
  }
  linkoptions(link_flags)
  objdir("build/objects/" .. name)
  filter "configurations:release"
  targetdir "build/bin"
  buildoptions { "-O2 -ftree-vectorize" }
  filter "configurations:sanitize"
  targetdir "build/sanitize"
  buildoptions { "-O1 -Werror -fno-omit-frame-pointer", sanitizers }
  linkoptions { sanitizers }
end

workspace "moonshadow-all"
configurations { "release", "sanitize" }
location "build/make"

project "engine"
kind "StaticLib"
files { "engine/**.c", "build/glad/src/gl.c" }
excludes { "engine/app/main.c", "engine/app/stb.c" }
configure "engine"

if not has_stb_library then
  project "stb-from-headers"
  kind "StaticLib"
  files { "engine/app/stb.c" }
  configure "stb"
  buildoptions { "-fno-sanitize=all -w" } -- in the sanitized build, as for any other library
end

project "moonshadow"
kind "ConsoleApp"
files { "engine/app/main.c" }
links { "engine" }
links(libraries)
configure "moonshadow"

project "unit-tests"
kind "ConsoleApp"
files { "tests/unit/*.c", "tests/fuzz/*.c" }
excludes { "tests/fuzz/main.c" }
links { "engine", "cmocka" }
links(libraries)
configure "unit-tests"

-- `./dev fuzz` builds this with clang. The readers are compiled again to report coverage; the rest is the release's.
project "fuzzer"
kind "ConsoleApp"
files { "tests/fuzz/*.c", "engine/base/*.c", "engine/import/*.c", "engine/scene/mesh*.c", "engine/**transfer_file.c" }
links { "engine" }
links(libraries)
buildoptions { "-fsanitize=fuzzer -D__SANITIZE_ADDRESS__ -w", sanitizers }
linkoptions { "-fsanitize=fuzzer", sanitizers }
configure "fuzzer"

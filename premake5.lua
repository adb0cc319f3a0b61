-- The one description of the build. It keeps to calls that premake 4 has too: see tools/premake4.lua.

local function pkg_config(flags, packages)
  local pipe = assert(io.popen("pkg-config " .. flags .. " " .. packages))
  local text = pipe:read("*l")
  pipe:close()
  return assert(text, "pkg-config does not know all of: " .. packages)
end

local packages = "lua5.4 glfw3 egl assimp stb zlib OpenEXR pangocairo fontconfig"
local embree = os.isdir("/usr/include/embree4") and "embree4" or "embree3"
local libraries = {
  "lua5.4", "glfw", "EGL", "assimp", "stb", "OpenEXRCore", "z", embree, "meshoptimizer", "cjson", "m", "dl", "pthread",
  "cgif",
  "webpdemux", "webp", "jpeg", "pangocairo-1.0", "pango-1.0", "gobject-2.0", "glib-2.0", "cairo", "fontconfig",
}
local sanitizers = "-fsanitize=address,undefined -fno-sanitize-recover=undefined"

local function configure(name)
  language "C"
  buildoptions {
    "-std=c11 -D_GNU_SOURCE -g -fno-math-errno -I../../engine -isystem ../glad/include",
    (pkg_config("--cflags", packages):gsub("%-I", "-isystem ")),
    "-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2",
  }
  linkoptions { "-Wl,--as-needed" }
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
excludes { "engine/app/main.c" }
configure "engine"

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

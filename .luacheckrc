std = "lua54"
max_line_length = 120
self = false
exclude_files = { "build", "scripts/types" }

local premake = {
  "buildoptions", "configuration", "configurations", "excludes", "files", "flags", "kind", "language", "linkoptions",
  "links", "location", "objdir", "os.isdir", "project", "solution", "targetdir",
}
files["premake5.lua"] = { read_globals = premake, globals = { "filter", "workspace" } }
files["tools/premake4.lua"] = files["premake5.lua"]

-- Lets premake 4, which is all that Debian 12 has, read premake5.lua.
workspace = solution

function filter(terms)
  configuration((terms:gsub("^configurations:", "")))
end

dofile "../premake5.lua"

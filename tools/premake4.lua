-- Lets premake 4, which is all that Debian 12 has, read premake5.lua.
function workspace(name)
  solution(name)
  flags "Symbols" -- else it strips the programs, and a sanitizer's report names no function
end

function filter(terms)
  configuration((terms:gsub("^configurations:", "")))
end

dofile "../premake5.lua"

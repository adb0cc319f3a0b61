-- The picture of docs/figures.md, made by the script on that page. Run it from the top of the checkout.
local page <close> = assert(io.open "docs/figures.md")
local script = page:read("a"):match "```lua\n(.-)figure:save"
assert(load(script .. "return figure"))():save "../../docs/pictures/figure.png"

local core = require "moonshadow.core"
local frames = require "moonshadow.frames"
local usage = require "moonshadow.usage"

local OUTPUTS = table.concat(core.outputs(), ", ") .. ", or a pass's target"
local COUNT = usage.number(1, 1000000, true)

---@param text string
---@return integer|"all"|nil, string?
local function read_bounces(text)
  local bounces = tonumber(text) or text
  if pcall(core.options, "renderer:trace", { bounces = bounces }) then return bounces --[[@as integer]] end
  return nil, "a whole number from 0 to 1000, or all"
end

---@type Command
return {
  operands = "SCENE.lua -o FILE",
  least = 1,
  most = 1,
  help = "Draws a scene or a model into a file. No display is needed. Add --antialias 3 for smooth edges.",
  options = {
    {
      name = "out",
      short = "o",
      value = "FILE",
      help = "a .exr, .png, .pfm or .hdr file, or an animated .gif or .apng",
    },
    usage.SIZE,
    { name = "view", value = "NAME", help = "a view that was kept in the window, with its time" },
    { name = "time", value = "T", read = usage.number(-1e9, 1e9), help = "in seconds (0)" },
    { name = "output", value = "NAME", help = OUTPUTS },
    {
      name = "antialias",
      value = "N",
      read = usage.number(1, 16, true),
      help = "N x N samples a pixel; 1 is jagged (1)",
    },
    { name = "trace", help = "ray-traces it; --bounces and --noise imply this" },
    { name = "samples", value = "N", read = COUNT, help = "paths a pixel when tracing (64); with --noise, the most" },
    { name = "bounces", value = "N", read = read_bounces, help = "traces the scene's physics: 0, 1, 2, ... or all" },
    { name = "noise", value = "X", read = usage.number(1e-6, 1), help = "traces until the noise is below this: 0.03" },
    { name = "seed", value = "N", read = usage.number(0, 2e9, true), help = "for a trace's random numbers (0)" },
    { name = "frames", value = "N", read = COUNT, help = "of an animation; others are FILE-0000 on, or at its %04d" },
    { name = "fps", value = "F", read = usage.number(0.001, 1e6), help = "frames a second (30)" },
    { name = "watch", help = "writes it again on every save" },
    usage.SET,
  },
  run = function(operands, options)
    local problem = core.image_format_problem(options.out or usage.fail "render needs -o FILE")
    if problem and not frames.is_animation(options.out) then usage.fail(problem .. ", or in .gif or .apng") end
    if options.bounces or options.noise then options.trace = true end
    if options.trace and options.output == "texels" then usage.fail "a traced image has no texels to show" end
    if options.samples and not options.trace then core.warn "--samples does nothing without --trace" end
    if options.seed and not options.trace then core.warn "--seed does nothing without --trace" end
    if options.fps and not options.frames then core.warn "--fps does nothing without --frames" end
    local path = usage.script(operands[1])
    if options.watch then return require("moonshadow.live.watch").files(path, options) end
    local scene = require("moonshadow.scripts").start_scene(path)
    options = require("moonshadow.views").for_command(scene, path, options)
    local known = " " .. table.concat(core.outputs(scene), " ") .. " "
    if options.output and not known:find(" " .. options.output .. " ", 1, true) then
      usage.fail(("--output must be %s, not '%s'"):format(table.concat(core.outputs(scene), ", "), options.output))
    end
    frames.write(scene, options)
  end,
}

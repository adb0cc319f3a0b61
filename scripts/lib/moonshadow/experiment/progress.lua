-- How far a run has come, on standard error: one changing line on a terminal, and a line now and then in a log.
local core = require "moonshadow.core"
local text = require "moonshadow.experiment.text"

local progress = {}

---@param name string
---@param total integer
---@param earlier integer how many were finished by an earlier run
---@return { done: integer, failed: integer, show: fun(), say: fun(line: string?) }
function progress.new(name, total, earlier)
  local meter, terminal, start = { done = earlier, failed = 0 }, core.error_is_terminal(), core.clock()
  local due, shown, latest, counted = start + (terminal and 0 or 1), earlier, start, earlier

  ---Takes the changing line away, and writes a lasting one.
  function meter.say(line)
    io.stderr:write((terminal and "\r\27[K" or "") .. (line and line .. "\n" or ""))
  end

  function meter.show()
    local now = core.clock()
    if meter.done ~= counted then counted, latest = meter.done, now end
    if now < due or meter.done == total or (not terminal and meter.done == shown) then return end
    due, shown = now + (terminal and 0.2 or 5), meter.done
    local line = ("%s: %d/%d cases"):format(name, meter.done, total)
    if meter.failed > 0 then line = ("%s, %d failed"):format(line, meter.failed) end
    if meter.done > earlier then
      local left = (latest - start) / (meter.done - earlier) * (total - meter.done) - (now - latest)
      line = ("%s, about %s left"):format(line, text.duration(math.max(left, 0.1)))
    end
    io.stderr:write(terminal and "\r" .. line .. "\27[K\r" or line .. "\n")
  end

  return meter
end

return progress

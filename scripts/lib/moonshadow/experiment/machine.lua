-- The hardware and driver that a result came from.
local core = require "moonshadow.core"

local machine = {}

---@param path string
---@param pattern string
---@return string?
local function find_in(path, pattern)
  local file <close> = io.open(path)
  return file and (file:read(1 << 16) or ""):match(pattern)
end

---@param jobs integer
---@return table<string, Label>
function machine.describe(jobs)
  local has_driver, driver = pcall(core.driver)
  local kilobytes = find_in("/proc/meminfo", "MemTotal:%s*(%d+)")
  driver = has_driver and driver or {}
  return {
    host = find_in("/proc/sys/kernel/hostname", "[^\n]+"),
    system = find_in("/etc/os-release", 'PRETTY_NAME="([^"]*)"'),
    processor = find_in("/proc/cpuinfo", "model name%s*: ([^\n]+)"),
    threads = driver.threads,
    memory_mb = kilobytes and tonumber(kilobytes) // 1000,
    renderer = driver.renderer or "none",
    vendor = driver.vendor,
    driver = driver.version,
    jobs = jobs,
  }
end

return machine

std = "lua54"
max_line_length = 130
files["scripts"] = { read_globals = { "camber" } }
files["tests"] = { read_globals = { "camber" } }

-- What a config, a scene or a Lua plugin finds defined.
local config = {
  read_globals = {
    "pipeline", "extend", "previous", "node", "input", "include", "seed", "copy",
    "locate",
    "source", "sim", "detection", "behavior", "fusion", "lane", "corridor", "planner", "control", "parking", "score",
    "locate",
    "output", "tool",
  },
}
files["configs"], files["plugins"], files["sdk"] = config, config, config

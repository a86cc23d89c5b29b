return include("meetings.lua").t_junction { priority = "other" }

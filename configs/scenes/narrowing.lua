return include("meetings.lua").narrowing {}

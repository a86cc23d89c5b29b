-- Where people will walk and cross, from a street's layout. INPUT is a drive folder with street.json.
-- With --without drive it needs no tracks at all.
return pipeline {
  drive   = source.tracks     { path = input() },
  street  = source.street     { path = input() },
  predict = behavior.walkways { from = { "street", "drive" } },
  files   = output.people     { from = { "predict" } },
  report  = output.report     { from = "*" },
}

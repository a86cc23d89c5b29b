-- camber script clique FILE.clq OUT.csv
-- Finds a maximum clique of a graph in DIMACS's text format, and writes its vertices.
local input, output = table.unpack(arg)
if not output or arg[3] then camber.fail "usage: camber script clique FILE.clq OUT.csv" end

local vertices = camber.call("locate.cliques.maximum", { path = input }).vertices
camber.write_file(output, table.concat({ "vertex", table.unpack(vertices) }, "\n") .. "\n")
print(("the largest clique has %d vertices"):format(#vertices))

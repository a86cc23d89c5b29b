local test = require "support.test"

local MAKE = "MAKEFLAGS= make -s -C " .. test.quote(test.build)
local ALONE = "cd elsewhere && unset CAMBER_PLUGIN_PATH && "
camber.make_folder "elsewhere"

test.plain_case("an installation runs the demo and builds a plugin that drives a lap, wherever it is moved", function()
  test.exits(
    test.shell(
      MAKE .. ' install prefix="$PWD/first" && cp -r first moved && ' .. MAKE .. ' uninstall prefix="$PWD/first"'
    ),
    0
  )
  test.equal(test.shell("find first ! -type d -o -name '*camber*'; find moved -type l").out, "")
  local circle = { "x,y" }
  for i = 1, 60 do
    circle[i + 1] = ("%f,%f"):format(60 * math.cos(i * math.pi / 30), 40 * math.sin(i * math.pi / 30))
  end
  test.write("elsewhere/circuit.csv", table.concat(circle, "\n"))
  local said = test.exits(
    test.shell(ALONE .. [[PATH="$PWD/../moved/bin:$PATH" && camber run demo &&
    camber new control.mine mine && make -C mine check && camber verify mine/control.mine.so &&
    CAMBER_PLUGIN_PATH=mine camber run lap circuit.csv --use steer=control.mine &&
    camber new control.snake snake --language python &&
    camber run lap circuit.csv --plugin-path snake --use steer=control.snake --out snake-lap]]),
    0
  ).out
  test.contains(said, "demo: reached", "out/demo/report.html", "control.mine is sound")
  test.equal(select(2, said:gsub("lap: reached", "")), 2)
end)

test.plain_case("the man page has every flag, and bash completes", function()
  local page = test.read("moved/share/man/man1/camber.1"):gsub("\\%-", "-")
  for flag in test.camber("--help").out:gmatch "%-%-[%l-]+" do
    test.contains(page, flag)
  end
  test.write(
    "complete.sh",
    [[
    . moved/share/bash-completion/completions/camber
    offer() { COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*" COMP_POINT=999
      _camber "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"; }
    offer moved/bin/camber ru; offer moved/bin/camber run dem; offer moved/bin/camber run demo --unt
    offer moved/bin/camber plugins control.sta]]
  )
  test.equal(test.shell("bash complete.sh").out, "run\ndemo\n--until\ncontrol.stanley\n")
end)

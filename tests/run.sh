#!/usr/bin/env bash
# run.sh BUILD PROGRAM...: runs the Check programs and every *_test.lua, side by side, and adds up their
# lines "ok", "not ok" and "skip". ONLY keeps those whose path matches it.
set -euo pipefail
CAMBER_SOURCE=$(cd "$(dirname "$0")/.." && pwd)
export CAMBER_SOURCE CAMBER_BUILD=$1
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# No setting of the user's reaches a test.
export TMPDIR=$scratch XDG_CONFIG_HOME=$scratch/none XDG_CONFIG_DIRS=$scratch/none
export CAMBER_PLUGIN_PATH=$CAMBER_BUILD/tests/fixtures LUA_PATH="$CAMBER_SOURCE/tests/?.lua"
[ -z "${CAMBER_DATA:-}" ] || CAMBER_DATA=$(cd "$CAMBER_SOURCE" && realpath "$CAMBER_DATA")

run_one() {
    local log command=("$CAMBER_BUILD/$1") start=$SECONDS
    log=$(mktemp --suffix=.log)
    [[ $1 != *.lua ]] || command=("$CAMBER_BUILD/camber" script "$CAMBER_SOURCE/$1")
    (cd "$(mktemp -d)" && timeout 900 "${command[@]}") >"$log" 2>&1 </dev/null ||
        grep -q '^not ok' "$log" || echo "not ok: it ended with an error" >>"$log"
    grep -qE '^(ok|not ok|skip)' "$log" || echo "not ok: it ran no test" >>"$log"
    if grep -q '^not ok' "$log"; then
        echo "FAIL $1"$'\n'"$(grep -v '^ok' "$log")"
    else
        printf '%s\n' "$(echo "pass $1 ($(grep -c '^ok' "$log") in $((SECONDS - start)) s)" && sed -n 's/^skip/  &/p' "$log")"
    fi
}
export -f run_one

# shellcheck disable=SC2016 # $1 is the inner shell's
{ (cd "$CAMBER_SOURCE" && find tests -name '*_test.lua' | sort) && printf '%s\n' "$@"; } |
    grep -E -- "${ONLY:-tests}" | xargs -d '\n' -n 1 -P "$(nproc)" bash -c 'run_one "$1"' _

count() { cat "$scratch"/*.log | grep -c "^$1" || true; }
echo "$(count ok) passed, $(count 'not ok') failed, $(count skip) skipped"
[ "$(count 'not ok')" = 0 ]

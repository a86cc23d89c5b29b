#!/usr/bin/env bash
# Runs the linters on the files given, or on all. With --format first, it lays out the C files before.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/build/install-packages.sh build test lint

layout=(--dry-run --Werror)
[ "${1:-}" != --format ] || { layout=(-i) && shift; }
[ $# -gt 0 ] || set -- kernel sdk plugins configs scripts tests docs autogen.sh
named() { find "${@:2}" -type f -regextype posix-extended -regex ".*\\.($1)" ! -path '*/node_modules/*' ! -path '*/frozen/*' -print0; }

# The analyzer's default depth takes minutes more and finds little else.
read -ra flags <<<"-std=c11 -D_GNU_SOURCE -DPACKAGE_VERSION=\"0\" -Isdk/include -iquote . $(pkg-config --cflags lua5.4)"
flags+=(-Xclang -analyzer-config -Xclang max-nodes=5000)

status=0
named 'c|h|cpp' "$@" | xargs -0 -r clang-format "${layout[@]}" || status=1
named lua "$@" | xargs -0 -r luacheck --quiet --no-color || status=1
named 'sh|bash' "$@" | xargs -0 -r shellcheck .ci/run || status=1
named py "$@" | xargs -0 -r flake8 --max-line-length=130 || status=1
named py "$@" | { grep -z '^sdk/' || true; } |
    MYPYPATH=sdk/python xargs -0 -r -n 1 mypy --disallow-untyped-defs --scripts-are-modules --cache-dir=/dev/null --no-error-summary || status=1
named py "$@" | { grep -z '^scripts/' || true; } |
    xargs -0 -r mypy --disallow-untyped-defs --no-site-packages --ignore-missing-imports --cache-dir=/dev/null --no-error-summary || status=1
named c "$@" | xargs -0 -r -P "$(nproc)" -I FILE clang-tidy --quiet FILE -- "${flags[@]}" 2> >(grep -v ' generated\.$' >&2) || status=1
exit $status

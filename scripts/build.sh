#!/usr/bin/env bash
# Builds build/camber and its plugins. BUILD names another folder. Arguments go to configure.
set -euo pipefail
cd "$(dirname "$0")/.."
source=$PWD build=${BUILD:-build}

scripts/build/install-packages.sh build
scripts/build/list-sources.sh
if [ ! -x configure ] || [ ! -f Makefile.in ]; then ./autogen.sh >&2 2> >(grep -v installing >&2); fi
mkdir -p "$build"
cd "$build"
if [ ! -f Makefile ] || [ $# -gt 0 ]; then
    "$(realpath --relative-to=. "$source")/configure" --quiet "$@" >&2
elif [ /var/lib/dpkg/status -nt config.status ]; then # an optional library may have come or gone
    ./config.status --recheck --quiet >&2
fi
make -s -j"$(nproc)" >&2

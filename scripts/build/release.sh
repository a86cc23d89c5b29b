#!/usr/bin/env bash
# release.sh COMMIT: builds an earlier release out of the git history, once, and prints its folder.
set -euo pipefail
cd "$(dirname "$0")/../.."
folder=$(realpath -m "${BUILD:-build}")/releases/$1
if [ ! -f "$folder/built" ]; then
    mkdir -p "$folder"
    git archive "$1" | tar -x -C "$folder"
    (unset BUILD MAKEFLAGS && "$folder/scripts/build.sh" CFLAGS=-O2) >&2
    touch "$folder/built"
fi
echo "$folder"

#!/usr/bin/env bash
# test.sh [--all] [PATTERN]: installs what is missing, builds, and runs the tests whose path matches.
# Tests on public data run when CAMBER_DATA names its folder, and are skipped otherwise. So are those that need a
# browser, Slurm or a trainer's library, which only --all installs.
set -euo pipefail
cd "$(dirname "$0")/.."
groups=(build test)
if [ "${1:-}" = --all ]; then
    groups+=(peers trees)
    shift
fi
scripts/build/install-packages.sh "${groups[@]}"
scripts/build.sh
ONLY=${1:-} make -s -j"$(nproc)" -C "${BUILD:-build}" check

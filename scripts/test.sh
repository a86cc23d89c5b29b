#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests; with a pattern, those whose path matches it.
# Tests on public data run when CAMBER_DATA names its folder, and are skipped otherwise.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/build/install-packages.sh build test
scripts/build.sh
ONLY=${1:-} make -s -j"$(nproc)" -C "${BUILD:-build}" check

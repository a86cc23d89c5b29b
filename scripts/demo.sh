#!/usr/bin/env bash
# Installs what is missing, builds, runs the demo and prints its report's path.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/build.sh
build=$(realpath "${BUILD:-build}")
"$build/camber" run demo --out "$build/demo" "$@"

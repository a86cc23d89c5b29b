#!/bin/sh
# Makes `configure` in a clone.
set -eu
cd "$(dirname "$0")"
scripts/build/list-sources.sh
autoreconf --install

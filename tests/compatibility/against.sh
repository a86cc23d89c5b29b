#!/usr/bin/env bash
# against.sh COMMIT: runs an earlier release's plugin binaries, configs, scripts, models, recordings and sweep
# folders with this Camber. It takes minutes and needs CAMBER_DATA, so it is for the day of a release.
set -euo pipefail
source=$(realpath "$(dirname "$0")/../..") data=$(realpath "$CAMBER_DATA")
release=$("$source/scripts/build/release.sh" "$1")
old=$release/build/camber new=$(cd "$source" && realpath "${BUILD:-build}/camber")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
status=0

try() {
    if "${@:2}" >log 2>&1; then echo "ok $1"; else echo "not ok $1: $(tail -n 3 log)" && status=1; fi
}

drive=$data/kitti-raw/2011_09_26/2011_09_26_drive_0005_sync
declare -A inputs=(
    [commonroad]=$data/commonroad/solvable/USA_US101-12_1_T-1.xml [lap]=$data/circuits/Norisring.csv
    [parking]=$data/parking/Case1.csv [traffic]=$data/traffic/miami [traffic-camera]=$data/traffic/miami
    [kitti]=$drive [kitti-road]=$data/kitti-road/val [stereo]=$data/kitti-stereo
)
for config in "$release"/configs/*.lua; do
    name=$(basename "$config" .lua)
    run=(run "$config" ${inputs[$name]:+"${inputs[$name]}"})
    [[ $name != kitti* ]] || run+=(--until 1)
    try "the config $name" "$new" "${run[@]}"
    try "the same on its own binaries" "$new" "${run[@]}" --plugin-path "$release/build/lib/camber"
done

models=$release/configs/models
try "its trees" "$new" run kitti-road "$data/kitti-road/val" --until 0.2 --set direct.model="$models/road-stereo.model" \
    --set direct.second_model="$models/road-mono.model"
try "its ANFIS model" "$new" run lap "${inputs[lap]}" --use steer=control.anfis --set steer.model="$models/anfis.fis"

"$old" run demo --until 3 --record old.mcap >log
try "its recording" "$new" script "$release/scripts/replay.lua" old.mcap steer speed
try "the same, compared" "$new" script "$release/scripts/compare-recordings.lua" old.mcap old.mcap

"$old" script "$release/scripts/safety-study.lua" --seeds 2 --out sweep >log
try "its sweep folder" "$new" script "$release/scripts/safety-study.lua" --seeds 2 --out sweep

script() { try "the script $1" "$new" script "$release/scripts/$1.lua" "${@:2}"; }
script behavior-gain "$data/traffic" --seeds 1
script commonroad-bench "$data/commonroad/solvable"
script compare-parking --seeds 1 --step 0
script compare-steering
script cooperation-study --seeds 1
script corridor-coverage "$drive"
script corridor-study --seeds 2
script drivable-space --seeds 1
script editor-definitions
script learn-lights lights.lua "$release/configs/scenes/town.lua"
script plugin-reference reference
script pose-graph "$data/pose-graphs/intel.g2o" solved.g2o
script score-traffic "$data/traffic"
script train-anfis --out anfis
exit $status

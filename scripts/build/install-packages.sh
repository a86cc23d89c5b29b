#!/usr/bin/env bash
# install-packages.sh GROUP...: installs the Debian packages that are missing, and says which.
set -euo pipefail

declare -A groups=(
    [build]="gcc libc6-dev make autoconf automake pkg-config liblua5.4-dev libinih-dev libpcre2-dev
        libexpat1-dev libjansson-dev liblz4-dev libnlopt-dev libreadosm-dev libspng-dev libsuitesparse-dev
        libturbojpeg0-dev zlib1g-dev libzstd-dev libbz2-dev libsqlite3-dev libyaml-dev check
        cyclonedds-dev libxnnpack-dev libpthreadpool-dev"
    [test]="g++ python3-numpy libxml2-utils zstd lz4 bzip2 sqlite3 osmium-tool iproute2 libfastrtps-dev"
    [peers]="chromium nodejs npm slurm-wlm munge" # these bring system services
    [trees]="libxgboost-dev"
    [networks]="python3-torch python3-opencv python3-scipy python3-yaml"
    [package]="dpkg-dev"
    [fuzz]="clang libclang-rt-14-dev zstd sqlite3"
    [lint]="clang-format clang-tidy lua-check shellcheck flake8 mypy"
    [bench]="cliquer g++ gstreamer1.0-tools libfuzzylite-dev python3-open3d python3-opencv time zstd
        libfastrtps-dev iproute2 libxgboost-dev"
)

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed; configure will say what is missing." >&2
    exit 0
fi
missing=()
for group; do
    for package in ${groups[$group]}; do
        [[ $package != nodejs ]] || ! command -v node >/dev/null || continue
        [[ $package != npm ]] || ! command -v npm >/dev/null || continue
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
    done
done
[ ${#missing[@]} -gt 0 ] || exit 0

echo "Installing: ${missing[*]}" >&2
as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo)
"${as_root[@]}" apt-get update -qq >&2
# dpkg prints three lines a package, so its words are shown only after a failure.
install=(env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}")
said=$("${as_root[@]}" "${install[@]}" 2>&1) || { echo "$said" >&2 && exit 1; }

#!/usr/bin/env bash
# Builds a Debian package into the folder given, or else the build folder, and prints its path.
# MAINTAINER, as "Name <address>", goes into its control file.
set -euo pipefail
target=$(realpath "${1:-$(dirname "$0")/../${BUILD:-build}}")
cd "$(dirname "$0")/.."
scripts/build/install-packages.sh package trees
scripts/build.sh

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
root=$stage/debian/camber
make -s -C "${BUILD:-build}" install prefix=/usr DESTDIR="$root" >/dev/null
strip --strip-debug "$root"/usr/bin/camber "$root"/usr/lib/camber/*.so "$root"/usr/lib/libcamber.a
gzip -9n "$root/usr/share/man/man1/camber.1"
cat LICENSE configs/models/README.md >"$root/usr/share/doc/camber/copyright"

# dpkg-shlibdeps insists on a source package's control file.
touch "$stage/debian/control"
depends=$(cd "$stage" && dpkg-shlibdeps -O "$root"/usr/bin/camber "$root"/usr/lib/camber/*.so 2>/dev/null)
version=$("$root/usr/bin/camber" --version | cut -d ' ' -f 2) architecture=$(dpkg --print-architecture)
mkdir "$root/DEBIAN"
cat >"$root/DEBIAN/control" <<END
Package: camber
Version: $version
Architecture: $architecture
Maintainer: ${MAINTAINER:-Camber}
Depends: ${depends#*=}
Recommends: gcc, libc6-dev, make, pkg-config, check, python3-numpy
Section: science
Priority: optional
Description: road estimation, planning and control as plugins
 Runs pipelines of plugins, wired in Lua, on recorded drives and in a
 closed-loop simulator. With the SDK for writing plugins.
END
package=$target/camber_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zzstd --build "$root" "$package" >/dev/null
echo "$package"

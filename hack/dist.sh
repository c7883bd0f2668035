#!/usr/bin/env bash
# Packs a built binary, with the manual and shell completions, as a tarball and
# as a Debian package.
# Usage: hack/dist.sh BINARY VERSION OUT_DIR
set -euo pipefail

declare -r binary=$1 version=$2 out=$3
arch=$(go env GOARCH)
root=$(dirname "$0")/..
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
umask 022
mkdir -p "$out"

name=flowbed-$version-linux-$arch
install -D -m 755 "$binary" "$stage/$name/flowbed"
cp -r "$root/README.md" "$root/LICENSE" "$root/docs" "$stage/$name"
tar -C "$stage" --owner=0 --group=0 --sort=name -czf "$out/$name.tar.gz" "$name"
echo "$out/$name.tar.gz"

deb=$stage/deb
share=$deb/usr/share
install -D -m 755 "$binary" "$deb/usr/bin/flowbed"
install -D -m 644 "$root/LICENSE" "$share/doc/flowbed/copyright"
cp -r "$root/README.md" "$root/docs" "$share/doc/flowbed"
mkdir -p "$deb/DEBIAN" "$share"/{bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
"$binary" completion bash >"$share/bash-completion/completions/flowbed"
"$binary" completion zsh >"$share/zsh/vendor-completions/_flowbed"
"$binary" completion fish >"$share/fish/vendor_completions.d/flowbed.fish"
cat >"$deb/DEBIAN/control" <<CONTROL
Package: flowbed
Version: $version
Architecture: $arch
Maintainer: The flowbed maintainers <flowbed@example.org>
Installed-Size: $(du -sk "$deb/usr" | cut -f1)
Suggests: clang, qemu-system-x86
Section: net
Priority: optional
Description: congestion-control testbed
 Builds the network that a YAML file describes from Linux namespaces, runs
 real TCP and UDP senders in it, and reports what each achieved.
CONTROL
dpkg-deb --root-owner-group -Zgzip --build "$deb" "$out/flowbed_${version}_$arch.deb" >/dev/null
echo "$out/flowbed_${version}_$arch.deb"

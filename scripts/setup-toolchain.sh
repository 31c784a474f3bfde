#!/usr/bin/env bash
# Sets up what building and linting the engine needs, on Debian 12. Elsewhere, see CONTRIBUTING.md.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/apt.sh

PUGIXML_ARCHIVE=pugixml_1.13.orig.tar.gz
PUGIXML_SHA256=5c5ad5d7caeb791420408042a7d88c2c6180781bf218feca259fd9d840a888e1

install_packages emscripten cmake make patch clang-14 clang-format-14 clang-tidy-14 libclang-rt-14-dev

[ -d .toolchain/pugixml-1.13 ] && exit 0

# A private source list, derived from the machine's own, leaves the system's settings untouched.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/sources" "$scratch/lists/partial" .toolchain
chmod 777 "$scratch"
for list in /etc/apt/sources.list /etc/apt/sources.list.d/*; do
  grep -qs 'bookworm-updates\|debian.* bookworm ' "$list" || continue
  sed -E 's/^Types:.*/Types: deb-src/; s/^deb /deb-src /' "$list" >"$scratch/sources/$(basename "$list")"
done
private=(-qq -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts="$scratch/sources"
  -o Dir::State::lists="$scratch/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=)
(cd "$scratch" && apt-get "${private[@]}" update && apt-get "${private[@]}" source --download-only pugixml)
echo "$PUGIXML_SHA256  $scratch/$PUGIXML_ARCHIVE" | sha256sum --check --quiet
tar -xzf "$scratch/$PUGIXML_ARCHIVE" -C .toolchain

#!/usr/bin/env bash
# Builds build/xmlsift.wasm and its TypeScript side, src/base/abi.ts. With --check, fails instead if either
# differs from the committed one.
set -euo pipefail
cd "$(dirname "$0")/.."

pugixml=${PUGIXML_SOURCE_DIR:-$PWD/.toolchain/pugixml-1.13}
folder=build/cmake-wasm
emcmake cmake -S . -B $folder -DPUGIXML_SOURCE_DIR="$pugixml" >/dev/null
cmake --build $folder --parallel "$(getconf _NPROCESSORS_ONLN)" >/dev/null
node scripts/generate-abi.mjs -std=c++20 -msimd128 -Icpp -isystem $folder/pugixml \
  -DPUGIXML_HEADER_ONLY -DPUGIXML_NO_EXCEPTIONS -DPUGIXML_NO_STL |
  npx --no biome format --stdin-file-path=abi.ts >$folder/abi.ts

for made in build/xmlsift.wasm src/base/abi.ts; do
  if [ "${1:-}" != --check ]; then
    install -m 644 "$folder/$(basename $made)" $made
  elif ! cmp "$folder/$(basename $made)" $made; then
    echo "$made is not built from cpp/: run npm run build:wasm and commit it" >&2
    exit 1
  fi
done

if ! grep -qF "$(grep ^Copyright "$pugixml/LICENSE.md")" THIRD-PARTY-NOTICES.txt; then
  echo "THIRD-PARTY-NOTICES.txt lacks this release's notice: copy it from $pugixml/LICENSE.md" >&2
  exit 1
fi

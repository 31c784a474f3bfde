#!/usr/bin/env bash
# Builds build/xmlsift.wasm. With --check, fails instead if the committed one differs.
set -euo pipefail
cd "$(dirname "$0")/.."

pugixml=${PUGIXML_SOURCE_DIR:-$PWD/.toolchain/pugixml-1.13}
emcmake cmake -S . -B build/cmake-wasm -DPUGIXML_SOURCE_DIR="$pugixml" >/dev/null
cmake --build build/cmake-wasm --parallel "$(getconf _NPROCESSORS_ONLN)" >/dev/null

if [ "${1:-}" != --check ]; then
  install -m 644 build/cmake-wasm/xmlsift.wasm build/xmlsift.wasm
  install -m 644 "$pugixml/LICENSE.md" build/pugixml-LICENSE.md
elif ! cmp build/cmake-wasm/xmlsift.wasm build/xmlsift.wasm; then
  echo 'build/xmlsift.wasm is not built from cpp/: run npm run build:wasm and commit it' >&2
  exit 1
fi

#!/usr/bin/env bash
# Checks the format of the C++ and runs clang-tidy. With --write, formats it instead.
set -euo pipefail
cd "$(dirname "$0")/.."

mapfile -t files < <(find cpp bench -name '*.cpp' -o -name '*.hpp')
if [ "${1:-}" = --write ]; then exec clang-format-14 -i "${files[@]}"; fi
clang-format-14 --dry-run --Werror "${files[@]}"

# The wasm build's scratch folder has the patched pugixml.
[ -f build/cmake-wasm/pugixml/pugixml.cpp ] || bash scripts/build-wasm.sh --check
read -ra target < <(em++ --cflags)
find cpp -name '*.cpp' -print0 | xargs -0 -P "$(getconf _NPROCESSORS_ONLN)" -I{} \
  clang-tidy-14 --quiet {} -- "${target[@]}" -std=c++20 -msimd128 -Icpp -isystem build/cmake-wasm/pugixml \
  -DPUGIXML_HEADER_ONLY -DPUGIXML_NO_EXCEPTIONS -DPUGIXML_NO_STL 2> >(grep -v 'warnings generated' >&2)

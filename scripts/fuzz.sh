#!/usr/bin/env bash
# Builds the engine natively with sanitizers and fuzzes it. With no arguments it makes a short, seeded pass;
# otherwise they go to libFuzzer, as in: npm run fuzz -- -max_total_time=600
set -euo pipefail
cd "$(dirname "$0")/.."

folder=build/cmake-fuzz
cmake -S . -B $folder -DXMLSIFT_FUZZ=ON -DCMAKE_CXX_COMPILER="${CXX:-clang++-14}" \
  -DPUGIXML_SOURCE_DIR="${PUGIXML_SOURCE_DIR:-$PWD/.toolchain/pugixml-1.13}" >/dev/null
cmake --build $folder --parallel "$(getconf _NPROCESSORS_ONLN)" >/dev/null
node scripts/fuzz-seeds.mjs $folder/corpus

[ $# -gt 0 ] || set -- -seed=1 -runs=60000
# clang 14's AddressSanitizer crashes at random under the wide address randomisation of newer kernels.
launcher=()
if setarch -R true 2>/dev/null; then launcher=(setarch -R); fi
"${launcher[@]}" $folder/xmlsift -dict=cpp/fuzz/words.dict -max_len=900 -timeout=60 -verbosity=0 -print_final_stats=1 \
  -artifact_prefix=$folder/ "$@" $folder/corpus

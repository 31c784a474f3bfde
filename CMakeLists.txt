cmake_minimum_required(VERSION 3.20)
project(xmlsift CXX)

set(PUGIXML_SOURCE_DIR "" CACHE PATH "An unpacked release of pugixml 1.13")
option(XMLSIFT_FUZZ "Build the native libFuzzer target, with AddressSanitizer and UBSan" OFF)
option(XMLSIFT_PROFILE "Keep function names in the wasm, for profilers" OFF)

if(NOT EXISTS "${PUGIXML_SOURCE_DIR}/src/pugixml.cpp")
  message(FATAL_ERROR "Run scripts/setup-toolchain.sh, or set PUGIXML_SOURCE_DIR to an unpacked pugixml 1.13")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(PATCH "${CMAKE_SOURCE_DIR}/cpp/patches/xpath-hooks.patch")
set(PATCHED "${CMAKE_BINARY_DIR}/pugixml")
file(COPY "${PUGIXML_SOURCE_DIR}/src/pugixml.hpp" "${PUGIXML_SOURCE_DIR}/src/pugiconfig.hpp" DESTINATION "${PATCHED}")
add_custom_command(
  OUTPUT "${PATCHED}/pugixml.cpp"
  COMMAND patch --quiet --fuzz=0 -o "${PATCHED}/pugixml.cpp" "${PUGIXML_SOURCE_DIR}/src/pugixml.cpp" "${PATCH}"
  DEPENDS "${PATCH}")
add_custom_target(patched_pugixml DEPENDS "${PATCHED}/pugixml.cpp")

file(GLOB STAGES CONFIGURE_DEPENDS cpp/*/*.cpp)
list(FILTER STAGES EXCLUDE REGEX "/cpp/fuzz/[^/]*$")

if(XMLSIFT_FUZZ)
  file(GLOB FUZZING CONFIGURE_DEPENDS cpp/fuzz/*.cpp)
  add_executable(xmlsift ${STAGES} cpp/pass.cpp ${FUZZING})
  set(SANITIZERS -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
                 -fno-sanitize=float-divide-by-zero,vptr,function)
  target_compile_options(xmlsift PRIVATE -O1 -g ${SANITIZERS})
  target_link_options(xmlsift PRIVATE ${SANITIZERS})
elseif(EMSCRIPTEN)
  # Size is start-up time, so only what runs for every tag or value is built for speed. It links first, so
  # that inline functions keep their fastest copy.
  set(HOT ${STAGES})
  list(FILTER HOT INCLUDE REGEX
    "/(scan/(finders|characters|slow_path_triggers|references)|read/(scan|format_sink|record_emitter|position)|survey/survey|template/evaluator|output/(formatter|lines)|tree/builder.*|xpath/(numbers|declared_types)|template/declared_value|text/(record|csv_text|json_text)|json/json_(sink|printer)|base/(utf16|windows_1252))\\.cpp$")
  set(COLD ${STAGES})
  list(FILTER COLD INCLUDE REGEX
    "/(dtd/|scan/tokens|xpath/(caches|dependence|compiler|given_documents|joins|siblings)|scan/(rare_tokens|names)|projection/|survey/expanded_paths|template/(bad_data|compile|cost|growth|program_reader|fast_paths|analysis|streamable|plan|probe)|read/(window|boundary|embedded|repairer)|text/parts|output/formatter_parts|base/error|document/)[^/]*$")
  list(REMOVE_ITEM STAGES ${HOT} ${COLD})
  add_executable(xmlsift ${HOT} ${STAGES} cpp/pass.cpp cpp/abi.cpp cpp/runtime.cpp ${COLD})
  set_source_files_properties(${HOT} PROPERTIES COMPILE_OPTIONS "-O3;-fno-unroll-loops;-fno-vectorize;-fno-slp-vectorize")
  set_source_files_properties(${COLD} PROPERTIES COMPILE_OPTIONS "-Oz;-finline-functions")
  set_target_properties(xmlsift PROPERTIES SUFFIX .wasm)
  set(TUNING -O3 -flto -msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext)
  target_compile_options(xmlsift PRIVATE ${TUNING} -DNDEBUG -Os -finline-functions)
  target_link_options(xmlsift PRIVATE ${TUNING} --no-entry -sSTANDALONE_WASM -sALLOW_MEMORY_GROWTH
    -sINITIAL_MEMORY=2MB -sTOTAL_STACK=1MB -sMAXIMUM_MEMORY=4095MB
    -Wl,--wrap=abort
    # Emscripten would look for the one import in its own JavaScript library.
    -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0
    # Binaryen would merge every function with one caller; V8 compiles large ones slowly, and worse.
    -sBINARYEN_EXTRA_PASSES=--one-caller-inline-max-function-size=20)
  if(XMLSIFT_PROFILE)
    target_link_options(xmlsift PRIVATE --profiling-funcs)
  endif()
else()
  message(FATAL_ERROR "Configure with emcmake, or pass -DXMLSIFT_FUZZ=ON and clang++")
endif()

add_dependencies(xmlsift patched_pugixml)
target_include_directories(xmlsift PRIVATE cpp)
target_include_directories(xmlsift SYSTEM PRIVATE "${PATCHED}")
target_compile_options(xmlsift PRIVATE -fno-exceptions -fno-rtti -Wall -Wextra -Werror)
# Header-only is what makes pugixml's internals visible to our files.
target_compile_definitions(xmlsift PRIVATE PUGIXML_HEADER_ONLY PUGIXML_NO_EXCEPTIONS PUGIXML_NO_STL)

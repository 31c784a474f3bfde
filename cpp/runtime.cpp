// Replaces the parts of Emscripten's runtime that would need its JavaScript glue.
#include <algorithm>
#include <cstdint>
#include <new>

#include "base/memory.hpp"

extern "C" char __heap_base;  // NOLINT(bugprone-reserved-identifier): the linker's name for it

extern "C" void* sbrk(intptr_t increment) {
  constexpr uint64_t kPage = 65536;
  static uint64_t top = 0;
  if (top == 0) top = (reinterpret_cast<uintptr_t>(&__heap_base) + 15) & ~uint64_t{15};

  // One spare page lets a SIMD load overrun the last block.
  uint64_t needed = (top + increment) / kPage + 2;
  uint64_t pages = __builtin_wasm_memory_size(0);
  if (needed > pages) {
    // Each growth costs the host a new ArrayBuffer, so grow generously where that is possible.
    constexpr auto kRefused = static_cast<size_t>(-1);
    if (__builtin_wasm_memory_grow(0, std::max(needed - pages, pages / 4)) == kRefused &&
        __builtin_wasm_memory_grow(0, needed - pages) == kRefused)
      return reinterpret_cast<void*>(kRefused);
  }
  top += increment;
  return reinterpret_cast<void*>(top - increment);
}

// Replaces abort(), which would import an exit function from WASI.
extern "C" void __wrap_abort() { __builtin_trap(); }  // NOLINT(bugprone-reserved-identifier)

// Nothing is destroyed at exit: the instance is simply dropped.
extern "C" int __cxa_atexit(void (*)(void*), void*, void*) { return 0; }  // NOLINT(bugprone-reserved-identifier)

void* operator new(size_t size) { return xmlsift::allocate(std::max<size_t>(size, 1)); }
void operator delete(void* block) noexcept { std::free(block); }

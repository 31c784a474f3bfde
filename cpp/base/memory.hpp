#pragma once

#include <cstddef>

namespace xmlsift {

// Every buffer has this many spare bytes at its end, so that a SIMD load or store may overrun it.
constexpr size_t kPadding = 64;

// These never return null. Running out of memory ends the call through the host.
void* reallocate(void* block, size_t size);
inline void* allocate(size_t size) { return reallocate(nullptr, size); }

// Returns `count * size + kPadding`, and reports running out of memory if that is too large.
size_t padded_size(size_t count, size_t size);

}  // namespace xmlsift

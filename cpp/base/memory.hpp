#pragma once

#include <cstddef>

namespace xmlsift {

// Spare bytes behind every buffer, so that a SIMD load or store may overrun its end.
constexpr size_t kPadding = 64;

// Neither returns null: running out of memory ends the call through the host.
void* reallocate(void* block, size_t size);
inline void* allocate(size_t size) { return reallocate(nullptr, size); }

// `count * size + kPadding`, or out of memory where that overflows.
size_t padded_size(size_t count, size_t size);

}  // namespace xmlsift

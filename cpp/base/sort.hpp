#pragma once

#include <algorithm>
#include <cstdint>

namespace xmlsift {

// Heapsort is used because it compiles to the least code.
[[gnu::noinline]] inline void sort_numbers(uint64_t* begin, uint64_t* end) {
  if (std::is_sorted(begin, end)) return;
  std::make_heap(begin, end);
  std::sort_heap(begin, end);
}

}  // namespace xmlsift

#pragma once

#include <algorithm>
#include <cstdint>

namespace xmlsift {

// Of the ways to sort, this is the smallest.
[[gnu::noinline]] inline void sort_numbers(uint64_t* begin, uint64_t* end) {
  if (std::is_sorted(begin, end)) return;
  std::make_heap(begin, end);
  std::sort_heap(begin, end);
}

}  // namespace xmlsift

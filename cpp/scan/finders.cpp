#include "scan/finders.hpp"

#include <algorithm>
#include <bit>

namespace xmlsift {

IndexedFinder::Index IndexedFinder::index_;

void IndexedFinder::fill(const char* from) {
  const char* until = from + std::min<ptrdiff_t>(kBatchSize, index_.end - from);
  const char** out = index_.structurals;
  Block tags = splat<'<'>();
  Block quotes = splat<'"'>();
  for (const char* at = from; at < until; at += 4 * kBlock) {
    auto structurals_at = [&](int offset) -> uint64_t {
      Block block = load(at + offset);
      return bits((block == tags) | (block == quotes));
    };
    uint64_t found = structurals_at(0) | structurals_at(16) << 16 | structurals_at(32) << 32 | structurals_at(48) << 48;
    const char** next = out + __builtin_popcountll(found);
    // Positions are written four at a time, needed or not, since a branch for each one would be mispredicted.
    auto take_four = [&] {
#pragma unroll
      for (int step = 0; step < 4; ++step, found &= found - 1) *out++ = at + std::countr_zero(found);
    };
    take_four();
    while (found) take_four();
    out = next;
  }
  while (out > index_.structurals && out[-1] >= until) --out;
  *out = nullptr;
  index_.indexed = until;
}

[[gnu::noinline]] const char** IndexedFinder::search(const char** next, const char* at, char wanted) {
  for (;;) {
    for (; *next; ++next)
      if (*next >= at && **next == wanted) return next;
    at = std::max(at, index_.indexed);
    if (at >= index_.end) return &index_.end;
    fill(at);
    next = index_.structurals;
  }
}

}  // namespace xmlsift

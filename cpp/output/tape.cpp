#include "output/tape.hpp"

#include "base/text.hpp"

namespace xmlsift {

Tape tape;

[[gnu::noinline]] void Tape::add_wide(View text) {
  char16_t* start = wide.reserve(text.size());
  char16_t* to = start;
  for (const char *at = text.data(), *end = text.end(); at < end;) {
    Block block = load_unpadded(at);
    Block zero{};
    store(to, __builtin_shufflevector(block, zero, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    store(to + 8, __builtin_shufflevector(block, zero, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31));
    const char* block_end = at + std::min<ptrdiff_t>(kBlock, end - at);
    ptrdiff_t widened = std::min<ptrdiff_t>(first_bit(bits(block) | 1 << kBlock), end - at);
    at += widened;
    to += widened;
    while (at < block_end) {
      uint32_t code = read_character(at);
      if (code >= 0x10000) *to++ = static_cast<char16_t>(0xD7C0 + (code >> 10));
      *to++ = static_cast<char16_t>(code >= 0x10000 ? 0xDC00 | (code & 0x3FF) : code);
    }
  }
  wide.commit(to);
  add_word((to - start) << 1 | 1);
}

}  // namespace xmlsift

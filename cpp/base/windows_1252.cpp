#include "base/windows_1252.hpp"

#include "base/text.hpp"

namespace xmlsift {

char* windows_1252_to_utf8(View bytes, char* to, bool is_latin1) {
  // These are the characters for the bytes 0x80 to 0x9F. Every other byte is its own code point.
  static constexpr char16_t kSpecial[] = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  for (const char *at = bytes.begin(), *end = bytes.end(); at < end;) {
    Block block = load(at);
    store(to, block);
    ptrdiff_t ascii = first_bit(bits(block) | 1 << kBlock);
    if (ascii >= end - at) return to + (end - at);
    if (ascii == kBlock) [[likely]] {
      at += kBlock;
      to += kBlock;
      continue;
    }
    auto byte = static_cast<uint8_t>(at[ascii]);
    to = write_character(byte < 0xA0 && !is_latin1 ? kSpecial[byte - 0x80] : byte, to + ascii);
    at += ascii + 1;
  }
  return to;
}

}  // namespace xmlsift

#include "base/simd.hpp"

namespace xmlsift {

size_t find_text(View text, View needle) {
  if (needle.empty()) return 0;
  if (needle.size() > text.size()) return View::npos;
  size_t starts = text.size() - needle.size() + 1;
  for (size_t offset = 0; offset < starts; offset += kBlock) {
    const char* at = text.data() + offset;
    uint32_t candidates =
        bits(equal(load_unpadded(at), needle.front()) & equal(load_unpadded(at + needle.size() - 1), needle.back()));
    for (candidates &= lanes(starts - offset); candidates; candidates &= candidates - 1)
      if (same_bytes(at + first_bit(candidates), needle.data(), needle.size())) return offset + first_bit(candidates);
  }
  return View::npos;
}

}  // namespace xmlsift

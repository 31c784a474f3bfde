#pragma once

#include <array>

#include "base/simd.hpp"

namespace xmlsift {

// The scanner accepts every non-ASCII character in a name. `is_xml_name` applies the exact rule.
inline constexpr auto kNameStarts = [] {
  std::array<bool, 256> table{};
  for (int byte = 0; byte < 256; ++byte)
    table[byte] = byte >= 0x80 || byte == '_' || byte == ':' || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
  return table;
}();

inline bool starts_name(char byte) { return kNameStarts[static_cast<uint8_t>(byte)]; }

template <bool kOnlyAscii = false>
[[gnu::always_inline]] inline uint32_t name_bytes_in_block(const char* at) {
  Block block = load(at);
  Block letters = in_range<'a', 'z'>(block | splat<0x20>());
  Block digits_and_punctuation = in_range<'-', ':'>(block) ^ equal<'/'>(block);
  return first_bit(~(bits(letters | equal<'_'>(block) | digits_and_punctuation) | (kOnlyAscii ? 0 : bits(block))));
}

[[gnu::always_inline]] inline const char* skip_name(const char* at) {
  uint32_t size = name_bytes_in_block(at);
  while (size == kBlock) size = name_bytes_in_block(at += kBlock);
  return at + size;
}

// Returns the name at `at`, or an empty view if none starts there.
View name_at(const char* at);

inline size_t find_colon(View name) {
  for (size_t at = 0; at < name.size(); at += kBlock)
    if (uint32_t found = bits(equal<':'>(load_unpadded(name.data() + at))) & lanes(name.size() - at))
      return at + first_bit(found);
  return View::npos;
}

inline View local_part(View name) {
  name.remove_prefix(find_colon(name) + 1);
  return name;
}

inline View prefix_part(View name) {
  size_t colon = find_colon(name);
  return {name.data(), colon == View::npos ? 0 : colon};
}

inline bool declares_namespace(View name) {
  return name[0] == 'x' && name.starts_with("xmlns") && (name.size() == 5 || name[5] == ':');
}

// These check the Name and Nmtoken productions of XML 1.0, fifth edition.
bool is_xml_name(View name);
bool is_xml_name_token(View token);

}  // namespace xmlsift

// Turns source text into the text it stands for: references, line ends, attribute white space.
#pragma once

#include <cstdint>

#include "base/simd.hpp"

namespace xmlsift {

struct Reference {
  enum class Kind {
    bare,       // an ampersand that starts no reference
    character,  // numeric or built in
    invalid,    // numeric, but no character that text can hold
    entity,
  };
  Kind kind;
  const char* end;
  uint32_t code = 0;
  View name;             // empty unless named
  bool is_pair = false;  // two references to the halves of a surrogate pair, which XML does not allow
};

// In decoded text, it stands for the "&" of an entity that was kept as written. No UTF-8 has this byte.
constexpr char kKeptAmpersand = '\xFF';

// `at` is an ampersand, in text that ends with a byte that no reference can hold.
Reference read_reference(const char* at);

enum class Decoding {
  none,
  line_ends,
  text,       // line ends and references
  attribute,  // those, and white space becomes spaces
};

// Writes at most `source.size()` bytes and returns their end. A reference that it cannot resolve stays as
// written. An entity among those starts with kKeptAmpersand, and is named in `undeclared`.
char* decode(View source, Decoding decoding, char* to, View& undeclared);

// Copies text that no decoding would change, which is most. Returns false for other text.
[[gnu::always_inline]] inline bool copy_if_literal(View source, Decoding decoding, char* to) {
  for (size_t at = 0; at < source.size(); at += kBlock) {
    Block block = load(source.data() + at);
    store(to + at, block);
    Block breaks = decoding == Decoding::attribute ? in_range<'\t', '\r'>(block) : equal<'\r'>(block);
    if (uint32_t special = bits(decoding == Decoding::line_ends ? breaks : breaks | equal<'&'>(block)))
      return at + first_bit(special) >= source.size();
  }
  return true;
}

}  // namespace xmlsift

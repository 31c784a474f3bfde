// Decodes source text, by resolving references and normalising line ends and the white space of attributes.
#pragma once

#include <cstdint>

#include "base/simd.hpp"

namespace xmlsift {

struct Reference {
  enum class Kind {
    bare,       // The ampersand starts no reference.
    character,  // The reference is numeric, or names a predefined entity.
    invalid,    // The reference is numeric, but text cannot hold its code point.
    entity,
  };
  Kind kind;
  const char* end;
  uint32_t code = 0;
  View name;             // This is empty for a numeric reference.
  bool is_pair = false;  // Two references made a surrogate pair, which XML does not allow.
};

// In decoded text, this byte stands for the "&" of an unresolved entity reference. It never occurs in UTF-8.
constexpr char kKeptAmpersand = '\xFF';

// `at` must point to an ampersand, in text that ends with a byte that cannot be part of a reference.
Reference read_reference(const char* at);

enum class Decoding {
  none,
  line_ends,
  text,       // Normalises line ends and resolves references.
  attribute,  // Decodes as `text` does, and turns white space into spaces.
};

// Writes at most `source.size()` bytes and returns their end. A reference that cannot be resolved stays as written. If
// it names an entity, its "&" becomes kKeptAmpersand, and `undeclared` receives the name.
char* decode(View source, Decoding decoding, char* to, View& undeclared);

// Copies `source` if decoding would not change it, which is the common case. Otherwise it returns false.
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

// The first stage of reading checks that the input is UTF-8, and that its characters are allowed.
#pragma once

#include <cstdint>

#include "base/buffer.hpp"

namespace xmlsift {

inline bool is_xml_character(uint32_t code) {
  if (code < 0x20) return code == '\t' || code == '\n' || code == '\r';
  return code < 0xD800 || (code >= 0xE000 && code < 0xFFFE) || (code >= 0x10000 && code <= 0x10FFFF);
}

// Returns the first character that is invalid, forbidden or cut short by `end`, or else `end`.
// NUL is always forbidden; `strict` forbids all that XML does. `reference_mode` takes no fast path.
const char* find_bad_character(const char* at, const char* end, bool strict, bool reference_mode);

// Returns the number of ASCII bytes at the start of `text`, stopping at a NUL.
size_t plain_ascii_length(View text);

// Returns whether more input could complete the character at `at`.
bool is_cut_short(const char* at, const char* end);

// Appends `text` with U+FFFD for each invalid byte sequence, as TextDecoder does. Unless `is_last` is set, an
// incomplete character at the end is copied unchanged. Returns the number of characters replaced or skipped.
size_t replace_invalid(View text, bool is_last, bool skips_nul, Buffer<char>& out);

// Records the error for a position that `find_bad_character` returned.
bool reject_character(const char* at, const char* end);

}  // namespace xmlsift

// The first stage: is the input UTF-8, and are its characters allowed?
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

// Of the ASCII at the start of `text`, up to any NUL.
size_t plain_ascii_length(View text);

// Whether more input could complete the character at `at`.
bool is_cut_short(const char* at, const char* end);

// Appends `text` with U+FFFD for each run of bytes that starts no character, as TextDecoder does. Unless it
// `is_last`, an unfinished character at the end stays.
void replace_invalid(View text, bool is_last, Buffer<char>& out);

// Records the error for a place that `find_bad_character` returned.
bool reject_character(const char* at, const char* end);

}  // namespace xmlsift

// Converts between JavaScript's UTF-16 and the engine's UTF-8. Both directions may write up to kPadding bytes past the
// end.
#pragma once

#include "base/view.hpp"

namespace xmlsift {

// Writes at most three bytes per unit. Half of a surrogate pair becomes U+FFFD.
char* utf16_to_utf8(const char16_t* at, const char16_t* end, char* to);

// This points to the first U+FFFD that `utf16_to_utf8` has substituted since the caller set it to null.
extern char* first_replacement;

// `utf16_to_utf8` sets this when it has written a NUL. Its output is valid UTF-8 otherwise, unless it marks halves.
extern bool has_written_nul;

// While this is set, `utf16_to_utf8` writes an invalid byte instead of U+FFFD, which the reader repairs and counts.
extern bool marks_halves;

void swap_bytes(char* at, size_t size);

// `text` must be valid UTF-8. At most one unit is written for each byte.
char16_t* utf8_to_utf16(View text, char16_t* to);

}  // namespace xmlsift

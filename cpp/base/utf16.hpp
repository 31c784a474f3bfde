// Between JavaScript's strings and the engine's UTF-8. Both may write up to kPadding bytes past the end.
#pragma once

#include "base/view.hpp"

namespace xmlsift {

// Writes at most three bytes per unit. Half of a surrogate pair becomes U+FFFD.
char* utf16_to_utf8(const char16_t* at, const char16_t* end, char* to);

// Where that first wrote such a U+FFFD, since this was last cleared.
extern char* first_replacement;

void swap_bytes(char* at, size_t size);

// `text` is valid. Writes at most one unit per byte.
char16_t* utf8_to_utf16(View text, char16_t* to);

}  // namespace xmlsift

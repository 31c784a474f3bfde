#pragma once

#include "base/view.hpp"

namespace xmlsift {

// Writes at most three bytes for each input byte, and may write up to kPadding bytes past the end. In Latin-1, every
// byte is its own code point.
char* windows_1252_to_utf8(View bytes, char* to, bool is_latin1);

}  // namespace xmlsift

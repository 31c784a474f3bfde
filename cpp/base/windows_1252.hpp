#pragma once

#include "base/view.hpp"

namespace xmlsift {

// Writes at most three bytes for each, and may write up to kPadding bytes past the end.
char* windows_1252_to_utf8(View bytes, char* to);

}  // namespace xmlsift

#pragma once

#include "base/view.hpp"

namespace xmlsift {

// Returns the end of the DOCTYPE that `text` starts with, or null if the text ends first. With `may_be_broken`, the end
// is found despite an unclosed quote or a missing "]>".
const char* find_doctype_end(View text, bool may_be_broken);

}  // namespace xmlsift

#pragma once

#include "base/view.hpp"

namespace xmlsift {

// The end of the DOCTYPE that `text` starts with, or null if the text does not reach it. If it `may_be_broken`, a
// quote that is never closed, or a missing "]>", does not hide the end.
const char* find_doctype_end(View text, bool may_be_broken);

}  // namespace xmlsift

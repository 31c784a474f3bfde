// Tells a value that is missing from one that failed, which a field's default must not hide.
#pragma once

#include "xpath/function.hpp"

namespace xmlsift {

// Whether the expression is NaN or blank because of text that is there, rather than for lack of text.
bool fails_on_text(const Call& call);

}  // namespace xmlsift

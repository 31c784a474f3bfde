// Distinguishes a missing value from a failed conversion, which a field's default must not hide.
#pragma once

#include "xpath/function.hpp"

namespace xmlsift {

// Returns whether the expression is NaN or blank because of text that is present, rather than for lack of text.
bool fails_on_text(const Call& call);

}  // namespace xmlsift

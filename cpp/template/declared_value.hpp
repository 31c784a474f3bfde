// These functions write the value of an expression such as xs:decimal(price). The tape gets 1 and the value, or else 0
// and the text that does not fit, which is empty if there is none.
#pragma once

#include "xpath/function.hpp"

namespace xmlsift {

void write_declared(ValueType type, View text);

// Evaluates the argument of the xs: function, and writes its value.
void write_declared(ValueType type, const Call& argument);

}  // namespace xmlsift

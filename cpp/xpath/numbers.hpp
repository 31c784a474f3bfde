#pragma once

#include "base/view.hpp"

namespace xmlsift {

// Parses a decimal with an optional sign, exponent and surrounding white space, correctly rounded. Other text is NaN.
double to_number(View text);

// Formats a number with no exponent. The result is valid until the next call.
View to_text(double value);

// Formats a number as JavaScript does, with an exponent if very large or small. It is valid until the next call.
View to_javascript_text(double value);

// This is XPath's round(): halves go up, and the sign of zero is kept.
double round_half_up(double value);

// Rounds the exact value of the double to `digits` decimal places, with halves going up.
double round_to_digits(double value, double digits);

}  // namespace xmlsift

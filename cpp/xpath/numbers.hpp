#pragma once

#include "base/view.hpp"

namespace xmlsift {

// A decimal with an optional sign and exponent, inside optional white space, rounded exactly. All else is NaN.
double to_number(View text);

// Valid until the next call.
View to_text(double value);

// The same, but as JavaScript writes it: with an exponent when it is very large or small.
View to_javascript_text(double value);

// XPath's round(): halves go up, and the sign of zero is kept.
double round_half_up(double value);

// The same for a number of decimal places, by the exact value.
double round_to_digits(double value, double digits);

}  // namespace xmlsift

// These functions read text as the types of xs:integer(), xs:decimal(), xs:boolean(), xs:date() and xs:dateTime(). The
// text must be trimmed. A result that is text is valid until the next call, or the next request to the host.
#pragma once

#include <optional>

#include "base/view.hpp"

namespace xmlsift {

// An ISO date starts with a day of this size, such as 2024-05-01.
constexpr size_t kDaySize = 10;

// Returns NaN unless the text is digits with an optional sign, and its size is below 2^53.
double read_integer(View text);

// Returns the decimal with no plus sign, no leading zeros, and a digit on each side of any point. It is empty if the
// text is not a decimal.
View read_decimal(View text);

std::optional<bool> read_boolean(View text);

// This is iso-date(). The result is empty if the text is not a date.
View read_date_time(View text);

// Returns only the day of `read_date_time`.
View read_date(View text);

// Returns whether the text is a valid date or time that iso-date() leaves unchanged. It may miss a rare one.
bool is_iso_date(View text);

// Returns whether a number starts with a zero that its value does not need, as 007 does.
bool has_leading_zero(View text);

}  // namespace xmlsift

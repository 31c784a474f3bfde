#include "survey/value_types.hpp"

#include <cmath>

#include "base/text.hpp"
#include "xpath/declared_types.hpp"

namespace xmlsift {
namespace {

// The shortest international telephone numbers have a plus sign and seven digits.
constexpr size_t kMinPhoneSize = 8;

bool is_all_digits(View text) { return std::all_of(text.begin(), text.end(), is_digit); }

}  // namespace

uint32_t with_type_flags(uint32_t flags, View value, size_t first_value_size) {
  bool is_phone = value[0] == '+' && value.size() >= kMinPhoneSize && is_all_digits(value.substr(1));
  if (has_leading_zero(value) || is_phone || read_decimal(value).empty()) flags |= kSurveyFlagHasNonDecimal;
  if (std::isnan(read_integer(value))) flags |= kSurveyFlagHasNonInteger;
  if (!is_all_digits(value) || value.size() != first_value_size) flags |= kSurveyFlagHasNonCode;
  if (!read_boolean(value)) flags |= kSurveyFlagHasNonBoolean;
  // Reading a date may take a call to the host, so it stops at the first value that is none.
  if (flags & kSurveyFlagHasNonDate) return flags;
  View date = read_date_time(value);
  if (date.empty()) return flags | kSurveyFlagHasNonDate;
  return date.size() > kDaySize && date[kDaySize] == 'T' ? flags | kSurveyFlagHasTime : flags;
}

}  // namespace xmlsift

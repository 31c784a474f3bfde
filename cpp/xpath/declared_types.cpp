#include "xpath/declared_types.hpp"

#include <cmath>

#include "base/host.hpp"
#include "base/text.hpp"
#include "xpath/function.hpp"

namespace xmlsift {
namespace {

View without_sign(View text) { return text.substr(text.starts_with('-') || text.starts_with('+')); }

View take_digits(View& text) {
  size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  View digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

bool take(View& text, char wanted) {
  if (!text.starts_with(wanted)) return false;
  text.remove_prefix(1);
  return true;
}

// Takes a number of exactly `width` digits. Returns -1 unless there is one, of at most `max`.
int take_field(View& text, size_t width, int max) {
  View digits = take_digits(text);
  if (digits.size() != width) return -1;
  int value = 0;
  for (char digit : digits) value = value * 10 + (digit - '0');
  return value <= max ? value : -1;
}

bool take_hours_and_minutes(View& text) {
  return take_field(text, 2, 23) >= 0 && take(text, ':') && take_field(text, 2, 59) >= 0;
}

bool is_zero(View digits) {
  return std::all_of(digits.begin(), digits.end(), [](char digit) { return digit == '0'; });
}

}  // namespace

double read_integer(View text) {
  View digits = without_sign(text);
  uint64_t value = 0;
  for (char digit : digits) {
    value = value * 10 + (digit - '0');
    if (!is_digit(digit) || value >= uint64_t{1} << 53) return NAN;
  }
  if (digits.empty()) return NAN;
  return static_cast<double>(text[0] == '-' ? -static_cast<int64_t>(value) : static_cast<int64_t>(value));
}

View read_decimal(View text) {
  View rest = without_sign(text);
  View whole = take_digits(rest);
  bool has_point = take(rest, '.');
  View fraction = take_digits(rest);
  if (!rest.empty() || whole.size() + fraction.size() == 0) return {};
  if (is_digit(text[0]) && (text[0] != '0' || whole.size() == 1) && has_point != fraction.empty()) return text;

  static Buffer<char> decimal;
  decimal.clear();
  while (whole.starts_with('0')) whole.remove_prefix(1);
  if (text[0] == '-' && !(whole.empty() && is_zero(fraction))) decimal.push('-');
  decimal.append(whole.empty() ? View("0") : whole);
  if (!fraction.empty()) decimal.push('.');
  decimal.append(fraction);
  return decimal.view();
}

std::optional<bool> read_boolean(View text) {
  if (text == "true" || text == "1") return true;
  if (text == "false" || text == "0") return false;
  return std::nullopt;
}

bool is_iso_date(View text) {
  // The 29th of February is left to the host, which knows the leap years.
  constexpr uint8_t kDaysIn[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  int month = take_field(text, 4, 9999) >= 0 && take(text, '-') ? take_field(text, 2, 12) : -1;
  if (month < 1 || !take(text, '-') || take_field(text, 2, kDaysIn[month - 1]) < 1) return false;
  if (take(text, 'T')) {
    if (!take_hours_and_minutes(text) || !take(text, ':') || take_field(text, 2, 59) < 0) return false;
    if (take(text, '.') && take_digits(text).empty()) return false;
  }
  if (text.empty() || text == "Z") return true;
  return (take(text, '+') || take(text, '-')) && take_hours_and_minutes(text) && text.empty();
}

View read_date_time(View text) {
  if (text.empty() || (!evaluation.reference_mode && is_iso_date(text))) return text;
  return host::ask(Request::iso_date, {text}).text;
}

View read_date(View text) {
  View date = read_date_time(text);
  return date.empty() ? date : date.substr(0, kDaySize);
}

bool has_leading_zero(View text) {
  View digits = without_sign(text);
  return digits.size() > 1 && digits[0] == '0' && is_digit(digits[1]);
}

}  // namespace xmlsift

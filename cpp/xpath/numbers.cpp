#include "xpath/numbers.hpp"

#include <cmath>
#include <cstdint>

#include "base/host.hpp"
#include "base/text.hpp"
#include "xpath/function.hpp"

namespace xmlsift {
namespace {

// This many decimal digits always fit in 64 bits.
constexpr int kMaxDigits = 19;

// A double holds these powers of ten exactly.
constexpr double kPowers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                              1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

// The quotient has at least 63 bits, and its lowest bit records any remainder, so converting it rounds only once.
double divide_exactly(uint64_t dividend, uint64_t divisor) {
  int dividend_shift = __builtin_clzll(dividend);
  int divisor_shift = __builtin_clzll(divisor);
  __uint128_t scaled = static_cast<__uint128_t>(dividend << dividend_shift) << 63;
  divisor <<= divisor_shift;
  auto quotient = static_cast<uint64_t>(scaled / divisor);
  bool inexact = quotient * divisor != static_cast<uint64_t>(scaled);
  return std::ldexp(static_cast<double>(quotient | inexact), divisor_shift - dividend_shift - 63);
}

// Returns `digits` times ten to the `exponent`, or NaN if only the host's general algorithm would round it correctly.
double scale(uint64_t digits, int exponent) {
  auto value = static_cast<double>(digits);
  if (exponent == 0) return value;
  if (digits <= uint64_t{1} << 53 && std::abs(exponent) <= 22)
    return exponent < 0 ? value / kPowers[-exponent] : value * kPowers[exponent];
  if (exponent < 0 && exponent >= -kMaxDigits) return divide_exactly(digits, static_cast<uint64_t>(kPowers[-exponent]));
  return NAN;
}

[[gnu::noinline]] double not_a_number(View text) {
  note_conversion_failure(conversion_failures.number, text);
  return NAN;
}

bool read_sign(const char*& at, const char* end) { return at < end && (*at == '-' || *at == '+') && *at++ == '-'; }

ptrdiff_t read_digits(const char*& at, const char* end, uint64_t& value) {
  const char* start = at;
  for (; at < end && is_digit(*at); ++at) value = value * 10 + (*at - '0');
  return at - start;
}

// Formats a value that needs at most fifteen digits and no exponent, and returns an empty view for any other. No second
// decimal that short parses to the same double, so the digits are those that JavaScript gives.
View short_decimal(double value) {
  double size = std::fabs(value);
  if (evaluation.reference_mode || !(size == 0 || size >= 1e-6)) return {};
  int places = 0;
  double scaled = std::rint(size);
  while (scaled < 1e15 && scaled / kPowers[places] != size) scaled = std::rint(size * kPowers[++places]);
  if (scaled >= 1e15) return {};

  static char buffer[32];
  char* at = std::end(buffer);
  for (auto rest = static_cast<uint64_t>(scaled); rest > 0 || places >= 0; rest /= 10) {
    *--at = static_cast<char>('0' + rest % 10);
    if (--places == 0) *--at = '.';
  }
  if (value < 0) *--at = '-';
  return {at, std::end(buffer)};
}

}  // namespace

double to_number(View text) {
  text = trim(text);
  const char* at = text.data();
  const char* end = text.end();
  bool negative = read_sign(at, end);
  uint64_t digits = 0;
  ptrdiff_t whole = read_digits(at, end, digits);
  ptrdiff_t fraction = at < end && *at == '.' ? read_digits(++at, end, digits) : 0;
  if (whole + fraction == 0) return not_a_number(text);

  uint64_t exponent = 0;
  ptrdiff_t exponent_digits = 0;
  bool shrinks = false;
  if (at < end && to_lower(*at) == 'e') {
    shrinks = read_sign(++at, end);
    exponent_digits = read_digits(at, end, exponent);
    if (exponent_digits == 0) return not_a_number(text);
  }
  if (at != end) return not_a_number(text);

  if (!evaluation.reference_mode && whole + fraction <= kMaxDigits && exponent_digits <= 3) {
    double value = scale(digits, (shrinks ? -1 : 1) * static_cast<int>(exponent) - static_cast<int>(fraction));
    if (!std::isnan(value)) return negative ? -value : value;
  }
  return host::parse_number(text);
}

View to_text(double value) {
  View text = short_decimal(value);
  return text.empty() ? host::format_number(value) : text;
}

View to_javascript_text(double value) {
  View text = short_decimal(value);
  return text.empty() ? host::print_number(value) : text;
}

double round_to_digits(double value, double digits) {
  digits = std::trunc(digits);
  if (std::isnan(digits)) return NAN;
  if (!std::isfinite(value) || value == 0) return value;
  if (!evaluation.reference_mode && digits >= 0 && digits <= 22) {
    double power = kPowers[static_cast<int>(digits)];
    double scaled = value * power;
    // The rounding error of the product can change the result only if the product ends in exactly one half.
    if (std::fabs(scaled) < 1e15 && scaled - std::floor(scaled) != 0.5) return round_half_up(scaled) / power;
  }
  std::string number(to_javascript_text(value));
  std::string places(to_text(std::clamp(digits, -400.0, 1100.0)));
  return std::copysign(to_number(std::string(host::ask(Request::round, {number, places}).text)), value);
}

double round_half_up(double value) {
  double below = std::floor(value);
  return std::copysign(value - below >= 0.5 ? below + 1 : below, value);
}

}  // namespace xmlsift

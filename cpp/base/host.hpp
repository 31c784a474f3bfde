// The engine calls these functions of its host, which is JavaScript in production and cpp/fuzz/host.cpp in the native
// build.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "base/contract.hpp"
#include "base/view.hpp"

namespace xmlsift::host {

struct Answer {
  View text;  // This is valid until the next request. For a refusal, it is the reason.
  bool refused;
};

// Sends a request that has no function of its own in this file.
Answer ask(Request request, std::initializer_list<View> arguments);

// `text` must be a decimal number.
double parse_number(View text);

// Returns the fewest digits that parse back to `value`, with no exponent.
View format_number(double value);

// Returns the digits of `format_number`, with an exponent where JavaScript would write one.
View print_number(double value);

bool loses_digits(View decimal);

EncodingMatch match_encoding(View label);

bool input_has_bom();

// These make the host throw, which ends the running call.
[[noreturn]] void out_of_memory();
[[noreturn]] void result_too_long();

// V8 cannot make a string with more characters than this.
constexpr size_t kMaxStringLength = 1 << 29;

}  // namespace xmlsift::host

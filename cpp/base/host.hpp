// What the engine asks of its host: JavaScript in production, cpp/fuzz/host.cpp in the native build.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "base/contract.hpp"
#include "base/view.hpp"

namespace xmlsift::host {

struct Answer {
  View text;  // valid until the next request; the reason when refused
  bool refused;
};

// For the requests that have no function below.
Answer ask(Request request, std::initializer_list<View> arguments);

// `text` is known to be a decimal number.
double parse_number(View text);

// The fewest digits that read back the same, with no exponent.
View format_number(double value);

// The same digits, with an exponent where JavaScript has one.
View print_number(double value);

bool loses_digits(View decimal);

Verdict judge_encoding(View label);

bool input_has_bom();

// These end the call.
[[noreturn]] void out_of_memory();
[[noreturn]] void result_too_long();

// The longest string of V8, in characters.
constexpr size_t kMaxStringLength = 1 << 29;

}  // namespace xmlsift::host

// What the engine asks of its host: JavaScript in production, cpp/fuzz/host.cpp in the native build.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "base/view.hpp"

namespace xmlsift::host {

// Mirrored in src/engine/text-requests.ts and host.ts.
enum class Request : uint32_t {
  lower_case,
  upper_case,
  title_case,
  camel_case,
  snake_case,
  matches,  // text, pattern, flags; answers a non-empty text for a match
  replace,  // text, pattern, flags, replacement
  // These three are asked through the functions below.
  parse_number,
  format_number,
  out_of_memory,
};

struct Answer {
  View text;  // valid until the next request; the reason when refused
  bool refused;
};

Answer ask(Request request, std::initializer_list<View> arguments);

// `text` is known to be a decimal number.
double parse_number(View text);

// The fewest digits that read back the same, with no exponent.
View format_number(double value);

[[noreturn]] void out_of_memory();

}  // namespace xmlsift::host

// This is the host for the native build. It has no Unicode tables or regular expressions, since it only has to give the
// fast paths and the reference implementation the same answers.
#include "base/host.hpp"

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <string>

#include "xpath/declared_types.hpp"
#include "xpath/strings.hpp"

// Allocations are padded, since `load_unpadded` reads past a string, which may lie at the end of a mapped page.
void* operator new(size_t size) { return std::malloc(size + xmlsift::kBlock); }
void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept { return operator new(size); }
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, size_t /*size*/) noexcept { std::free(block); }

namespace xmlsift::host {
namespace {

Buffer<char> answer;

}  // namespace

Answer ask(Request request, std::initializer_list<View> arguments) {
  View text = arguments.begin()[0];
  answer.clear();
  if (request == Request::iso_date) return {is_iso_date(text) ? text : View(), false};
  if (request == Request::round) return {"0", false};
  if (request == Request::tokenize) {
    answer.append(text);
    answer.push('\0');
    return {answer.view(), false};
  }
  if (request != Request::matches && request != Request::replace) {
    // Splitting words at other bytes would cut characters apart.
    change_ascii_case(is_ascii(text) ? request : Request::lower_case, text, answer);
    return {answer.view(), false};
  }
  View pattern = arguments.begin()[1];
  if (pattern == "(") return {"bad pattern", true};
  if (text.find(pattern) != View::npos) answer.append(text);
  return {answer.view(), false};
}

double parse_number(View text) { return std::strtod(std::string(text).c_str(), nullptr); }

View format_number(double value) {
  static char text[400];
  if (std::isnan(value)) return "NaN";
  std::snprintf(text, sizeof text, value == std::trunc(value) ? "%.0f" : "%.17g", value + 0.0);
  return text;
}

View print_number(double value) { return format_number(value); }

bool loses_digits(View decimal) { return decimal.size() > 17; }

EncodingMatch match_encoding(View label) { return label == "UTF-8" ? EncodingMatch::agrees : EncodingMatch::differs; }

bool input_has_bom() { return false; }

void out_of_memory() { std::abort(); }
void result_too_long() { std::abort(); }

}  // namespace xmlsift::host

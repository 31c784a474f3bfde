// Reads the instructions of a program. Each is a letter and two NUL-terminated fields.
#pragma once

#include <algorithm>

#include "base/simd.hpp"

namespace xmlsift {

template <class Letter>
class Instructions {
 public:
  // `program` must be followed by a NUL.
  explicit Instructions(View program) : at_(program.begin()), end_(program.end()) {}

  // Reads an instruction into `first` and `second`, and returns its letter, or 0 at the end.
  Letter next() {
    if (at_ == end_) return {};
    auto letter = static_cast<Letter>(*at_++);
    first = next_field();
    second = next_field();
    return letter;
  }

  View first, second;

 private:
  View next_field() {
    View field = view_of(at_);
    at_ = std::min(field.end() + 1, end_);
    return field;
  }

  const char* at_;
  const char* end_;
};

inline size_t whole_number(View digits) {
  size_t number = 0;
  for (char digit : digits) number = number * 10 + (digit & 15);
  return number;
}

}  // namespace xmlsift

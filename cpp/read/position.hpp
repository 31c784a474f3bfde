#pragma once

#include "base/view.hpp"

namespace xmlsift {

// This is a line and column in the input, counted in characters from 1. CR, LF and CRLF each end a line.
struct Position {
  double line = 1;
  double column = 1;
  bool after_carriage_return = false;

  void advance(View text);
};

}  // namespace xmlsift

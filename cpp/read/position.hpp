#pragma once

#include "base/view.hpp"

namespace xmlsift {

// A place in the input, from 1, in characters. CR, LF and CRLF each end a line.
struct Position {
  double line = 1;
  double column = 1;
  bool after_carriage_return = false;

  void advance(View text);
};

}  // namespace xmlsift

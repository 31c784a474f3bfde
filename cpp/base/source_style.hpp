// Records the line end and byte order mark of an input, so that `lineEnd: 'keep'` can reproduce them.
#pragma once

#include <algorithm>
#include <utility>

#include "base/simd.hpp"

namespace xmlsift {

struct SourceStyle {
  // Call this with each piece of the input, in order.
  void observe(View piece) {
    if (piece.empty()) return;
    if (std::exchange(ends_in_return, false) && piece[0] == '\n') line_end = "\r\n";
    if (!line_end.empty()) return;
    const char* feed = find_byte(piece.begin(), piece.end(), '\n');
    const char* first = std::min(feed, find_byte(piece.begin(), feed, '\r'));
    if (first >= piece.end()) return;
    ends_in_return = first != feed && first + 1 == piece.end();
    line_end = first == feed ? View("\n") : first + 1 == feed && !ends_in_return ? View("\r\n") : View("\r");
  }

  View line_end;  // This is the input's first line end, or empty.
  bool has_bom = false;
  bool ends_in_return = false;
};

}  // namespace xmlsift

// The part of the input that is in memory. What has been scanned is let go, so the engine never holds a
// large document whole; this keeps what an error message needs of it.
#pragma once

#include "base/buffer.hpp"
#include "read/position.hpp"
#include "scan/rare_tokens.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

class Window {
 public:
  // With `keeps_tags`, it keeps the whole start tag of each open element, and not only its name.
  void reset(bool keeps_tags);

  char* reserve(size_t size) { return bytes_.reserve(size); }
  void commit(size_t size) { bytes_.commit(bytes_.reserve(size) + size); }
  void truncate(const char* end) { bytes_.truncate(end - begin()); }
  char* begin() const { return bytes_.begin(); }
  char* end() const { return bytes_.end(); }

  // In the whole input; NaN for a place that is not in the window.
  double offset_of(const char* at) const;

  bool contains(const char* at) const { return at >= begin() && at <= end(); }
  Position position_of(const char* at) const;

  // Lets go of everything before `until`.
  void discard(const char* until, OpenElements& open);

  // The window starts with an unfinished section that nobody wants: lets go of its content before `until`.
  void shorten(const Section& section, const char* until);

  // These tell of the open elements, from 1, after a `discard`. A tag has no angle brackets.
  View tag_at(size_t depth) const;
  double& line_at(size_t depth) { return pinned_[depth - 1].line; }

  // Of the end of the window.
  Position end_position() const { return position_of(end()); }

  // Says that the one character in the window ends at this place.
  void move_to(double offset, double line, double column);

  // Gives the recorded error its line and column.
  void locate_error(const OpenElements& open) const;

 private:
  // An open element whose start tag has left the window.
  struct Pinned {
    size_t end;
    double line;
  };

  void drop(const char* until, size_t room);

  Buffer<char> bytes_;
  double offset_ = 0;
  Position start_;
  Position first_token_;  // differs from `start_` only when that token was shortened
  Buffer<Pinned> pinned_;
  Buffer<char> pinned_tags_;
  bool keeps_tags_ = false;
};

}  // namespace xmlsift

// The window is the part of the input that is in memory. Scanned input is discarded, so the engine never holds a large
// document whole. The window keeps the names and line numbers that an error message needs.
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

  void keep_only_names() { keeps_tags_ = false; }

  char* reserve(size_t size) { return bytes_.reserve(size); }
  void commit(size_t size) { bytes_.commit(bytes_.reserve(size) + size); }
  void truncate(const char* end) { bytes_.truncate(end - begin()); }
  char* begin() const { return bytes_.begin(); }
  char* end() const { return bytes_.end(); }

  // Returns the offset of `at` in the whole input, or NaN if `at` is not in the window.
  double offset_of(const char* at) const;

  bool contains(const char* at) const { return at >= begin() && at <= end(); }
  Position position_of(const char* at) const;

  // Discards everything before `until`.
  void discard(const char* until, OpenElements& open);

  // Discards the content before `until` of the unfinished section at the start of the window, but keeps its opener.
  void shorten(const Section& section, const char* until);

  // These return an open element's start tag, without angle brackets, and its line. They are valid after a `discard`.
  // The root's `depth` is 1.
  View tag_at(size_t depth) const;
  double& line_at(size_t depth) { return pinned_[depth - 1].line; }

  Position end_position() const { return position_of(end()); }

  // Sets the position when a stream resumes. The window holds one character, which ends at the given position.
  void move_to(double offset, double line, double column);

  // Gives the recorded error its line and column.
  void locate_error(const OpenElements& open) const;

 private:
  // This describes an open element whose start tag has left the window.
  struct Pinned {
    size_t end;
    double line;
  };

  void drop(const char* until, size_t room);

  Buffer<char> bytes_;
  double offset_ = 0;
  Position start_;
  Position first_token_;  // This differs from `start_` only after `shorten`.
  Buffer<Pinned> pinned_;
  Buffer<char> pinned_tags_;
  bool keeps_tags_ = false;
};

}  // namespace xmlsift

// Prints toJson's tape as JSON.stringify would print the result, in parts, with no JavaScript object in between.
#pragma once

#include "base/buffer.hpp"
#include "json/json_values.hpp"

namespace xmlsift {

class JsonPrinter {
 public:
  // The tape must not change until the last part is taken. If `file` is not null, it becomes the first member.
  void begin(bool is_ordered, size_t indent, const View* file);

  // Returns the next part of the text, or an empty view at the end. It is valid until the next call.
  View next_part();

 private:
  char* new_line(size_t room);

  JsonValues values_;
  size_t indent_ = 0;
  uint32_t next_ = 0;      // This is the next value to print, or 0 at the end of an object or list.
  Buffer<uint32_t> open_;  // These objects and lists enclose `next_`.
  Buffer<char> part_;
  Buffer<char> utf8_;
};

}  // namespace xmlsift

// Prints toJson's tape as JSON.stringify would print the result, in parts, with no JavaScript object in between.
#pragma once

#include "base/buffer.hpp"
#include "json/json_values.hpp"

namespace xmlsift {

class JsonPrinter {
 public:
  // The tape has to stay as it is until the last part. With `file`, that is the first key.
  void begin(bool is_ordered, size_t indent, const View* file);

  // Valid until the next call, and empty at the end.
  View next_part();

 private:
  char* new_line(size_t room);

  JsonValues values_;
  size_t indent_ = 0;
  uint32_t next_ = 0;      // the value to print, or none at the end of an object or list
  Buffer<uint32_t> open_;  // the objects and lists around it
  Buffer<char> part_;
  Buffer<char> utf8_;
};

}  // namespace xmlsift

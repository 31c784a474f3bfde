#include "json/json_printer.hpp"

#include "text/json_text.hpp"

namespace xmlsift {
namespace {

using enum JsonValue::Kind;

constexpr size_t kPartSize = 1 << 18;

}  // namespace

void JsonPrinter::begin(bool is_ordered, size_t indent, const View* file) {
  indent_ = indent;
  open_.clear();
  next_ = values_.read(is_ordered, file);
}

// Starts an indented line, and returns the end of the indentation, with space for `room` more bytes.
[[gnu::always_inline]] inline char* JsonPrinter::new_line(size_t room) {
  size_t margin = open_.size() * indent_;
  char* to = part_.reserve(margin + room + 1);
  *to = '\n';
  to += indent_ > 0;
  for (size_t at = 0; at < margin; at += kBlock) store(to + at, splat<' '>());
  return to + margin;
}

View JsonPrinter::next_part() {
  part_.clear();
  while ((next_ || !open_.empty()) && part_.size() < kPartSize) {
    uint32_t index = next_ ? next_ : open_.pop();
    const JsonValue& value = values_[index];
    if (!next_) {
      char* to = new_line(1);
      *to = value.kind == object ? '}' : ']';
      part_.commit(to + 1);
    } else {
      // An XML name contains nothing that JSON has to escape.
      View key = values_.key(value);
      char* to = open_.empty() ? part_.reserve(0) : new_line(key.size() + 4);
      if (!key.empty()) {
        *to = '"';
        to = copy_bytes(key, to + 1);
        to = copy_bytes(View("\": ", 2 + (indent_ > 0)), to);
      }
      part_.commit(to);
      if (value.kind == ascii || value.kind == wide) {
        write_json_string(values_.text(value, utf8_), part_);
      } else if (!value.start) {
        part_.add(value.kind == object ? View("{}") : View("[]"));
      } else {
        part_.push(value.kind == object ? '{' : '[');
        open_.push(index);
        next_ = value.start;
        continue;
      }
    }
    next_ = value.next;
    if (next_) part_.push(',');
    if (open_.empty()) part_.push('\n');
  }
  return part_.view();
}

}  // namespace xmlsift

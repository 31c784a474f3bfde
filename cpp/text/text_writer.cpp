#include "text/text_writer.hpp"

#include "base/text.hpp"
#include "text/json_text.hpp"

namespace xmlsift {

void TextWriter::begin(View program) {
  program_.clear();
  program_.append(program);
  *program_.reserve(0) = 0;
  Instructions<TextPart> in(program_.view());
  is_csv_ = in.next() == TextPart::csv;
  before_ = in.first;
  after_ = in.second;
  record_ = {};
  read_part(in, record_);
  size_t colon = find_text(after_, ":");
  if (is_csv_) csv_.begin(before_, whole_number(after_.substr(0, colon)), after_.substr(colon + 1), record_);
}

uint32_t TextWriter::write() {
  text.clear();
  csv_.guarded = 0;
  records_.begin();
  uint32_t written = 0;
  for (; written < tape.records; ++written) {
    TapeCursor start = records_.at;
    const Value* record = records_.read(record_);
    if (!record) break;
    if (is_csv_) {
      if (csv_.write(record_, *record, text)) continue;
      records_.at = start;
      break;
    } else {
      text.add(before_);
      write_json_text(*record, text);
      text.add(after_);
    }
  }
  return written;
}

}  // namespace xmlsift

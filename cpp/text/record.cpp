#include "text/record.hpp"

#include <cmath>

#include "base/utf16.hpp"

namespace xmlsift {
namespace {

using Kind = Value::Kind;

constexpr int kMaxTreeDepth = 256;

bool is_empty(const Value& value) {
  if (value.kind == Kind::string) return value.text.empty() && !value.is_bad;
  if (value.kind == Kind::number) return std::isnan(value.number) && !value.is_bad;
  return value.kind == Kind::null || ((value.kind == Kind::list || value.kind == Kind::tree) && value.size == 1);
}

}  // namespace

void RecordReader::begin() {
  at = {tape.words.begin(), tape.numbers.begin(), tape.ascii.begin(), tape.wide.begin()};
  // All the space is reserved at once, so that no view into it is invalidated.
  utf8_.clear();
  utf8_.reserve(3 * tape.wide.size());
}

const Value* RecordReader::read(const Part& record) {
  TapeCursor start = at;
  values_.clear();
  if (read(record, 0)) return values_.begin();
  at = start;
  return nullptr;
}

[[gnu::always_inline]] inline Value& RecordReader::add(Kind kind) {
  Value* value = values_.reserve(0);
  values_.commit(value + 1);
  value->kind = kind;
  value->is_bad = false;
  value->size = 1;
  return *value;
}

[[gnu::always_inline]] inline View RecordReader::read_text() {
  uint32_t word = *at.word++;
  size_t length = word >> kTextWordLengthShift;
  if (!(word & kTextWordIsWide)) return {std::exchange(at.ascii, at.ascii + length), length};
  char* start = utf8_.end();
  utf8_.commit(utf16_to_utf8(at.wide, at.wide + length, start));
  at.wide += length;
  return {start, utf8_.end()};
}

bool RecordReader::read(const Part& part, int depth) {
  switch (part.kind) {
    case TextPart::string:
      add(Kind::string).text = read_text();
      return true;
    case TextPart::checked_string:
      add(Kind::string).is_bad = *at.word++;
      values_.back().text = read_text();
      return true;
    case TextPart::number:
    case TextPart::checked_number:
      add(Kind::number).number = *at.number++;
      values_.back().is_bad = part.kind == TextPart::checked_number && *at.word++;
      return true;
    case TextPart::boolean:
      add(Kind::boolean).number = *at.word++;
      return true;
    case TextPart::given_string:
      add(Kind::string).text = part.text;
      return true;
    case TextPart::given_number:
    case TextPart::given_boolean:
      add(part.kind == TextPart::given_number ? Kind::number : Kind::boolean).number = part.number;
      return true;
    case TextPart::object: {
      size_t start = values_.size();
      add(Kind::object).part = &part;
      for (const Part& child : part.children) {
        if (child.kind == TextPart::string) {
          add(Kind::string).text = read_text();
        } else if (!read(child, depth)) {
          return false;
        }
      }
      values_[start].size = values_.size() - start;
      return true;
    }
    case TextPart::list:
      return read_items(part, Kind::list, depth);
    case TextPart::keyed:
      return read_items(part, Kind::keyed, depth);
    case TextPart::tree:
      return depth < kMaxTreeDepth && read_items(part, Kind::tree, depth + 1);
    case TextPart::field:
      return read_field(part, depth);
    case TextPart::declared:
      if (*at.word++) return read(part.children[0], depth);
      add(Kind::null);
      return read_text().empty();
    case TextPart::first:
      if (*at.word++) return read(part.children[0], depth);
      [[fallthrough]];
    default:
      add(part.kind == TextPart::given_empty ? Kind::list : Kind::null);
      return true;
  }
}

[[gnu::noinline]] bool RecordReader::read_items(const Part& part, Kind kind, int depth) {
  size_t start = values_.size();
  add(kind);
  for (uint32_t left = *at.word++; left > 0; --left) {
    if (kind == Kind::keyed) add(Kind::string).text = read_text();
    if (!read(part.children[0], depth) || (kind == Kind::tree && !read(part, depth))) return false;
  }
  values_[start].size = values_.size() - start;
  return true;
}

[[gnu::noinline]] bool RecordReader::read_field(const Part& part, int depth) {
  size_t start = values_.size();
  if (!read(part.children[0], depth)) return false;
  if (part.is_required) return !is_empty(values_[start]) && !values_[start].is_bad;
  if (part.children.size() == 1 || !is_empty(values_[start])) return true;
  values_.truncate(start);
  return read(part.children[1], depth);
}

}  // namespace xmlsift

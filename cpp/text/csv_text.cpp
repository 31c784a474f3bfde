#include "text/csv_text.hpp"

#include <cmath>

#include "base/text.hpp"
#include "text/json_text.hpp"
#include "xpath/declared_types.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

using Kind = Value::Kind;

size_t count_columns(const Part& part) {
  size_t count = part.column != Part::kNoColumn;
  for (const Part& child : part.children) count += count_columns(child);
  return count;
}

[[gnu::noinline]] bool is_plain_number(View text) {
  return trim(text).size() == text.size() && !std::isnan(to_number(text));
}

[[gnu::noinline]] void write_quoted(View text, bool is_guarded, Buffer<char>& out) {
  out.add(is_guarded ? View("\"'") : View("\""));
  for (size_t quote = 0; (quote = find_text(text, "\"")) != View::npos; text.remove_prefix(quote + 1)) {
    out.add(text.substr(0, quote + 1));
    out.push('"');
  }
  out.add(text);
  out.push('"');
}

bool is_missing(const Value* value) {
  return !value || value->kind == Kind::null || (value->kind == Kind::number && std::isnan(value->number));
}

bool is_empty_text(const Value* value) { return value->kind == Kind::string && value->text.empty(); }

bool is_huge(const Value* value) { return value && value->kind == Kind::number && std::fabs(value->number) >= 0x1p53; }

// This must agree with `withOffset` in src/postgres/timestamps.ts.
void write_timestamp(View date, Buffer<char>& out) {
  View rest = date.substr(kDaySize);
  out.add(date.substr(0, kDaySize));
  if (!rest.starts_with('T')) out.add("T00:00:00");
  out.add(rest);
  if (std::none_of(rest.begin(), rest.end(), [](char each) { return each == 'Z' || each == '+' || each == '-'; }))
    out.push('Z');
}

void write_for_copy(const Value* value, ColumnRule rule, Buffer<char>& out) {
  if (is_missing(value) || value->is_container() || (rule == ColumnRule::null && is_empty_text(value)))
    return out.add("\\N");
  if (rule == ColumnRule::timestamp) return write_timestamp(value->text, out);
  if (value->kind == Kind::number) return out.add(to_javascript_text(value->number));
  if (value->kind == Kind::boolean) return write_json_text(*value, out);
  char* to = out.reserve(2 * value->text.size());
  for (char each : value->text) {
    bool is_special = each == '\\' || each == '\t' || each == '\n' || each == '\r';
    if (is_special) *to++ = '\\';
    *to++ = !is_special ? each : each == '\t' ? 't' : each == '\n' ? 'n' : each == '\r' ? 'r' : each;
  }
  out.commit(to);
}

}  // namespace

void CsvText::begin(View delimiter, uint32_t flags, View rules, const Part& record) {
  rules_ = rules;
  delimiter_ = delimiter;
  flags_ = flags;
  cells_.clear();
  for (size_t left = count_columns(record); left > 0; --left) cells_.push(nullptr);
}

[[gnu::always_inline]] inline bool CsvText::is_formula(const Value* value) const {
  if (!(flags_ & kCsvFlagEscapesFormulas) || value->kind != Kind::string || value->text.empty()) return false;
  char first = value->text[0];
  return first <= '@' && (first == '=' || first == '@' || first == '\t' || first == '\r' ||
                          ((first == '+' || first == '-') && !is_plain_number(value->text)));
}

[[gnu::always_inline]] inline bool CsvText::needs_quotes(View text) const {
  for (size_t at = 0; at < text.size(); at += kBlock) {
    Block block = load_unpadded(text.data() + at);
    Block special = equal<'"'>(block) | equal<'\n'>(block) | equal<'\r'>(block);
    if (delimiter_.size() == 1) special |= equal(block, delimiter_[0]);
    if (bits(special) & lanes(text.size() - at)) return true;
  }
  // PostgreSQL reads a line of just \. as the end of the data, so that value is quoted.
  return (delimiter_.size() > 1 && find_text(text, delimiter_) != View::npos) ||
         (text.size() == 2 && same(text, "\\."));
}

[[gnu::always_inline]] inline void CsvText::write_cell(const Value* value, Buffer<char>& out) {
  if (!value || value->kind == Kind::null) return;
  View text;
  bool is_string = value->kind == Kind::string;
  if (is_string) {
    text = value->text;
  } else if (value->kind == Kind::number) {
    if (std::isnan(value->number)) return;
    text = to_javascript_text(value->number);
  } else {
    if (value->is_container() && !(flags_ & kCsvFlagListsAsJson)) return;
    json_.clear();
    write_json_text(*value, json_);
    text = json_.view();
    is_string = value->is_container();
  }
  bool is_guarded = is_formula(value);
  bool is_alone = text.empty() && cells_.size() == 1 && rules_.empty();
  if ((is_string && flags_ & kCsvFlagQuotesStrings) || is_alone || needs_quotes(text) ||
      (is_guarded && delimiter_[0] == '\''))
    return write_quoted(text, is_guarded, out);
  if (is_guarded) out.push('\'');
  out.add(text);
}

[[gnu::always_inline]] inline void CsvText::set_cell(const Part& part, const Value* value) {
  cells_[part.column] = value;
  guarded += value && is_formula(value);
}

void CsvText::fill(const Part& part, const Value* value, Nested& nested) {
  if (part.column != Part::kNoColumn) {
    set_cell(part, value);
  } else if (part.kind == TextPart::list) {
    nested = {&part, value};
  } else if (part.kind == TextPart::object) {
    const Value* member = value && value->kind == Kind::object ? value + 1 : nullptr;
    for (const Part& child : part.children) {
      child.column != Part::kNoColumn ? set_cell(child, member) : fill(child, member, nested);
      if (member) member = member->next();
    }
  } else {
    fill(part.children[0], value, nested);
  }
}

// Handles a record without lists. src/writers/tables/table-rows.ts is the reference implementation.
[[gnu::noinline]] bool CsvText::write_table_row(const Part& part, const Value& record, Buffer<char>& out) {
  uint32_t guarded_before = guarded;
  Nested none;
  fill(part, &record, none);
  bool is_plain = true;
  for (size_t column = 0; column < cells_.size(); ++column) {
    const Value* cell = cells_[column];
    if (static_cast<ColumnRule>(rules_[column]) == ColumnRule::key)
      is_plain &= !is_missing(cell) && !cell->is_container() && !is_empty_text(cell);
    is_plain &= !is_huge(cell);
  }
  if (!is_plain || !(flags_ & kCsvFlagIsForCopy)) {
    guarded = guarded_before;
    if (is_plain) write_rows(part, &record, out);
    return is_plain;
  }
  for (size_t column = 0; column < cells_.size(); ++column) {
    write_for_copy(cells_[column], static_cast<ColumnRule>(rules_[column]), out);
    out.push(column + 1 < cells_.size() ? '\t' : '\n');
  }
  return true;
}

void CsvText::write_rows(const Part& part, const Value* value, Buffer<char>& out) {
  Nested nested;
  fill(part, value, nested);
  if (!nested.list) {
    for (const Value*& cell : cells_) {
      if (&cell != cells_.begin()) delimiter_.size() == 1 ? out.push(delimiter_[0]) : out.add(delimiter_);
      write_cell(cell, out);
    }
    return out.push('\n');
  }
  const Part& item = nested.list->children[0];
  const Value* list = nested.value;
  if (!list || list->kind != Kind::list) return write_rows(item, list, out);
  if (list->size == 1) return write_rows(item, nullptr, out);
  for (const Value* inner = list + 1; inner != list->next(); inner = inner->next()) write_rows(item, inner, out);
}

}  // namespace xmlsift

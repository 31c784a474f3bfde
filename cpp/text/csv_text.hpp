// Writes records as CSV. src/writers/csv.ts is the reference implementation.
#pragma once

#include "text/record.hpp"

namespace xmlsift {

class CsvText {
 public:
  // `rules` has a `ColumnRule` for each column, or is empty.
  void begin(View delimiter, uint32_t flags, View rules, const Part& record);

  // Appends the rows of one record. Returns false, and appends nothing, for a table row that JavaScript has to check:
  // its key is empty, or a number is infinite or may have lost digits.
  bool write(const Part& part, const Value& record, Buffer<char>& out) {
    if (!rules_.empty()) return write_table_row(part, record, out);
    write_rows(part, &record, out);
    return true;
  }

  uint32_t guarded = 0;  // This counts the cells that were escaped so that they cannot run as formulas.

 private:
  // Each level of a record has at most one list. `value` is null if the list is absent.
  struct Nested {
    const Part* list = nullptr;
    const Value* value = nullptr;
  };

  void write_rows(const Part& part, const Value* value, Buffer<char>& out);
  bool write_table_row(const Part& part, const Value& record, Buffer<char>& out);
  void fill(const Part& part, const Value* value, Nested& nested);
  void set_cell(const Part& part, const Value* value);
  void write_cell(const Value* value, Buffer<char>& out);
  bool needs_quotes(View text) const;
  bool is_formula(const Value* value) const;

  View delimiter_;
  View rules_;
  uint32_t flags_ = 0;
  Buffer<const Value*> cells_;
  Buffer<char> json_;
};

}  // namespace xmlsift

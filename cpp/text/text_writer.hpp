// Turns the records on the tape into CSV or JSON, so that no JavaScript object is built only to be printed.
#pragma once

#include "text/csv_text.hpp"

namespace xmlsift {

class TextWriter {
 public:
  // `program` is described in src/writers/text-program.ts.
  void begin(View program);

  // Writes the tape's records, up to the first that needs JavaScript. Returns their number, and leaves `rest` after
  // them.
  uint32_t write();
  const TapeCursor& rest() const { return records_.at; }
  uint32_t guarded() const { return csv_.guarded; }

  Buffer<char> text;

 private:
  Buffer<char> program_;
  bool is_csv_ = false;
  View before_, after_;  // These are written around each JSON record.
  Part record_;
  RecordReader records_;
  CsvText csv_;
};

}  // namespace xmlsift

// Reads one record from the tape, with the values that src/template/build.ts would build.
#pragma once

#include "base/buffer.hpp"
#include "output/tape.hpp"
#include "text/parts.hpp"

namespace xmlsift {

// A container is followed by its contents. `keyed` holds alternating keys and values. `tree` holds objects, each
// followed by the tree of its children.
struct Value {
  enum class Kind : uint8_t { null, string, number, boolean, object, list, keyed, tree };

  const Value* next() const { return this + size; }
  bool is_container() const { return kind >= Kind::object; }

  Kind kind;
  bool is_bad;    // The value is NaN or empty because its text is not a number or date, not because it is missing.
  uint32_t size;  // This counts the value and all its descendants.
  union {
    View text;
    double number;
    const Part* part;  // This is the shape of an object.
  };
};

struct TapeCursor {
  const uint32_t* word;
  const double* number;
  const char* ascii;
  const char16_t* wide;
};

class RecordReader {
 public:
  void begin();

  // Reads the next record and moves `at` past it. Returns null, without moving, if the record needs JavaScript, either
  // to throw for a required or invalid value, or to build a very deep tree.
  const Value* read(const Part& record);

  TapeCursor at{};

 private:
  bool read(const Part& part, int depth);
  bool read_items(const Part& part, Value::Kind kind, int depth);
  bool read_field(const Part& part, int depth);
  Value& add(Value::Kind kind);
  View read_text();

  Buffer<Value> values_;
  Buffer<char> utf8_;  // This holds the tape's UTF-16 text, converted to UTF-8.
};

}  // namespace xmlsift

// One record, read from the tape as src/template/build.ts would build it.
#pragma once

#include "base/buffer.hpp"
#include "output/tape.hpp"
#include "text/parts.hpp"

namespace xmlsift {

// What a container holds follows it. That of `keyed` is keys and values in turn, and that of `tree` is objects,
// each followed by the tree of its children.
struct Value {
  enum class Kind : uint8_t { null, string, number, boolean, object, list, keyed, tree };

  const Value* next() const { return this + size; }
  bool is_container() const { return kind >= Kind::object; }

  Kind kind;
  bool is_bad;    // NaN or empty from text that is no number or date, rather than for lack of text
  uint32_t size;  // itself and all that it holds
  union {
    View text;
    double number;
    const Part* part;  // of an object
  };
};

// A place on the tape.
struct TapeCursor {
  const uint32_t* word;
  const double* number;
  const char* ascii;
  const char16_t* wide;
};

class RecordReader {
 public:
  void begin();

  // Moves `at` past the next record. Returns null, and stays, where that needs JavaScript: to throw for a
  // required value, or for a very deep tree.
  const Value* read(const Part& record);

  TapeCursor at{};

 private:
  bool read(const Part& part, int depth);
  bool read_items(const Part& part, Value::Kind kind, int depth);
  bool read_field(const Part& part, int depth);
  Value& add(Value::Kind kind);
  View read_text();

  Buffer<Value> values_;
  Buffer<char> utf8_;  // the tape's wide text, as UTF-8
};

}  // namespace xmlsift

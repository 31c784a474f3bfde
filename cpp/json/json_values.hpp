// Reads toJson's tape into linked values, in the order that JavaScript would list them.
#pragma once

#include <cstdint>

#include "base/arena.hpp"
#include "base/buffer.hpp"

namespace xmlsift {

// Values refer to each other by index, and 0 means none.
struct JsonValue {
  enum Kind : uint32_t { ascii, wide, object, list };
  Kind kind : 2;
  uint32_t placement : 2;
  uint32_t key : 28;
  uint32_t next;
  uint32_t start;  // This is the offset of the text on the tape, or the index of the first member.
  uint32_t size;
};

class JsonValues {
 public:
  // Reads the tape, and returns the index of the top-level value.
  uint32_t read(bool is_ordered, const View* file);

  const JsonValue& operator[](uint32_t index) const { return values_[index]; }

  // Returns an empty view for an item of a list.
  View key(const JsonValue& value) const { return keys_[value.key].name; }

  View text(const JsonValue& value, Buffer<char>& scratch) const;

 private:
  struct Key {
    View name;
    JsonValue text;
    uint32_t last_item;  // This is the last item of the key's list, in the object that is being closed.
  };

  struct Open {
    uint32_t value, last_member;
    bool has_lists;
  };

  void read_compact();
  void read_ordered();
  void name_file(View file);
  uint32_t read_key(uint32_t entry);
  JsonValue read_text(uint32_t key);
  uint32_t add(const JsonValue& value);
  void open(JsonValue::Kind kind, uint32_t key, uint32_t placement = 0);
  void close();
  void gather_lists(uint32_t object);
  void put_indexes_first(uint32_t object);

  Buffer<JsonValue> values_;
  Buffer<Key> keys_;
  Buffer<Open> open_;
  Arena names_;
  bool has_index_keys_ = false;
  const uint32_t* word_ = nullptr;
  uint32_t ascii_at_ = 0;
  uint32_t wide_at_ = 0;
};

}  // namespace xmlsift

#pragma once

#include "base/arena.hpp"
#include "base/name_table.hpp"

namespace xmlsift {

// This hash table owns its keys, which may be any bytes.
template <class T>
class TextTable {
 public:
  T* find(View text) {
    auto* entry = table_.find(key_for(text));
    return entry ? &entry->value : nullptr;
  }

  // `text` must be new. Values move when the table grows.
  T& add(View text, T value = {}) { return table_.add(keys_.copy(key_for(text)), value).value; }

  void clear() {
    table_.clear();
    keys_.clear();
  }

 private:
  // NameTable takes no empty key. The byte 0xFF stands in for it, since no text, number or pointer has that form.
  static View key_for(View text) { return text.empty() ? View("\xFF") : text; }

  NameTable<T> table_;
  Arena keys_;
};

class TextSet {
 public:
  bool has(View text) { return table_.find(text) != nullptr; }

  // Returns false if `text` was already in the set.
  bool add(View text) { return !has(text) && table_.add(text, true); }

  void clear() { table_.clear(); }

 private:
  TextTable<bool> table_;
};

template <class T>
View bytes_of(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof(T)};  // NOLINT(bugprone-sizeof-expression): pointers too
}

}  // namespace xmlsift

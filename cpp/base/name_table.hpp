#pragma once

#include <cstdint>
#include <vector>

#include "base/simd.hpp"

namespace xmlsift {

// `name` must not be empty.
[[gnu::always_inline]] inline uint32_t hash_of(View name) {
  auto fold = [](uint64_t word) { return word ^ word >> 32; };
  constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;
  size_t size = name.size();
  if (size <= 8) return fold(load_word(name.data()) << (64 - 8 * size)) * kMultiplier >> 32;
  uint64_t mixed = load_word(name.data()) * kMultiplier;
  for (size_t at = 8; at + 8 < size; at += 8) mixed = (fold(mixed) ^ load_word(name.data() + at)) * kMultiplier;
  return fold(fold(mixed) ^ load_word(name.data() + size - 8)) * kMultiplier >> 32;
}

// This hash table maps non-empty names to values. It does not own the names.
template <class T>
class NameTable {
 public:
  struct Entry {
    View name;
    T value{};
  };

  size_t size() const { return size_; }

  [[gnu::noinline]] Entry* find(View name) { return find_inline(name); }

  [[gnu::always_inline]] Entry* find_inline(View name) {
    if (size_ == 0 || name.empty()) return nullptr;
    Entry& entry = slot(name);
    return entry.name.empty() ? nullptr : &entry;
  }

  // `name` must be new. Entries move when the table grows.
  [[gnu::noinline]] Entry& add(View name, T value = {}) {
    if (++size_ * 2 > entries_.size()) grow();
    return place({name, value});
  }

  void clear() {
    entries_.clear();
    size_ = 0;
  }

 private:
  [[gnu::always_inline]] Entry& slot(View name) {
    for (uint32_t index = hash_of(name);; ++index) {
      Entry& entry = entries_[index & mask_];
      if (entry.name.empty() || same(entry.name, name)) return entry;
    }
  }

  [[gnu::noinline]] Entry& place(const Entry& entry) { return slot(entry.name) = entry; }

  void grow() {
    std::vector<Entry> old(entries_.empty() ? 16 : entries_.size() * 2);
    old.swap(entries_);
    mask_ = entries_.size() - 1;
    for (Entry& entry : old)
      if (!entry.name.empty()) place(entry);
  }

  std::vector<Entry> entries_;
  size_t mask_ = 0;
  size_t size_ = 0;
};

// Finds repeats among the names of one tag, in linear time however many there are.
class NameSet {
 public:
  // Returns false if `name` was already in the set.
  bool add(View name) {
    for (size_t index = 0; index < count_; ++index)
      if (same(first_[index], name)) return false;
    if (count_ < kMaxLinearSearch) {
      first_[count_++] = name;
      return true;
    }
    if (rest_.find(name)) return false;
    rest_.add(name);
    return true;
  }

  void clear() {
    if (count_ == kMaxLinearSearch) rest_.clear();
    count_ = 0;
  }

 private:
  static constexpr size_t kMaxLinearSearch = 24;
  View first_[kMaxLinearSearch];
  size_t count_ = 0;
  NameTable<bool> rest_;
};

}  // namespace xmlsift

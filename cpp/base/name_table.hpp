#pragma once

#include <cstdint>
#include <vector>

#include "base/simd.hpp"

namespace xmlsift {

// A hash table from non-empty names to values. It does not own the names.
template <class T>
class NameTable {
 public:
  struct Entry {
    View name;
    T value{};
  };

  size_t size() const { return size_; }

  Entry* find(View name) {
    if (size_ == 0 || name.empty()) return nullptr;
    Entry& entry = slot(name);
    return entry.name.empty() ? nullptr : &entry;
  }

  // `name` must be new. Entries move when the table grows.
  [[gnu::noinline]] Entry& add(View name, T value = {}) {
    if (++size_ * 2 > entries_.size()) grow();
    return slot(name) = {name, value};
  }

  void clear() {
    entries_.clear();
    size_ = 0;
  }

 private:
  static uint32_t hash(View name) {
    using Halves = uint64_t __attribute__((vector_size(16)));
    uint64_t mixed = name.size();
    for (size_t at = 0; at < name.size(); at += 8) {
      uint64_t word = Halves(load_unpadded(name.data() + at))[0];
      if (size_t left = name.size() - at; left < 8) word <<= 64 - 8 * left;
      mixed = (mixed ^ word ^ word >> 32) * 0x9E3779B97F4A7C15;
      mixed ^= mixed >> 32;
    }
    return static_cast<uint32_t>(mixed);
  }

  Entry& slot(View name) {
    for (uint32_t index = hash(name);; ++index) {
      Entry& entry = entries_[index & mask_];
      if (entry.name.empty() || same(entry.name, name)) return entry;
    }
  }

  void grow() {
    std::vector<Entry> old(entries_.empty() ? 16 : entries_.size() * 2);
    old.swap(entries_);
    mask_ = entries_.size() - 1;
    for (Entry& entry : old)
      if (!entry.name.empty()) slot(entry.name) = entry;
  }

  std::vector<Entry> entries_;
  size_t mask_ = 0;
  size_t size_ = 0;
};

// Finds repeats among the names of one tag, in linear time however many there are.
class NameSet {
 public:
  // False if `name` was there already.
  bool add(View name) {
    for (size_t index = 0; index < count_; ++index)
      if (same(first_[index], name)) return false;
    if (count_ < kFew) {
      first_[count_++] = name;
      return true;
    }
    if (rest_.find(name)) return false;
    rest_.add(name);
    return true;
  }

  void clear() {
    if (count_ == kFew) rest_.clear();
    count_ = 0;
  }

 private:
  static constexpr size_t kFew = 24;
  View first_[kFew];
  size_t count_ = 0;
  NameTable<bool> rest_;
};

}  // namespace xmlsift

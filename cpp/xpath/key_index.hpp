// Finds numbered candidates by the hashes of their keys.
#pragma once

#include <cstdint>

#include "base/buffer.hpp"

namespace xmlsift {

// Of a candidate, or of what is looked for. Each key may have any number of values.
class KeyValues {
 public:
  void clear() {
    hashes_.clear();
    ends_.clear();
  }
  void add(uint32_t hash) { hashes_.push(hash); }
  void end_key() { ends_.push(hashes_.size()); }

  size_t key_count() const { return ends_.size(); }

  // These append entries: a hash, with `number` in the low half.
  void add_entries(size_t key, uint32_t number, Buffer<uint64_t>& out) const;
  // One for each way to take a value of every key. False, with none, where there are too many.
  bool add_combinations(uint32_t number, Buffer<uint64_t>& out) const;

 private:
  size_t start_of(size_t key) const { return key == 0 ? 0 : ends_[key - 1]; }

  Buffer<uint32_t> hashes_;
  Buffer<size_t> ends_;
};

// A candidate is entered under each key alone, and under all of them together.
void index_candidate(const KeyValues& values, uint32_t number, Buffer<uint64_t>& entries);

class KeySearch {
 public:
  // The numbers, in order, of the candidates among the sorted entries whose keys may all have one of `wanted`.
  const Buffer<uint64_t>& find(const KeyValues& wanted, const uint64_t* begin, const uint64_t* end);

 private:
  Buffer<uint64_t> search_hashes_, hits_;
};

}  // namespace xmlsift

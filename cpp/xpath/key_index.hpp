// Finds numbered candidates by the hashes of their keys.
#pragma once

#include <cstdint>

#include "base/buffer.hpp"

namespace xmlsift {

// Holds the key hashes of a candidate or of a search. Each key may have any number of values.
class KeyValues {
 public:
  void clear() {
    hashes_.clear();
    ends_.clear();
  }
  void add(uint32_t hash) { hashes_.push(hash); }
  void end_key() { ends_.push(hashes_.size()); }

  size_t key_count() const { return ends_.size(); }

  // Appends an entry for each value of `key`. An entry has the hash in its high half and `number` in its low half.
  void add_entries(size_t key, uint32_t number, Buffer<uint64_t>& out) const;
  // Appends an entry for each combination of one value from every key. If there are too many, it appends nothing and
  // returns false.
  bool add_combinations(uint32_t number, Buffer<uint64_t>& out) const;

 private:
  size_t start_of(size_t key) const { return key == 0 ? 0 : ends_[key - 1]; }

  Buffer<uint32_t> hashes_;
  Buffer<size_t> ends_;
};

// A candidate is indexed under each key alone, and under all keys combined.
void index_candidate(const KeyValues& values, uint32_t number, Buffer<uint64_t>& entries);

class KeySearch {
 public:
  // Searches the sorted entries, and returns the ascending numbers of the candidates that may match `wanted`.
  const Buffer<uint64_t>& find(const KeyValues& wanted, const uint64_t* begin, const uint64_t* end);

 private:
  Buffer<uint64_t> search_hashes_, hits_;
};

}  // namespace xmlsift

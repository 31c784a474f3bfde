#include "xpath/key_index.hpp"

#include "base/sort.hpp"

namespace xmlsift {
namespace {

// A candidate with too many combinations of key values is indexed under this hash, which every combined search tries.
constexpr uint64_t kAnyCombination = uint64_t{0xFFFFFFFF} << 32;

uint32_t mix(uint64_t first, uint32_t second) { return ((first << 32 | second) * 0x9E3779B97F4A7C15) >> 32; }

void sort_uniquely(Buffer<uint64_t>& numbers) {
  sort_numbers(numbers.begin(), numbers.end());
  numbers.commit(std::unique(numbers.begin(), numbers.end()));
}

// Counts the entries that have one of `search_hashes`, and appends their numbers to `hits` unless it is null.
size_t match(Buffer<uint64_t>& search_hashes, const uint64_t* begin, const uint64_t* end, Buffer<uint64_t>* hits) {
  sort_uniquely(search_hashes);
  size_t count = 0;
  for (uint64_t search_hash : search_hashes) {
    const uint64_t* entry = std::lower_bound(begin, end, search_hash);
    if (!hits) count += std::lower_bound(entry, end, search_hash | 0xFFFFFFFF) - entry;
    for (; hits && entry != end && *entry >> 32 == search_hash >> 32; ++entry, ++count)
      hits->push(static_cast<uint32_t>(*entry));
  }
  return count;
}

}  // namespace

void KeyValues::add_entries(size_t key, uint32_t number, Buffer<uint64_t>& out) const {
  for (size_t at = start_of(key); at < ends_[key]; ++at) out.push(uint64_t{mix(key, hashes_[at])} << 32 | number);
}

bool KeyValues::add_combinations(uint32_t number, Buffer<uint64_t>& out) const {
  uint64_t count = 1;
  for (size_t key = 0; key < key_count(); ++key)
    if ((count *= ends_[key] - start_of(key)) > 4 * uint64_t{hashes_.size()}) return false;
  for (size_t combination = 0; combination < count; ++combination) {
    uint32_t hash = key_count();
    for (size_t key = 0, rest = combination; key < key_count(); ++key) {
      size_t size = ends_[key] - start_of(key);
      hash = mix(hash, hashes_[start_of(key) + rest % size]);
      rest /= size;
    }
    out.push(uint64_t{hash} << 32 | number);
  }
  return true;
}

void index_candidate(const KeyValues& values, uint32_t number, Buffer<uint64_t>& entries) {
  for (size_t key = 0; key < values.key_count(); ++key) values.add_entries(key, number, entries);
  if (values.key_count() > 1 && !values.add_combinations(number, entries)) entries.push(kAnyCombination | number);
}

const Buffer<uint64_t>& KeySearch::find(const KeyValues& wanted, const uint64_t* begin, const uint64_t* end) {
  // `way` is the index of one key, or `together` for all keys combined. The way with the fewest hits is used.
  size_t together = wanted.key_count();
  auto collect_hashes = [&](size_t way) {
    search_hashes_.clear();
    if (way < together) {
      wanted.add_entries(way, 0, search_hashes_);
      return true;
    }
    search_hashes_.push(kAnyCombination);
    return wanted.add_combinations(0, search_hashes_);
  };
  size_t best = 0;
  size_t min_count = SIZE_MAX;
  for (size_t way = together + 1; together > 1 && min_count > 1 && way-- > 0;) {
    size_t count = collect_hashes(way) ? match(search_hashes_, begin, end, nullptr) : SIZE_MAX;
    if (count < min_count) best = way;
    min_count = std::min(min_count, count);
  }
  collect_hashes(best);
  hits_.clear();
  match(search_hashes_, begin, end, &hits_);
  sort_uniquely(hits_);
  return hits_;
}

}  // namespace xmlsift

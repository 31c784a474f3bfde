#include "base/arena.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/memory.hpp"

namespace xmlsift {

Arena::~Arena() {
  while (first_) std::free(std::exchange(first_, first_->next));
}

[[gnu::noinline]] void Arena::next_chunk(size_t size) {
  constexpr size_t kMaxChunkSize = size_t{4} << 20;
  Chunk*& link = chunk_ ? chunk_->next : first_;
  // Spare chunks that are too small are freed, or a stream of growing records would accumulate them.
  while (link && static_cast<size_t>(link->limit - reinterpret_cast<char*>(link + 1)) <= size)
    std::free(std::exchange(link, link->next));
  if (!link) {
    size_t capacity = sizeof(Chunk) + std::max(size + 1, next_size_);
    char* block = static_cast<char*>(allocate(padded_size(capacity, 1)));
    link = new (block) Chunk{nullptr, block + capacity};
    next_size_ = std::min(next_size_ * 2, kMaxChunkSize);
  }
  rewind({link, reinterpret_cast<char*>(link + 1)});
}

}  // namespace xmlsift

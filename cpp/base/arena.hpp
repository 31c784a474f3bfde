#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>

#include "base/simd.hpp"

namespace xmlsift {

// This is a bump allocator. Rewinding keeps the chunks, so that a later call allocates nothing.
class Arena {
  struct Chunk {
    Chunk* next;
    char* limit;
  };

 public:
  struct Mark {
    Chunk* chunk = nullptr;
    char* at = nullptr;
  };

  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  // Returns space for `size` bytes and a terminator. The space is not allocated until `commit` is called.
  char* reserve(size_t size) {
    if (limit_ - at_ <= static_cast<ptrdiff_t>(size)) [[unlikely]]
      next_chunk(size);
    return at_;
  }
  void commit(const char* end) { at_ += (end - at_ + kAlignment - 1) & -kAlignment; }

  template <class T, class... Arguments>
  T* make(Arguments&&... arguments) {
    static_assert(alignof(T) <= kAlignment);
    char* room = reserve(sizeof(T));
    commit(room + sizeof(T));
    return new (room) T(std::forward<Arguments>(arguments)...);
  }

  // Returns a padded, NUL-terminated copy.
  View copy(View text) {
    char* room = reserve(text.size());
    *copy_bytes(text, room) = 0;
    commit(room + text.size() + 1);
    return {room, text.size()};
  }

  Mark mark() const { return {chunk_, at_}; }
  void rewind(Mark mark) {
    chunk_ = mark.chunk;
    at_ = mark.at;
    limit_ = chunk_ ? chunk_->limit : nullptr;
  }
  void clear() { rewind(first_ ? Mark{first_, reinterpret_cast<char*>(first_ + 1)} : Mark{}); }

 private:
  static constexpr ptrdiff_t kAlignment = alignof(void*);

  void next_chunk(size_t size);

  Chunk* first_ = nullptr;
  Chunk* chunk_ = nullptr;
  char* at_ = nullptr;
  char* limit_ = nullptr;
  size_t next_size_ = 1024;
};

}  // namespace xmlsift

#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "base/memory.hpp"
#include "base/simd.hpp"

namespace xmlsift {

static_assert(kShortText <= kPadding, "copy_short_text writes that far past the end");

// A Buffer is a growable array of trivial values. Unlike std::vector, it is padded and exposes its spare capacity.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { std::free(begin_); }

  T* begin() const { return begin_; }
  T* end() const { return end_; }
  size_t size() const { return end_ - begin_; }
  bool empty() const { return end_ == begin_; }
  T& operator[](size_t index) const { return begin_[index]; }
  T& back() const { return end_[-1]; }
  View view() const { return {begin_, size()}; }

  // Returns space for `count` more values. They become part of the array when `commit` is called.
  T* reserve(size_t count) {
    if (static_cast<size_t>(limit_ - end_) <= count) [[unlikely]]
      grow(count);
    return end_;
  }
  void commit(T* end) { end_ = end; }

  void push(const T& value) {
    *reserve(0) = value;
    ++end_;
  }
  T pop() { return *--end_; }
  void append(View text) {
    T* room = reserve(text.size());
    if (!text.empty()) std::memcpy(room, text.data(), text.size());
    end_ += text.size();
  }
  // Does the same as `append`, but is faster for short text, since it avoids a call out of wasm.
  [[gnu::always_inline]] void add(View text) { end_ = copy_bytes(text, reserve(text.size())); }
  void truncate(size_t size) { end_ = begin_ + size; }
  void clear() { end_ = begin_; }
  void release() {
    std::free(begin_);
    begin_ = end_ = limit_ = nullptr;
  }

 private:
  [[gnu::noinline]] void grow(size_t count) {
    size_t used = size();
    size_t capacity = std::max(used + count + 16, used + used / 2);
    begin_ = static_cast<T*>(reallocate(begin_, padded_size(capacity, sizeof(T))));
    end_ = begin_ + used;
    limit_ = begin_ + capacity;
  }

  T* begin_ = nullptr;
  T* end_ = nullptr;
  T* limit_ = nullptr;
};

}  // namespace xmlsift

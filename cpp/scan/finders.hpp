// Two ways for the scanner to find the next "<" or double quote. Both return a place at or past `end` for none.
#pragma once

#include "base/simd.hpp"

namespace xmlsift {

// Searches from where it is asked to.
class DirectFinder {
 public:
  explicit DirectFinder(const char* end) : end_(end) {}

  const char* tag(const char* at) const { return find_byte(at, end_, '<'); }
  const char* closing_quote(const char* at) const { return find_byte(at, end_, '"'); }

 private:
  const char* end_;
};

// Lists both characters a stretch ahead, as simdjson's first stage does. Where a token starts then no longer
// depends on where the last one ended, so the processor can work on several at once.
// There is one list, so only one of these can be in use.
class IndexedFinder {
 public:
  explicit IndexedFinder(const char* end) {
    index_.indexed = nullptr;
    index_.end = end;
  }

  [[gnu::always_inline]] const char* tag(const char* at) { return find(at, '<'); }

  // The mark after the last one found, which may be null, and passing it.
  const char* peek() const { return *next_; }
  void advance() { ++next_; }

  // The list from the last mark found on, and going on from another place in it.
  const char** structurals() const { return next_ - 1; }
  void resume(const char** structurals) { next_ = structurals; }

  [[gnu::always_inline]] const char* closing_quote(const char* at) {
    // The next mark is at most the opening quote.
    next_ += *next_ != nullptr;
    return find(at, '"');
  }

 private:
  static constexpr int kBatchSize = 4096;

  struct Index {
    const char* indexed;
    const char* end;
    const char* structurals[kBatchSize + 8];  // ended by null
  };

  [[gnu::always_inline]] const char* find(const char* at, char wanted) {
    if (const char* structural = *next_; structural >= at && *structural == wanted) [[likely]] {
      ++next_;
      return structural;
    }
    next_ = search(next_, at, wanted);
    return *next_++;
  }

  static const char** search(const char** next, const char* at, char wanted);
  static void fill(const char* from);

  static Index index_;
  static inline const char* no_structurals_ = nullptr;
  const char** next_ = &no_structurals_;
};

}  // namespace xmlsift

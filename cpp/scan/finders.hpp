// The scanner has two ways to find the next "<" or double quote. If there is none, both return a pointer at or past
// `end`.
#pragma once

#include "base/simd.hpp"

namespace xmlsift {

// Searches the input directly on each call.
class DirectFinder {
 public:
  explicit DirectFinder(const char* end) : end_(end) {}

  const char* tag(const char* at) const { return find_byte(at, end_, '<'); }
  const char* closing_quote(const char* at) const { return find_byte(at, end_, '"'); }

 private:
  const char* end_;
};

// Indexes the structural characters ("<" and the double quote) a batch ahead, as simdjson's first stage does. The start
// of a token then does not depend on the end of the previous one, so the processor can work on several at once. The
// index is static, so only one IndexedFinder can be in use at a time.
class IndexedFinder {
 public:
  explicit IndexedFinder(const char* end) {
    index_.indexed = nullptr;
    index_.end = end;
  }

  [[gnu::always_inline]] const char* tag(const char* at) { return find(at, '<'); }

  // Returns the next structural character without consuming it, or null at the end of the batch.
  const char* peek() const { return *next_; }
  void advance() { ++next_; }

  // Returns the index from the last structural character found. `skim` reads it directly and then calls `resume`.
  const char** structurals() const { return next_ - 1; }
  void resume(const char** structurals) { next_ = structurals; }

  [[gnu::always_inline]] const char* closing_quote(const char* at) {
    // The next entry is the opening quote or lies before it, so it can be skipped unread.
    next_ += *next_ != nullptr;
    return find(at, '"');
  }

 private:
  static constexpr int kBatchSize = 4096;

  struct Index {
    const char* indexed;
    const char* end;
    const char* structurals[kBatchSize + 8];  // A null ends the list.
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

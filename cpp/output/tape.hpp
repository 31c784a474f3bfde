// The tape is the flat result of a call. JavaScript decodes each text buffer once, and slices its values out of it.
#pragma once

#include <cstdint>
#include <string>

#include "base/buffer.hpp"
#include "base/contract.hpp"
#include "base/simd.hpp"

namespace xmlsift {

class Tape {
 public:
  void clear() {
    words.clear();
    numbers.clear();
    ascii.clear();
    wide.clear();
    probe_hits.clear();
    records = 0;
  }

  void add_word(uint32_t word) { words.push(word); }
  void add_number(double number) { numbers.push(number); }
  void add_pointer(const void* pointer) { add_word(reinterpret_cast<uintptr_t>(pointer)); }

  // Adds the text, and a `TextWord` that gives its length and its buffer.
  void add_text(View text) {
    char* to = ascii.reserve(text.size());
    for (size_t at = 0; at < text.size(); at += kBlock) {
      Block block = load_unpadded(text.data() + at);
      if (bits(block) & lanes(text.size() - at)) return add_wide(text);
      store(to + at, block);
    }
    ascii.commit(to + text.size());
    add_word(text.size() << kTextWordLengthShift);
  }

  // A mark records the sizes of the buffers that hold values.
  struct Mark {
    size_t words, numbers, ascii, wide;
  };
  Mark mark() const { return {words.size(), numbers.size(), ascii.size(), wide.size()}; }
  // Removes what was added since `mark` and returns its bytes, which are equal for equal values of one template.
  std::string take_since(const Mark& mark);

  // Completes a tape whose only value is UTF-8 that was written directly to `ascii`.
  void end_only_text();

  Buffer<uint32_t> words;
  Buffer<double> numbers;
  // ASCII has its own buffer, so that one accented letter does not double the size of every string in a result.
  Buffer<char> ascii;
  Buffer<char16_t> wide;
  Buffer<char> probe_hits;
  uint32_t records = 0;  // This counts the finished records of a stream.

 private:
  void add_wide(View text);
};

extern Tape tape;

}  // namespace xmlsift

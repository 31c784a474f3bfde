#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>

namespace xmlsift {

// A View is like std::string_view, but is one 64-bit word in wasm. The wasm ABI passes any larger struct through
// memory, and copying one just after writing its fields stalls the processor.
class [[gnu::packed, gnu::aligned(alignof(void*))]] View {
 public:
  static constexpr size_t npos = std::string::npos;

  View() = default;
  View(const char* data, size_t size) : word_(reinterpret_cast<uintptr_t>(data) | Word{size} << kHalf) {}
  template <class Char>
  View(const char* begin, Char* end) : View(begin, static_cast<size_t>(end - begin)) {}
  View(const char* text) : View(text, __builtin_strlen(text)) {}
  View(const std::string& text) : View(text.data(), text.size()) {}
  explicit operator std::string() const { return {data(), size()}; }

  const char* data() const { return reinterpret_cast<const char*>(static_cast<uintptr_t>(word_)); }
  size_t size() const { return static_cast<size_t>(word_ >> kHalf); }
  bool empty() const { return size() == 0; }
  const char* begin() const { return data(); }
  const char* end() const { return data() + size(); }
  char operator[](size_t index) const { return data()[index]; }
  char front() const { return *data(); }
  char back() const { return end()[-1]; }

  View substr(size_t offset, size_t count = npos) const {
    return {data() + offset, count < size() - offset ? count : size() - offset};
  }
  void remove_prefix(size_t count) { *this = {data() + count, size() - count}; }
  void remove_suffix(size_t count) { *this = {data(), size() - count}; }

  // `==` and `find` are written for small code. Hot code uses `same` and `find_text` from simd.hpp.
  [[gnu::noinline]] bool operator==(View other) const {
    return size() == other.size() && (empty() || std::memcmp(data(), other.data(), size()) == 0);
  }
  bool starts_with(char byte) const { return !empty() && front() == byte; }
  bool starts_with(View start) const { return substr(0, start.size()) == start; }
  bool ends_with(View rest) const { return size() >= rest.size() && substr(size() - rest.size()) == rest; }
  [[gnu::noinline]] size_t find(View part) const {
    for (size_t offset = 0; offset + part.size() <= size(); ++offset)
      if (substr(offset).starts_with(part)) return offset;
    return npos;
  }

 private:
#ifdef __wasm32__
  using Word = uint64_t;
#else
  using Word = __uint128_t;
#endif
  static constexpr int kHalf = 4 * sizeof(Word);

  Word word_ = 0;
};

}  // namespace xmlsift

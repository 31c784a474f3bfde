// These functions work on sixteen bytes at a time. Buffers are padded (kPadding), so loads and stores may overrun.
#pragma once

#include <cstdint>
#include <cstring>

#ifdef __wasm__
#include <wasm_simd128.h>
#endif

#include "base/view.hpp"

namespace xmlsift {

using Block = uint8_t __attribute__((vector_size(16)));
using SignedBlock = int8_t __attribute__((vector_size(16)));
constexpr int kBlock = sizeof(Block);

inline Block load(const char* at) {
  Block block;
  std::memcpy(&block, at, kBlock);
  return block;
}

// Loads text that may have no padding, such as a literal or a string of pugixml's. Reading past it is harmless.
[[clang::no_sanitize("address")]] inline Block load_unpadded(const char* at) {
  Block block;
  __builtin_memcpy(&block, at, kBlock);
  return block;
}

[[clang::no_sanitize("address")]] inline uint64_t load_word(const char* at) {
  uint64_t word;
  __builtin_memcpy(&word, at, sizeof word);
  return word;
}

inline void store(void* at, Block block) { std::memcpy(at, &block, kBlock); }

// Returns a mask of the top bit of each byte.
inline uint32_t bits(Block block) {
#ifdef __wasm__
  return wasm_i8x16_bitmask(block);
#else
  uint32_t mask = 0;
  for (int lane = 0; lane < kBlock; ++lane) mask |= (block[lane] >> 7) << lane;
  return mask;
#endif
}

// Each of `indexes` must be below 16.
inline Block shuffle(Block block, Block indexes) {
#ifdef __wasm__
  return wasm_i8x16_swizzle(block, indexes);
#else
  Block picked{};
  for (int lane = 0; lane < kBlock; ++lane) picked[lane] = block[indexes[lane]];
  return picked;
#endif
}

// The constant is kept in memory, where the compiler cannot fold it, because V8 rebuilds a vector constant with three
// instructions at each use.
template <uint8_t kByte>
[[gnu::used]] inline Block splat_in_memory = {kByte, kByte, kByte, kByte, kByte, kByte, kByte, kByte,
                                              kByte, kByte, kByte, kByte, kByte, kByte, kByte, kByte};

template <uint8_t kByte>
Block splat() {
  return splat_in_memory<kByte>;
}

template <uint8_t kByte>
Block equal(Block block) {
  return block == (kByte == 0 ? Block{} : splat<kByte>());
}

inline Block equal(Block block, uint8_t byte) { return block == byte; }

template <uint8_t kLow, uint8_t kHigh>
Block in_range(Block block) {
  // Moving the range to the bottom of the signed bytes makes it one comparison.
  return SignedBlock(block + splat<uint8_t(0x80 - kLow)>()) < SignedBlock(splat<uint8_t(kHigh - kLow - 127)>());
}

inline uint32_t first_bit(uint32_t mask) { return __builtin_ctz(mask); }

// Returns a mask of the first `size` lanes.
inline uint32_t lanes(size_t size) { return size >= kBlock ? 0xFFFF : (1U << size) - 1; }

// Returns the next `needle`, or a pointer at or past `end` if there is none.
inline const char* find_byte(const char* at, const char* end, char needle) {
  for (;; at += kBlock) {
    if (uint32_t found = bits(equal(load(at), needle))) return at + first_bit(found);
    if (at >= end) return at;
  }
}

// This avoids memcmp, since a call out of wasm costs more than comparing a short name.
inline bool same_long_bytes(const char* left, const char* right, size_t size) {
  for (;; left += kBlock, right += kBlock, size -= kBlock) {
    uint32_t agree = first_bit(~bits(load_unpadded(left) == load_unpadded(right)));
    if (agree >= size) return true;
    if (agree < kBlock) return false;
  }
}

// `same_bytes` and `copy_bytes` handle the first block outside the loop, because V8 unrolls loops and adds a stack
// check to each.
[[gnu::always_inline]] inline bool same_bytes(const char* left, const char* right, size_t size) {
  uint32_t agree = first_bit(~bits(load_unpadded(left) == load_unpadded(right)));
  if (agree >= size) return true;
  return agree == kBlock && same_long_bytes(left + kBlock, right + kBlock, size - kBlock);
}

[[gnu::always_inline]] inline bool same(View left, View right) {
  return left.size() == right.size() && (left.empty() || same_bytes(left.data(), right.data(), left.size()));
}

inline char* copy_bytes(View text, char* to) {
  if (text.empty()) return to;
  store(to, load_unpadded(text.data()));
  for (size_t at = kBlock; at < text.size(); at += kBlock) store(to + at, load_unpadded(text.data() + at));
  return to + text.size();
}

// Most tokens and lines are no longer than this, and every buffer has that much padding.
constexpr size_t kShortText = 4 * kBlock;

// Copies `kShortText` bytes, and passes each block and its offset to `inspect`. Copying too much costs less than a loop
// whose length is hard to predict.
template <class Inspect>
[[gnu::always_inline]] inline void copy_short_text(const char* from, char* to, Inspect inspect) {
#pragma unroll
  for (int at = 0; at < static_cast<int>(kShortText); at += kBlock) {
    Block block = load_unpadded(from + at);
    store(to + at, block);
    inspect(block, at);
  }
}

// Returns a view of a NUL-terminated string.
inline View view_of(const char* text) {
  for (const char* at = text;; at += kBlock)
    if (uint32_t found = bits(equal<0>(load_unpadded(at)))) return {text, at + first_bit(found)};
}

// Returns the offset of `needle` in `text`, or npos.
size_t find_text(View text, View needle);

}  // namespace xmlsift

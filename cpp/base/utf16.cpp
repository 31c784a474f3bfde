#include "base/utf16.hpp"

#include <algorithm>
#include <bit>

#include "base/text.hpp"

namespace xmlsift {

char* first_replacement = nullptr;
bool marks_halves = false;
bool has_written_nul = false;

namespace {

using Units = uint16_t __attribute__((vector_size(16)));
constexpr int kUnits = 8;

// These tables have a shuffle for each mask of eight 16-bit lanes, which packs the bytes that are kept.
struct Shuffles {
  Block marked_lanes[256];         // Keeps both bytes of the marked lanes.
  Block low_and_marked_high[256];  // Keeps every low byte, and the high bytes of the marked lanes.
};

// The tables are filled on first use, since 8 KB more in the module would slow every start.
const Shuffles& shuffles() {
  static Shuffles table;
  static bool filled = false;
  for (int mask = 0; !filled && mask < 256; ++mask) {
    auto* lanes = reinterpret_cast<uint8_t*>(&table.marked_lanes[mask]);
    auto* bytes = reinterpret_cast<uint8_t*>(&table.low_and_marked_high[mask]);
    for (uint8_t byte = 0; byte < kBlock; ++byte) {
      bool marked = mask >> byte / 2 & 1;
      if (marked) *lanes++ = byte;
      if (marked || byte % 2 == 0) *bytes++ = byte;
    }
  }
  filled = true;
  return table;
}

Units widen(const char* at) {
  return __builtin_shufflevector(load_unpadded(at), Block{}, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

Block low_bytes(Units first, Units second) {
  return __builtin_shufflevector(Block(first), Block(second), 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28,
                                 30);
}

Units select(Units mask, Units chosen, Units otherwise) { return (mask & chosen) | (~mask & otherwise); }

const char16_t* encode_one_by_one(const char16_t* at, const char16_t* until, const char16_t* end, char*& to) {
  while (at < until) {
    uint32_t code = *at++;
    if (code >> 10 == 0xD800 >> 10 && at < end && *at >> 10 == 0xDC00 >> 10)
      code = ((code - 0xD7C0) << 10) | (*at++ & 0x3FF);
    bool is_half = code >> 11 == 0xD800 >> 11;
    has_written_nul |= code == 0;
    if (is_half && !first_replacement) first_replacement = to;
    if (is_half && marks_halves) {
      *to++ = '\xFF';
    } else {
      to = write_character(is_half ? 0xFFFD : code, to);
    }
  }
  return at;
}

// Decodes the characters that start in the next `size` bytes.
char16_t* decode_one_by_one(const char* at, size_t size, char16_t* to) {
  const char* until = at + size;
  while (at < until && is_continuation(*at)) ++at;
  while (at < until) {
    uint32_t code = read_character(at);
    if (code >= 0x10000) *to++ = static_cast<char16_t>(0xD7C0 + (code >> 10));
    *to++ = static_cast<char16_t>(code >= 0x10000 ? 0xDC00 | (code & 0x3FF) : code);
  }
  return to;
}

}  // namespace

void swap_bytes(char* at, size_t size) {
  for (const char* end = at + size; at < end; at += kBlock) {
    Units units = load(at);
    store(at, units << 8 | units >> 8);
  }
}

char* utf16_to_utf8(const char16_t* at, const char16_t* end, char* to) {
  const Shuffles& table = shuffles();
  Block nuls{};
  while (end - at >= 2 * kUnits) {
    Units first = load(reinterpret_cast<const char*>(at));
    Units second = load(reinterpret_cast<const char*>(at + kUnits));
    nuls |= (first == 0) | (second == 0);
    if (bits((first | second) >> 7 == 0) == 0xFFFF) {
      store(to, low_bytes(first, second));
      to += kBlock;
    } else if (bits((first | second) >> 11 == 0) == 0xFFFF) {
      uint32_t are_long = ~bits(low_bytes(first >> 7 == 0, second >> 7 == 0));
      auto write = [&](Units units, uint8_t mask) {
        Units pairs = select(units >> 7 == 0, units, units >> 6 | (units & 0x3F) << 8 | 0x80C0);
        store(to, shuffle(pairs, table.low_and_marked_high[mask]));
        to += kUnits + __builtin_popcount(mask);
      };
      write(first, are_long);
      write(second, are_long >> kUnits);
    } else {
      // English text has a quotation mark or dash here and there, so the ASCII around one is still copied as a block.
      uint32_t are_long = ~bits(low_bytes(first >> 7 == 0, second >> 7 == 0)) & 0xFFFF;
      size_t ascii = first_bit(are_long);
      store(to, low_bytes(first, second));
      to += ascii;
      at = encode_one_by_one(at + ascii, at + std::bit_width(are_long), end, to);
      continue;
    }
    at += 2 * kUnits;
  }
  encode_one_by_one(at, end, end, to);
  has_written_nul |= bits(nuls) != 0;
  return to;
}

char16_t* utf8_to_utf16(View text, char16_t* to) {
  const Shuffles& table = shuffles();
  for (const char *at = text.data(), *end = text.end(); at < end; at += kBlock) {
    Block block = load_unpadded(at);
    size_t size = std::min<size_t>(kBlock, end - at);
    if (bits(block) == 0) {
      store(to, widen(at));
      store(to + kUnits, widen(at + kUnits));
      to += size;
    } else if (bits(in_range<0xF0, 0xF4>(block))) {
      to = decode_one_by_one(at, size, to);
    } else {
      // Every lane is decoded as if a character started there, and those where one does are kept.
      uint32_t starts = ~bits(in_range<0x80, 0xBF>(block)) & lanes(size);
      auto write = [&](const char* from, uint8_t mask) {
        Units lead = widen(from);
        Units two = lead << 6 | (widen(from + 1) & 0x3F);
        Units three = two << 6 | (widen(from + 2) & 0x3F);
        store(to, shuffle(select(lead >> 7 == 0, lead, select(lead >> 5 == 7, three, two & 0x7FF)),
                          table.marked_lanes[mask]));
        to += __builtin_popcount(mask);
      };
      write(at, starts);
      write(at + kUnits, starts >> kUnits);
    }
  }
  return to;
}

}  // namespace xmlsift

// These functions expect text that is valid UTF-8.
#pragma once

#include <algorithm>
#include <cstdint>

#include "base/simd.hpp"

namespace xmlsift {

inline bool is_space(char byte) { return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r'; }
inline bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
inline bool is_letter(char byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; }
inline bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }
inline char to_lower(char byte) { return is_letter(byte) ? static_cast<char>(byte | 0x20) : byte; }
inline char to_upper(char byte) { return is_letter(byte) ? static_cast<char>(byte & ~0x20) : byte; }

inline const char* skip_spaces(const char* at) {
  while (is_space(*at)) ++at;
  return at;
}

inline bool is_blank(View text) {
  if (!text.empty() && text[0] > ' ') return false;
  for (size_t at = 0; at < text.size(); at += kBlock) {
    Block block = load_unpadded(text.data() + at);
    Block spaces = equal<' '>(block) | equal<'\n'>(block) | equal<'\t'>(block) | equal<'\r'>(block);
    if (~bits(spaces) & lanes(text.size() - at)) return false;
  }
  return true;
}

inline bool has_line_break(View text) {
  for (char byte : text)
    if (byte == '\n' || byte == '\r') return true;
  return false;
}

inline View trim(View text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

inline bool same_ignoring_case(View left, View right) {
  if (left.size() != right.size()) return false;
  for (size_t at = 0; at < left.size(); ++at)
    if (to_lower(left[at]) != to_lower(right[at])) return false;
  return true;
}

// Returns how many bytes at the start of `text` are ASCII.
inline size_t ascii_length(View text) {
  size_t at = 0;
  for (const char* from = text.data(); at + 4 * kBlock <= text.size(); at += 4 * kBlock, from += 4 * kBlock)
    if (bits(load(from) | load(from + 16) | load(from + 32) | load(from + 48))) break;
  for (; at < text.size(); at += kBlock)
    if (uint32_t others = bits(load_unpadded(text.data() + at))) return std::min(at + first_bit(others), text.size());
  return text.size();
}

inline bool is_ascii(View text) { return ascii_length(text) == text.size(); }

inline size_t count_characters(View text) {
  size_t count = 0;
  for (size_t at = 0; at < text.size(); at += kBlock)
    count += __builtin_popcount(~bits(in_range<0x80, 0xBF>(load_unpadded(text.data() + at))) & lanes(text.size() - at));
  return count;
}

inline uint32_t read_character(const char*& at) {
  uint32_t lead = static_cast<uint8_t>(*at++);
  if (lead < 0x80) return lead;
  uint32_t code = *at++ & 0x3F;
  if (lead < 0xE0) return (lead & 0x1F) << 6 | code;
  code = code << 6 | (*at++ & 0x3F);
  if (lead < 0xF0) return (lead & 0x0F) << 12 | code;
  return (lead & 0x07) << 18 | code << 6 | (*at++ & 0x3F);
}

inline char* write_character(uint32_t code, char* to) {
  if (code < 0x80) {
    *to++ = static_cast<char>(code);
    return to;
  }
  int trailing = 1 + (code >= 0x800) + (code >= 0x10000);
  *to++ = static_cast<char>(0xFF80 >> trailing | code >> 6 * trailing);
  while (trailing-- > 0) *to++ = static_cast<char>(0x80 | (code >> 6 * trailing & 0x3F));
  return to;
}

}  // namespace xmlsift

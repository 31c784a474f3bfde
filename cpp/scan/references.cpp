#include "scan/references.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "scan/names.hpp"

namespace xmlsift {
namespace {

Reference read_numeric(const char* at) {
  bool hexadecimal = at[2] == 'x';
  const char* digits = at + 2 + hexadecimal;
  const char* end = digits;
  uint32_t code = 0;
  for (;; ++end) {
    char letter = to_lower(*end);
    if (!is_digit(letter) && !(hexadecimal && letter >= 'a' && letter <= 'f')) break;
    uint32_t digit = is_digit(letter) ? letter - '0' : letter - 'a' + 10;
    code = std::min<uint32_t>(code * (hexadecimal ? 16 : 10) + digit, 0x110000);
  }
  if (end == digits || *end != ';') return {Reference::Kind::bare, at + 1, 0, {}};
  bool valid = code != 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  return {valid ? Reference::Kind::character : Reference::Kind::invalid, end + 1, code, {}};
}

// Phone backups write an emoji as two references, one for each half of its surrogate pair.
[[gnu::noinline]] Reference with_second_half(const Reference& first) {
  if (first.code >> 10 != 0xD800 >> 10 || first.end[0] != '&' || first.end[1] != '#') return first;
  Reference second = read_numeric(first.end);
  if (second.code >> 10 != 0xDC00 >> 10) return first;
  return {Reference::Kind::character, second.end, (first.code - 0xD7C0) << 10 | (second.code & 0x3FF), {}, true};
}

char built_in(View name) {
  if (same(name, "lt")) return '<';
  if (same(name, "gt")) return '>';
  if (same(name, "amp")) return '&';
  if (same(name, "quot")) return '"';
  return same(name, "apos") ? '\'' : 0;
}

constexpr uint32_t word_of(const char* text) { return text[0] | text[1] << 8 | text[2] << 16 | text[3] << 24; }

template <Decoding kDecoding>
char* decode_as(View source, char* to, View& undeclared) {
  const char* at = source.data();
  const char* end = source.end();
  while (at < end) {
    Block block = load(at);
    store(to, block);
    Block special = kDecoding == Decoding::attribute ? in_range<'\t', '\r'>(block) : equal<'\r'>(block);
    if (kDecoding != Decoding::line_ends) special |= equal<'&'>(block);
    // This is a branch so that loading the next block does not have to wait for this block's count.
    if (!bits(special) && end - at > kBlock) {
      at += kBlock;
      to += kBlock;
      continue;
    }
    ptrdiff_t ordinary = first_bit(bits(special) | 1 << kBlock);
    if (ordinary >= end - at) return to + (end - at);
    at += ordinary;
    to += ordinary;

    // Escaped markup consists mostly of &lt; and &gt;, so they have a fast path.
    if (auto word = static_cast<uint32_t>(load_word(at)); word == word_of("&lt;") || word == word_of("&gt;")) {
      *to++ = at[1] == 'l' ? '<' : '>';
      at += 4;
    } else if (*at == '&') {
      Reference reference = read_reference(at);
      if (reference.kind == Reference::Kind::character) {
        to = write_character(reference.code, to);
        at = reference.end;
        continue;
      }
      if (reference.kind == Reference::Kind::entity) undeclared = reference.name;
      *to++ = reference.kind == Reference::Kind::entity ? kKeptAmpersand : '&';
      ++at;
    } else {
      char byte = *at++;
      if (byte == '\r' && at < end && *at == '\n') ++at;
      if (kDecoding != Decoding::attribute) byte = '\n';
      *to++ = kDecoding == Decoding::attribute && is_space(byte) ? ' ' : byte;
    }
  }
  return to;
}

}  // namespace

Reference read_reference(const char* at) {
  if (at[1] == '#') {
    Reference reference = read_numeric(at);
    return reference.kind == Reference::Kind::invalid ? with_second_half(reference) : reference;
  }
  if (!starts_name(at[1])) return {Reference::Kind::bare, at + 1, 0, {}};
  const char* end = skip_name(at + 1);
  if (*end != ';') return {Reference::Kind::bare, at + 1, 0, {}};
  View name{at + 1, end};
  uint32_t code = static_cast<uint8_t>(built_in(name));
  return {code ? Reference::Kind::character : Reference::Kind::entity, end + 1, code, name};
}

char* decode(View source, Decoding decoding, char* to, View& undeclared) {
  switch (decoding) {
    case Decoding::text:
      return decode_as<Decoding::text>(source, to, undeclared);
    case Decoding::attribute:
      return decode_as<Decoding::attribute>(source, to, undeclared);
    case Decoding::line_ends:
      return decode_as<Decoding::line_ends>(source, to, undeclared);
    case Decoding::none:
      break;
  }
  return copy_bytes(source, to);
}

}  // namespace xmlsift

#include "scan/characters.hpp"

#include "base/fault.hpp"
#include "base/simd.hpp"
#include "base/text.hpp"

namespace xmlsift {
namespace {

int sequence_size(uint8_t lead) {
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  return 2 + (lead >= 0xE0) + (lead >= 0xF0);
}

// Reads the character at `at`, unless it is not valid UTF-8.
bool read_valid(const char*& at, const char* end, uint32_t& code) {
  constexpr uint32_t kSmallest[] = {0, 0, 0x80, 0x800, 0x10000};
  int size = sequence_size(*at);
  if (size == 0 || size > end - at) return false;
  for (int index = 1; index < size; ++index)
    if (!is_continuation(at[index])) return false;
  code = read_character(at);
  return code >= kSmallest[size] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

// Checks characters one by one, until one is bad or `until` is reached.
const char* check_one_by_one(const char* at, const char* until, const char* end, bool strict) {
  while (at < until) {
    const char* next = at;
    uint32_t code = 0;
    if (!read_valid(next, end, code) || code == 0 || (strict && !is_xml_character(code))) break;
    at = next;
  }
  return at;
}

// Lanes that do not fit the three bytes before them.
Block broken_sequences(const char* at) {
  Block block = load(at);
  Block previous = load(at - 1);
  Block must_continue = (previous >= 0xC0) | (load(at - 2) >= 0xE0) | (load(at - 3) >= 0xF0);
  Block low = block < 0xA0;
  Block lowest = block < 0x90;
  return (must_continue ^ in_range(block, 0x80, 0xBF)) | in_range(block, 0xC0, 0xC1) | (block > 0xF4) |
         (equal(previous, 0xE0) & low) | (equal(previous, 0xED) & ~low) | (equal(previous, 0xF0) & lowest) |
         (equal(previous, 0xF4) & ~lowest);
}

// Lanes that may hold a control character, U+FFFE or U+FFFF.
Block doubtful_when_strict(const char* at) {
  Block block = load(at);
  Block controls = (block < 0x20) & ~(equal(block, '\n') | equal(block, '\t') | equal(block, '\r'));
  return controls | (equal(load(at - 2), 0xEF) & equal(load(at - 1), 0xBF));
}

// Skips strides that are certainly fine. The three bytes before `at` must be readable and valid.
const char* skip_valid(const char* at, const char* end, bool strict) {
  constexpr int kStride = 4 * kBlock;
  for (; end - at >= kStride; at += kStride) {
    // The byte before counts too: it may have opened a sequence.
    Block positive = SignedBlock(load(at)) > 0;
    for (int offset = kBlock; offset < kStride; offset += kBlock) positive &= SignedBlock(load(at + offset)) > 0;
    bool ascii = bits(positive) == 0xFFFF && static_cast<int8_t>(at[-1]) > 0;
    if (ascii && !strict) continue;
    Block doubtful{};
    for (const char* block = at; block < at + kStride; block += kBlock) {
      if (!ascii) doubtful |= broken_sequences(block) | equal(load(block), 0);
      if (strict) doubtful |= doubtful_when_strict(block);
    }
    if (bits(doubtful)) break;
  }
  return at;
}

const char* skip_ascii(const char* at, const char* end) {
  for (; at < end; at += kBlock) {
    uint32_t size = first_bit(~bits(SignedBlock(load(at)) > 0));
    if (size < kBlock) return std::min(at + size, end);
  }
  return end;
}

}  // namespace

const char* find_bad_character(const char* at, const char* end, bool strict, bool plain) {
  if (plain) return check_one_by_one(at, end, end, strict);
  for (ptrdiff_t careful = 3;; careful = 5 * kBlock) {
    const char* until = at + std::min(careful, end - at);
    at = check_one_by_one(strict ? at : skip_ascii(at, until), until, end, strict);
    if (at < until || at == end) return at;
    // Step back to the start of the last character, which the stride may have cut.
    at = skip_valid(at, end, strict) - 1;
    while (is_continuation(*at)) --at;
  }
}

bool is_cut_short(const char* at, const char* end) { return sequence_size(*at) > end - at; }

bool reject_character(const char* at, const char* end) {
  const char* next = at;
  uint32_t code = 0;
  if (!read_valid(next, end, code))
    return fail(FaultKind::encoding, at, {"byte 0x", hexadecimal(static_cast<uint8_t>(*at), 2), " is not valid UTF-8"},
                "name the real encoding in the encoding option, such as \"windows-1252\"");
  return malformed(at, {"the character U+", hexadecimal(code, 4), " is not allowed in XML"});
}

}  // namespace xmlsift

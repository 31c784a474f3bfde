#include "scan/characters.hpp"

#include "base/error.hpp"
#include "base/simd.hpp"
#include "base/text.hpp"

namespace xmlsift {
namespace {

int sequence_size(uint8_t lead) {
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  return 2 + (lead >= 0xE0) + (lead >= 0xF0);
}

// Decodes the character at `at` and advances past it. Returns false if it is not valid UTF-8.
bool read_valid(const char*& at, const char* end, uint32_t& code) {
  constexpr uint32_t kMinCodePoint[] = {0, 0, 0x80, 0x800, 0x10000};
  int size = sequence_size(*at);
  if (size == 0 || size > end - at) return false;
  for (int index = 1; index < size; ++index)
    if (!is_continuation(at[index])) return false;
  code = read_character(at);
  return code >= kMinCodePoint[size] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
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

// Marks the lanes whose byte is not valid UTF-8 after the three bytes before it.
Block broken_sequences(const char* at) {
  Block block = load(at);
  Block previous = load(at - 1);
  Block must_continue = (previous >= 0xC0) | (load(at - 2) >= 0xE0) | (load(at - 3) >= 0xF0);
  Block low = block < 0xA0;
  Block lowest = block < 0x90;
  return (must_continue ^ in_range<0x80, 0xBF>(block)) | in_range<0xC0, 0xC1>(block) | (block > 0xF4) |
         (equal<0xE0>(previous) & low) | (equal<0xED>(previous) & ~low) | (equal<0xF0>(previous) & lowest) |
         (equal<0xF4>(previous) & ~lowest);
}

// Marks the lanes that may hold a control character, U+FFFE or U+FFFF.
Block suspect_when_strict(const char* at) {
  Block block = load(at);
  Block controls = (block < 0x20) & ~(equal<'\n'>(block) | equal<'\t'>(block) | equal<'\r'>(block));
  return controls | (equal<0xEF>(load(at - 2)) & equal<0xBF>(load(at - 1)));
}

constexpr int kStride = 4 * kBlock;

// As signed bytes, exactly the ASCII characters other than NUL are positive.
[[gnu::always_inline]] inline bool is_ascii_stride(const char* at) {
  auto minimum = [](SignedBlock left, SignedBlock right) { return left < right ? left : right; };
  return bits(minimum(minimum(load(at), load(at + 16)), minimum(load(at + 32), load(at + 48))) > 0) == 0xFFFF;
}

// Returns whether the stride has only printable ASCII, tabs and line ends. The lookup table has tab, LF and CR each at
// the index of its own value.
[[gnu::always_inline]] inline bool is_strict_ascii_stride(const char* at) {
  static Block allowed_controls = {1, 0, 0, 0, 0, 0, 0, 0, 0, '\t', '\n', 0, 0, '\r', 0, 0};
  auto fine = [&](int offset) -> Block {
    Block block = load(at + offset);
    return (SignedBlock(block) > SignedBlock(splat<0x1F>())) |
           (shuffle(allowed_controls, block & splat<15>()) == block);
  };
  return bits(fine(0) & fine(16) & fine(32) & fine(48)) == 0xFFFF;
}

// Skips the strides that are certainly valid. The three bytes before `at` must be readable and valid.
[[gnu::noinline]] const char* skip_valid(const char* at, const char* end, bool strict) {
  for (; end - at >= kStride; at += kStride) {
    // The ASCII fast path cannot be used if the previous byte belongs to a multi-byte sequence.
    bool after_ascii = static_cast<int8_t>(at[-1]) > 0;
    if (after_ascii) {
      const char* last = end - kStride;
      while (!strict && at <= last && is_ascii_stride(at)) at += kStride;
      while (strict && at <= last && is_strict_ascii_stride(at)) at += kStride;
      if (at > last) break;
    }
    Block suspect{};
    for (const char* block = at; block < at + kStride; block += kBlock) {
      suspect |= broken_sequences(block) | equal<0>(load(block));
      if (strict) suspect |= suspect_when_strict(block);
    }
    if (bits(suspect)) break;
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

const char* find_bad_character(const char* at, const char* end, bool strict, bool reference_mode) {
  if (reference_mode) return check_one_by_one(at, end, end, strict);
  for (ptrdiff_t scalar_bytes = 3;; scalar_bytes = 5 * kBlock) {
    const char* until = at + std::min(scalar_bytes, end - at);
    at = check_one_by_one(strict ? at : skip_ascii(at, until), until, end, strict);
    if (at < until || at == end) return at;
    // Step back to the start of the last character, which the stride may have cut.
    at = skip_valid(at, end, strict) - 1;
    while (is_continuation(*at)) --at;
  }
}

size_t plain_ascii_length(View text) {
  const char* at = text.begin();
  while (text.end() - at >= kStride && is_ascii_stride(at)) at += kStride;
  return skip_ascii(at, text.end()) - text.begin();
}

bool is_cut_short(const char* at, const char* end) { return sequence_size(*at) > end - at; }

size_t replace_invalid(View text, bool is_last, bool skips_nul, Buffer<char>& out) {
  size_t count = 0;
  for (const char *at = text.begin(), *end = text.end(); at < end;) {
    const char* bad = find_bad_character(at, end, false, false);
    // A NUL is valid UTF-8, so unless it is skipped, it is kept here and rejected later.
    if (bad < end && *bad == 0) {
      out.append({at, bad + !skips_nul});
      count += skips_nul;
      at = bad + 1;
      continue;
    }
    out.append({at, bad});
    if (bad == end || (!is_last && is_cut_short(bad, end))) {
      out.append({bad, end});
      break;
    }
    ++count;
    out.append("\uFFFD");
    auto lead = static_cast<uint8_t>(*bad);
    uint8_t low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    uint8_t high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    at = bad + 1;
    if (sequence_size(lead) < 3 || at == end || static_cast<uint8_t>(*at) < low || static_cast<uint8_t>(*at) > high)
      continue;
    if (++at < end && sequence_size(lead) == 4 && is_continuation(*at)) ++at;
  }
  return count;
}

[[gnu::noinline]] bool reject_character(const char* at, const char* end) {
  const char* next = at;
  uint32_t code = 0;
  if (!read_valid(next, end, code))
    return fail(ErrorKind::encoding, at, {"byte 0x", hexadecimal(static_cast<uint8_t>(*at), 2), " is not valid UTF-8"},
                "name the real encoding in the encoding option, such as \"windows-1252\", or set replaceInvalid");
  return malformed(at, {"the character U+", hexadecimal(code, 4), " is not allowed in XML"});
}

}  // namespace xmlsift

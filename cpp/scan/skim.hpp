// Skimming is the scanner's fast path through elements that the sink does not want. It makes the same checks, but
// accepts only the usual forms of a tag, and leaves all else, including errors, to the scanner. It makes no calls, so
// its few values stay in registers.
//
// A sink that supports skimming has these members:
//   can_skip(parent, name)   Returns whether skimming may start at this child.
//   may_want(parent, name)   Returns whether skimming must stop at this child.
//   open_skipped(element)    Replaces `open` for a skimmed element. Nothing replaces `close`.
//   kIsStrict                Makes skimming stop at a non-ASCII name, or an attribute that may be repeated.
#pragma once

#include "scan/finders.hpp"
#include "scan/names.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

// `at` is the end of a token, and `structurals` is the finder's index from that point on.
struct SkimPlace {
  const char* at;
  const char** structurals;
  OpenElement* top;
};

[[gnu::always_inline]] inline bool starts_with_pair(const char* at, const char* pair) {
  uint16_t found = 0;
  __builtin_memcpy(&found, at, sizeof found);
  return found == (pair[0] | pair[1] << 8);
}

// Reads at most two blocks of a name. A longer name is cut off before a name byte, which makes skimming stop.
template <bool kOnlyAscii>
[[gnu::always_inline]] inline View short_name_at(const char* at) {
  size_t size = name_bytes_in_block<kOnlyAscii>(at);
  return {at, size < kBlock ? size : kBlock + name_bytes_in_block<kOnlyAscii>(at + kBlock)};
}

// Returns whether `tag`, which starts with "</", continues with `name` and ">". `name` has at most two blocks. No
// bounds check is needed, since the NUL after the input ends any match.
[[gnu::always_inline]] inline bool ends_short_name(const char* tag, View name) {
  uint32_t agree = bits(load(tag + 2) == load(name.data()));
  if (name.size() > kBlock) agree |= bits(load(tag + 2 + kBlock) == load(name.data() + kBlock)) << kBlock;
  return first_bit(~agree | 1U << 31) >= name.size() && tag[name.size() + 2] == '>';
}

// Skips attributes of the form ` a="b"`, which have two structural characters each. It stops at xml:space and xmlns,
// since the sink may need those.
template <bool kIsStrict>
[[gnu::always_inline]] inline const char* skim_attributes(const char* at, const char**& structurals) {
  for (uint64_t seen = 0; *at == ' ' && starts_name(at[1]) && !starts_with_pair(at + 1, "xm"); structurals += 2) {
    View name = short_name_at<kIsStrict>(at + 1);
    if (!starts_with_pair(name.end(), "=\"") || !structurals[0] || !structurals[1] || *structurals[1] != '"') break;
    if constexpr (kIsStrict) {
      uint64_t hash = uint64_t{1} << ((name.front() + 5 * name.back() + 9 * name.size()) & 63);
      if (seen & hash) break;
      seen |= hash;
    }
    at = structurals[1] + 1;
  }
  return at;
}

// Skips children of `place.top`, with their descendants. `last` is the end of the stack.
template <class Sink>
[[gnu::noinline]] void skim(const Sink& sink, SkimPlace& place, const OpenElement* last) {
  auto [at, structurals, top] = place;
  const OpenElement* parent = top;
  while (const char* tag = *structurals) {
    const char** ahead = structurals + 1;
    if (starts_with_pair(tag, "</")) {
      if (top == parent || !ends_short_name(tag, top->name)) break;
      at = tag + top->name.size() + 3;
      --top;
    } else if (*tag == '<') {
      View name = short_name_at<Sink::kIsStrict>(tag + 1);
      if (!starts_name(tag[1]) || sink.may_want(*top, name) || top == last) break;
      const char* next = name.end();
      if (*next == '>' && *ahead && starts_with_pair(*ahead, "</") && ends_short_name(*ahead, name)) {
        // Most elements have no attributes or children, and those need no entry on the stack.
        at = *ahead++ + name.size() + 3;
      } else if (next = skim_attributes<Sink::kIsStrict>(next, ahead); *next == '>') {
        (++top)->name = name;
        sink.open_skipped(top);
        at = next + 1;
      } else {
        next += *next == ' ';
        if (!starts_with_pair(next, "/>")) break;
        at = next + 2;
      }
    }
    structurals = ahead;
  }
  place = {at, structurals, top};
}

}  // namespace xmlsift

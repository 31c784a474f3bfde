// The scanner's way through elements that leave no trace. It checks as much, but takes only the usual forms of a tag,
// and leaves all else, errors too, to the scanner. It calls nothing, so its few values stay in registers.
//
// A sink that wants it has these members.
//   can_skip(const OpenElement& parent, View name)   whether to start at this child
//   may_want(const OpenElement& parent, View name)      whether to stop at this one
//   open_skipped(OpenElement*)                             in place of `open`; nothing takes the place of `close`
//   kIsStrict                                           to stop at a name that is not ASCII, or may be a repeated one
#pragma once

#include "scan/finders.hpp"
#include "scan/names.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

// Behind a token, with the finder's marks that follow it.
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

// Reads at most two blocks. A longer name then seems to be followed by a byte that no tag has there.
template <bool kOnlyAscii>
[[gnu::always_inline]] inline View short_name_at(const char* at) {
  size_t size = name_bytes_in_block<kOnlyAscii>(at);
  return {at, size < kBlock ? size : kBlock + name_bytes_in_block<kOnlyAscii>(at + kBlock)};
}

// Whether `tag`, which starts with "</", goes on with this short name and ">". The NUL behind the input ends any match.
[[gnu::always_inline]] inline bool ends_short_name(const char* tag, View name) {
  uint32_t agree = bits(load(tag + 2) == load(name.data()));
  if (name.size() > kBlock) agree |= bits(load(tag + 2 + kBlock) == load(name.data() + kBlock)) << kBlock;
  return first_bit(~agree | 1U << 31) >= name.size() && tag[name.size() + 2] == '>';
}

// Passes over attributes like ` a="b"`, which have two marks each. It stops at xml:space and xmlns, as the sink may
// need those.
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

// Passes over children of `place.top`, and all that is in them. `last` is the end of the stack.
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
        // Most of a document is such leaves, and they need no place on the stack.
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

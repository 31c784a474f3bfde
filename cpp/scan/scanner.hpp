// The second stage of reading is one pass over the markup. It checks the structure, and passes each token to a sink.
//
// Every sink has these functions, each of which returns false after recording an error:
//   open(OpenElement*, const Tag&)     close(OpenElement*, const char* tag_end)
//   text(OpenElement*, View)           markup(OpenElement*, Markup, View token)
//
// These members change how a sink is called:
//   kSeesAllText         It also gets text that its element did not ask for, and `text` may call `scan` again.
//   kChecksDeclaration   Scanning stops after the first XML declaration too, and not only after later ones.
//   leaf(whole, text)    If present, it may get an element with no attributes or children in one call. If it returns
//                        false, the element goes through `open`, `text` and `close`.
//   can_skip             If present, elements may be skimmed (see scan/skim.hpp).
#pragma once

#include "base/simd.hpp"
#include "base/text.hpp"
#include "scan/finders.hpp"
#include "scan/names.hpp"
#include "scan/rare_tokens.hpp"
#include "scan/skim.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

// Reads from the end of an element's name to the ">" or "/>". Returns null at an error, or if the input ends first.
template <class Finder>
[[gnu::always_inline]] inline const char* read_attributes(Finder& finder, const char* tag, const char* at,
                                                          const char* end, Buffer<TagAttribute>& found,
                                                          bool& has_xml_names) {
  for (;;) {
    if (*at == ' ' && starts_name(at[1])) [[likely]] {
      ++at;
    } else {
      const char* next = skip_spaces(at);
      if (*next == '>' || (*next == '/' && next[1] == '>')) return next;
      if (next == at || !starts_name(*next)) return reject_tag(tag, next, end, TagError::attribute);
      at = next;
    }
    View name{at, skip_name(at)};
    has_xml_names |= *at == 'x';
    at = name.end();
    const char* value = at + 2;
    if (at[0] == '=' && at[1] == '"') [[likely]] {
      at = finder.closing_quote(value);
    } else {
      at = skip_spaces(at);
      if (*at != '=') return reject_tag(tag, at, end, TagError::equals, name);
      at = skip_spaces(at + 1);
      if (*at != '"' && *at != '\'') return reject_tag(tag, at, end, TagError::quote, name);
      value = at + 1;
      at = find_byte(value, end, *at);
    }
    if (at >= end) return nullptr;
    found.push({name, {value, at}});
    if (*++at == '>') return at;
  }
}

// Returns whether `tag`, which starts with "</", continues with `name` and ">".
[[gnu::always_inline]] inline bool ends_name(const char* tag, const char* end, View name) {
  return end - tag > static_cast<ptrdiff_t>(name.size() + 2) && tag[name.size() + 2] == '>' &&
         same_bytes(tag + 2, name.data(), name.size());
}

// Scans whole tokens from `at`; `*end` must be NUL. Returns where it stopped: at an error, at a DOCTYPE, after a
// declaration whose encoding must be checked, or at the start of an incomplete tag or text.
template <class Sink>
[[gnu::noinline]] const char* scan(Sink& sink, OpenElements& open, const char* at, const char* end) {
  OpenElement* top = open.top;
  std::conditional_t<Sink::kSeesAllText, DirectFinder, IndexedFinder> finder(end);
  for (;;) {
    const char* tag = finder.tag(at);
    if (tag >= end) break;
    if (Sink::kSeesAllText || (top->flags & (OpenElement::kWantsText | OpenElement::kOutsideRoot))) {
      if (top->flags & OpenElement::kOutsideRoot) {
        if (!check_outer_text({at, tag}, open) || !sink.markup(top, Markup::outer_space, {at, tag})) break;
      } else if (tag != at) {
        if (Sink::kSeesAllText) open.top = top;
        bool accepted = sink.text(top, {at, tag});
        if (Sink::kSeesAllText) top = open.top;
        if (!accepted) break;
      }
    }
    at = tag;

    if (tag[1] == '/') {
      View name = top->name;
      const char* next = ends_name(tag, end, name) ? tag + name.size() + 3 : read_unusual_end_tag(*top, tag, end);
      if (!next || !sink.close(top, next)) break;
      --top;
      at = next;
    } else if (starts_name(tag[1])) {
      View name{tag + 1, skip_name(tag + 1)};
      if constexpr (requires { sink.can_skip(*top, name); }) {
        if (sink.can_skip(*top, name)) {
          SkimPlace place{tag, finder.structurals(), top};
          skim(sink, place, open.last);
          if (place.at != tag) {
            at = place.at;
            top = place.top;
            finder.resume(place.structurals);
            continue;
          }
        }
      }
      const char* next = name.end();
      Tag token{{}, false};
      if (*next != '>') {
        open.attributes.clear();
        next = read_attributes(finder, tag, next, end, open.attributes, token.has_xml_names);
        if (!next) break;
        token.attributes = {open.attributes.begin(), open.attributes.size()};
      } else if constexpr (requires { &Sink::leaf; }) {
        // Most elements have no attributes or children, and those need no entry on the stack.
        const char* end_tag = finder.peek();
        if (end_tag && starts_with_pair(end_tag, "</") && ends_name(end_tag, end, name) && top != open.last &&
            !(top->flags & OpenElement::kOutsideRoot) &&
            sink.leaf({tag, end_tag + name.size() + 3}, {next + 1, end_tag})) {
          finder.advance();
          at = end_tag + name.size() + 3;
          continue;
        }
      }
      if (top == open.last) [[unlikely]] {
        open.top = top;
        if (!open.grow(tag)) break;
        top = open.top;
      }
      top[1].name = name;
      if (!sink.open(top + 1, token)) break;
      if (*next == '>') {
        ++top;
        at = next + 1;
      } else {
        at = next + 2;
        if (!sink.close(top + 1, at)) break;
      }
    } else {
      Markup kind{};
      const char* next = read_markup(*top, tag, end, kind);
      if (!next || !sink.markup(top, kind, {tag, next})) break;
      at = next;
      if (kind != Markup::declaration) continue;
      open.is_standalone = declares_standalone({tag, next});
      if (!Sink::kChecksDeclaration && !open.has_had_root()) continue;
      open.declaration = {tag, next};
      break;
    }
  }
  open.top = top;
  return at;
}

}  // namespace xmlsift

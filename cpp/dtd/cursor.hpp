#pragma once

#include "base/error.hpp"
#include "base/text.hpp"
#include "scan/names.hpp"
#include "scan/rare_tokens.hpp"
#include "scan/strict.hpp"

namespace xmlsift {

// Reads the tokens of a DTD. The `take` functions consume a token if it is there. The `expect` and `read` functions
// record an error and return false if it is missing.
struct Cursor {
  const char* at;
  const char* end;
  bool strict;

  bool done() const { return at >= end; }
  bool at_quote() const { return !done() && (*at == '"' || *at == '\''); }

  [[gnu::noinline]] bool take(View word) {
    if (!View(at, end).starts_with(word)) return false;
    at += word.size();
    return true;
  }

  [[gnu::noinline]] bool take_spaces() {
    const char* start = at;
    while (!done() && is_space(*at)) ++at;
    return at != start;
  }

  [[gnu::noinline]] bool missing(View expected) const {
    return malformed(
        at, {"expected ", expected, " in the DOCTYPE but found ", done() ? "its end" : describe_character(at)});
  }

  bool expect_spaces() { return take_spaces() || missing("white space"); }

  bool expect_close() {
    take_spaces();
    return take(">") || missing("\">\"");
  }

  [[gnu::noinline]] bool read_name(View& name) {
    name = done() ? View{} : name_at(at);
    if (name.empty()) return missing("a name");
    at = name.end();
    return !strict || strict::check_name(name);
  }

  bool skip_name() {
    View name;
    return read_name(name);
  }

  [[gnu::noinline]] bool read_quoted(View& value) {
    if (!at_quote()) return missing("a quoted value");
    const char* close = find_byte(at + 1, end, *at);
    if (close >= end) return malformed(at, {"a quote in the DOCTYPE is never closed"});
    value = {at + 1, close};
    at = close + 1;
    return true;
  }
};

}  // namespace xmlsift

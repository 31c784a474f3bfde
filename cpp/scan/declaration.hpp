#pragma once

#include "base/text.hpp"

namespace xmlsift {

// Parses an XML declaration for as long as its parts are in the right order. An absent part has a null data().
struct Declaration {
  explicit Declaration(View token) : rest(token.data() + 5), end_(token.end()) {
    version = read("version");
    encoding = read("encoding");
    standalone = read("standalone");
    rest = skip_spaces(rest);
  }

  View version, encoding, standalone;
  const char* rest;

 private:
  [[gnu::noinline]] View read(View name) {
    const char* at = skip_spaces(rest);
    if (at == rest || !View(at, end_).starts_with(name)) return {};
    at = skip_spaces(at + name.size());
    if (*at != '=') return {};
    at = skip_spaces(at + 1);
    if (*at != '"' && *at != '\'') return {};
    const char* close = find_byte(at + 1, end_, *at);
    if (close >= end_) return {};
    rest = close + 1;
    return {at + 1, close};
  }

  const char* end_;
};

}  // namespace xmlsift

// Writes a tree to the tape for toJson. src/json/read.ts reads it back.
#pragma once

#include <span>

#include "xpath/plain_path.hpp"

namespace xmlsift {

// This says which elements without child elements keep their text untrimmed. All other text is trimmed.
enum class KeepsText { none, under_xml_space, all };

inline KeepsText keeps_text(bool always_trims, Whitespace whitespace) {
  if (always_trims) return KeepsText::none;
  return whitespace == Whitespace::preserve ? KeepsText::all : KeepsText::under_xml_space;
}

// Overwrites the `order` of the nodes.
void write_json(Node* root, std::span<const PlainPath> arrays, bool drops_prefixes, KeepsText keeps);

void write_ordered_json(Node* root, bool drops_prefixes);

}  // namespace xmlsift

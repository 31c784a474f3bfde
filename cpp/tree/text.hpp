#pragma once

#include "tree/node.hpp"

namespace xmlsift {

// Valid until the next call.
View gather_text(Node* node);

// XPath's string value.
inline View text_of(const Ref& ref) {
  if (Attribute* attribute = attribute_of(ref)) return attribute->text();
  Node* node = node_of(ref);
  if (!node) return {};
  return node->first_child ? gather_text(node) : node->text();
}

// Whether `text` is from `gather_text`'s buffer rather than the tree.
bool is_gathered(View text);

// Stores `marked` in both forms of a text with kKeepsEntity, and returns the plain one. It may lie in the arena's
// free room.
View store_marked(View marked, Arena& arena);

// Whether `store_marked` has been called in this pass.
extern bool has_kept_entities;

// Merges the text nodes that directly follow `first` into it.
void merge_text_run(Node* first, Arena& arena);

}  // namespace xmlsift

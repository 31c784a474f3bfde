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
  return node->first_child || node->first_space ? gather_text(node) : node->text();
}

// While it is set, every value has the white space that was dropped.
extern bool includes_dropped_spaces;

// Whether any has been dropped in this pass, where text was wanted.
extern bool has_dropped_spaces;

// Whether all the white space below `element` is part of its value.
bool holds_text(const Node* element);

// The first two words that dropped white space stood between in the value of `node`, run together, if there are any.
std::string joined_words(Node* node);

// The same across two text nodes, if no other text stands between them.
std::string joined_words(const Node* text, const Node* next);

// Whether `text` is from `gather_text`'s buffer rather than the tree.
bool is_gathered(View text);

// Stores `marked` in both forms of a text with kKeepsEntity, and returns the plain one. It may lie in the arena's
// free room.
View store_marked(View marked, Arena& arena);

// Whether `store_marked` has been called in this pass.
extern bool has_kept_entities;

// A part of a joined text that was written as CDATA.
struct CdataPart {
  size_t gap;  // since the one before it
  size_t size;
  CdataPart* next;
};

struct CdataParts {
  // Takes those of `piece`, which comes to lie at `offset`.
  void take_from(const Node* piece, size_t offset, Arena& arena);

  CdataPart* first = nullptr;
  CdataPart* last = nullptr;
  size_t end = 0;  // of the last
};

// The block that a joined text lies in, if it has space to grow at both ends.
struct TextStorage {
  char* begin = nullptr;
  char* end = nullptr;
  CdataParts cdata;
};

// Merges the text nodes that directly follow `first` into it.
void merge_text_run(Node* first, Arena& arena, bool remembers_cdata);

}  // namespace xmlsift

#pragma once

#include "tree/node.hpp"

namespace xmlsift {

// Returns the concatenated text below `node`, which is valid until the next call.
View gather_text(Node* node);

// Returns XPath's string value of the node.
inline View text_of(const Ref& ref) {
  if (Attribute* attribute = attribute_of(ref)) return attribute->text();
  Node* node = node_of(ref);
  if (!node) return {};
  return node->first_child || node->first_space ? gather_text(node) : node->text();
}

// While this is set, string values include the white space that was dropped.
extern bool includes_dropped_spaces;

// This is set once the current pass has dropped white space from an element whose text the plan reads.
extern bool has_dropped_spaces;

// Returns whether all the white space below `element` is part of its value.
bool holds_text(const Node* element);

// Returns the first two words that run together in the value of `node` because white space was dropped, or nothing.
std::string joined_words(Node* node);

// Returns the words that run together if two text nodes are joined, when only dropped white space separates them.
std::string joined_words(const Node* text, const Node* next);

// Returns whether `text` is in the buffer of `gather_text` rather than in the tree.
bool is_gathered(View text);

// Stores a text with unresolved entities in both its forms (see `marked_text`), and returns the plain form. `marked`
// may lie in the arena's uncommitted space.
View store_marked(View marked, Arena& arena);

// This is set once `store_marked` has been called in the current pass.
extern bool has_kept_entities;

// This is a part of a joined text that was written as CDATA.
struct CdataPart {
  size_t gap;  // This many bytes lie between the previous part and this one.
  size_t size;
  CdataPart* next;
};

struct CdataParts {
  // Takes over the CDATA parts of `piece`, which will start at `offset` in the joined text.
  void take_from(const Node* piece, size_t offset, Arena& arena);

  CdataPart* first = nullptr;
  CdataPart* last = nullptr;
  size_t end = 0;  // The last part ends at this offset.
};

// `begin` and `end` bound the block that holds a joined text, if it has space to grow at both ends.
struct TextStorage {
  char* begin = nullptr;
  char* end = nullptr;
  CdataParts cdata;
};

// Merges the text nodes that directly follow `first` into it.
void merge_text_run(Node* first, Arena& arena, bool remembers_cdata);

}  // namespace xmlsift

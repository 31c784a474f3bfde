// These functions edit an open document. Nothing is freed before the document is, so no handle can dangle. The caller
// must have validated names and text.
#pragma once

#include "base/buffer.hpp"
#include "tree/node.hpp"

namespace xmlsift {

// Makes a Ref from the host's two pointers. A removed attribute gets an owner that XPath cannot see.
Ref ref_in_document(Node* node, Attribute* attribute);

void set_text(Tree& tree, const Ref& ref, View text);
void set_attribute(Tree& tree, Node* element, View name, View value);
void rename(Tree& tree, const Ref& ref, View name);

// Functions that take `next` work at the position before that child, or at the end of `parent` if it is null.
Node* insert_element(Tree& tree, Node* parent, Node* next, View name);

// Moves the children of `fragment` into `parent`, and adds those that are not text to `moved`. Outside the root
// element, it returns false unless they are comments and instructions.
bool insert_fragment(Tree& tree, Node* parent, Node* next, Node* fragment, Buffer<Node*>& moved);

// Replaces all the text before the child `next` with `text`, which may be empty.
void set_text_before(Tree& tree, Node* parent, Node* next, View text);

// Sets the dropped white space before the child `next`, unless a text node stands there.
void set_space_before(Tree& tree, Node* parent, Node* next, View space);

void remove(Tree& tree, const Ref& ref);

}  // namespace xmlsift

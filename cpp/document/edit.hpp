// Changes to an open document. Nothing is freed before the document is, so no handle can dangle.
// The caller has checked names and text.
#pragma once

#include "tree/node.hpp"

namespace xmlsift {

// An attribute that has been removed gets an owner that XPath cannot see.
Ref ref_in_document(Node* node, Attribute* attribute);

void set_text(Tree& tree, const Ref& ref, View text);
void set_attribute(Tree& tree, Node* element, View name, View value);
Node* append_element(Tree& tree, Node* parent, View name);

// Moves the children of `fragment` to the end of `parent`.
void append_fragment(Tree& tree, Node* parent, Node* fragment);

void remove(Tree& tree, const Ref& ref);

}  // namespace xmlsift

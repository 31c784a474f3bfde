// Changes to an open document. Nothing is freed before the document is, so no handle can dangle.
// The caller has checked names and text.
#pragma once

#include "base/buffer.hpp"
#include "tree/node.hpp"

namespace xmlsift {

// An attribute that has been removed gets an owner that XPath cannot see.
Ref ref_in_document(Node* node, Attribute* attribute);

void set_text(Tree& tree, const Ref& ref, View text);
void set_attribute(Tree& tree, Node* element, View name, View value);
void rename(Tree& tree, const Ref& ref, View name);

// These put something before the child `next`, or with none at the end.
Node* insert_element(Tree& tree, Node* parent, Node* next, View name);

// Moves the children of `fragment`, and adds those that are not text to `moved`. Beside the root it takes only comments
// and instructions, and otherwise returns false.
bool insert_fragment(Tree& tree, Node* parent, Node* next, Node* fragment, Buffer<Node*>& moved);

// Makes `text`, which may be empty, all the text that stands there.
void set_text_before(Tree& tree, Node* parent, Node* next, View text);

// The white space that is dropped there, unless a text stands there.
void set_space_before(Tree& tree, Node* parent, Node* next, View space);

void remove(Tree& tree, const Ref& ref);

}  // namespace xmlsift

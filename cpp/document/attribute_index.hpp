// Finds an attribute of an open document in constant time, however many its element has.
#pragma once

#include "tree/node.hpp"

namespace xmlsift {

// `Node::attribute` is the reference implementation. An element with many attributes is indexed on first use.
Attribute* find_attribute(Tree& tree, const Node* element, View name);

// Call this after adding or renaming an attribute. A removal needs no call.
void index_attribute(Tree& tree, const Node* element, Attribute* attribute);

}  // namespace xmlsift

#pragma once

#include "tree/node.hpp"

namespace xmlsift {

// If `first` and the node after it are both text, moves the second into the first. Removing every element of a long,
// indented list joins repeatedly, so this takes amortised time in proportion to the shorter text.
void join_text(Node* first, Arena& arena);

}  // namespace xmlsift

#pragma once

#include "base/contract.hpp"
#include "tree/node.hpp"

namespace xmlsift {

// Writes the answer to the tape: texts, or nodes. `name` is for Question::attribute.
void inspect(Tree& tree, const Ref& ref, Question question, View name);

// Three words: the kind, the node or owner, the attribute.
void write_ref(const Ref& ref);

}  // namespace xmlsift

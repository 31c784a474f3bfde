#pragma once

#include "base/contract.hpp"
#include "tree/node.hpp"

namespace xmlsift {

// Writes the answer to the tape, as texts or nodes. `name` is used only by Question::attribute.
void inspect(Tree& tree, const Ref& ref, Question question, View name);

// Writes three words to the tape: the kind, the node or the attribute's owner, and the attribute.
void write_ref(const Ref& ref);

}  // namespace xmlsift

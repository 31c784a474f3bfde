#pragma once

#include <cstdint>

#include "tree/node.hpp"

namespace xmlsift {

// Mirrored in src/engine/open-document.ts.
enum class Question : uint32_t { name, text, namespace_uri, parent, children, child_nodes, attributes, attribute };

// Writes the answer to the tape: texts, or nodes. `name` is for Question::attribute.
void inspect(const Ref& ref, Question question, View name);

// Three words: the type (0 for an attribute), the node or owner, the attribute.
void write_ref(const Ref& ref);

}  // namespace xmlsift

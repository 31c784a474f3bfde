// Evaluates once what would otherwise be evaluated again for every item or every node of a predicate:
// a part that starts at the root, or, once per ancestor, a part that starts with "..".
#pragma once

#include "xpath/cache.hpp"

namespace xmlsift {

std::unique_ptr<Cache> make_memo(uint32_t levels_up, bool has_several_roots);

// For an "=" of which one side is a memo of nodes: a table of their values. Otherwise null.
std::unique_ptr<Cache> plan_membership(Ast* expression);

}  // namespace xmlsift

// A memo stores a value that would otherwise be computed again for every item, or every node of a predicate. A part
// that starts at the root is evaluated once, and a part that starts with ".." once for each ancestor.
#pragma once

#include "xpath/cache.hpp"

namespace xmlsift {

std::unique_ptr<Cache> make_memo(uint32_t levels_up, bool has_several_roots);

// If one side of an "=" is a memo of nodes, returns a cache that looks the other side up in a table of their values.
// Otherwise it returns null.
std::unique_ptr<Cache> plan_membership(Ast* expression);

}  // namespace xmlsift

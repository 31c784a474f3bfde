// A lookup is an index for predicates that compare each candidate with a value from outside it.
//
// A path is split at its pivot, the last part that does not simply lead down. Each node of the pivot is an anchor. The
// nodes that the rest of the path finds from an anchor are indexed the second time that they are asked for.
#pragma once

#include "xpath/cache.hpp"

namespace xmlsift {

// Returns a lookup if `path` has an indexable predicate or, with `is_repeated`, leads down from an ancestor. The path's
// pivot, which may be null, is then moved to `pivot`. Otherwise it returns null.
std::unique_ptr<Cache> plan_lookup(XPathCompiler& compiler, Ast* path, bool is_repeated, Ast*& pivot);

}  // namespace xmlsift

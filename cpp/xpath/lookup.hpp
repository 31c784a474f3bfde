// Indexes for predicates that compare each candidate with a value from outside it.
//
// A path is cut at its pivot, the last part that does not simply lead down. Each node of the pivot is an anchor, and
// what the rest finds from an anchor is indexed the second time that it is asked for.
#pragma once

#include "xpath/cache.hpp"

namespace xmlsift {

// Null unless `path` has such a predicate, or, if it `is_repeated`, leads down from an ancestor. Otherwise its
// pivot, which may be null, is cut off into `pivot`.
std::unique_ptr<Cache> plan_lookup(XPathCompiler& compiler, Ast* path, bool is_repeated, Ast*& pivot);

}  // namespace xmlsift

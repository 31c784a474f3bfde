// Brings the ways to write a join to the one that a lookup knows best: predicates on a step.
#pragma once

#include "xpath/compiler.hpp"

namespace xmlsift {

// Rewrites `path` in place, if it ends in a predicate with a value from outside: `(a | b)/c[p]` to `a/c[p] | b/c[p]`,
// and `(a)[p]` to `a[p]`. The nodes that this copies are taken from `copies_left`.
void move_join_to_steps(XPathCompiler& compiler, Ast* path, size_t& copies_left);

}  // namespace xmlsift

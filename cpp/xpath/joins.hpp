// Rewrites joins into the form that a lookup handles best, which is predicates on a step.
#pragma once

#include "xpath/compiler.hpp"

namespace xmlsift {

// Rewrites `path` in place if it ends in a predicate that uses current() or a variable: `(a | b)/c[p]` becomes `a/c[p]
// | b/c[p]`, and `(a)[p]` becomes `a[p]`. The number of syntax nodes copied is subtracted from `copies_left`.
void move_join_to_steps(XPathCompiler& compiler, Ast* path, size_t& copies_left);

}  // namespace xmlsift

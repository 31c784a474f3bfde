// These functions work out what the value of an expression depends on.
#pragma once

#include <limits>

#include "xpath/function.hpp"

namespace xmlsift {

constexpr uint32_t kAtRoot = std::numeric_limits<uint32_t>::max();

// Returns the number of steps in a path that has only ".." steps, or 0 for any other expression.
uint32_t parent_steps(const Ast* path);

// Returns `n` if the expression depends on the context only through the ancestor `n` levels up, or kAtRoot if it
// depends only on the root. current() does not count as part of the context.
uint32_t levels_up(const Ast* expression);

// These four search the whole expression, including its predicates.
bool uses_current(const Ast* expression);
bool uses_variable(const Ast* expression);
bool reads_header(const Ast* expression);
bool makes_nodes(const Ast* expression);

// Returns the call of doc() that `path` starts from, or null if there is none.
const Ast* doc_call_of(const Ast* path);

// Returns whether the nodes that `path` selects may be ones that parse-xml() or tokenize() has made.
bool gives_made_nodes(const Ast* path);

// Returns whether the value comes from doc() and depends on nothing in the input, so that it holds for every record.
bool reads_only_doc(const Ast* expression);

// Returns whether evaluating the expression where XPath would not could cause an error, either at once or when a header
// arrives late.
bool may_fail(const Ast* expression);

// Returns whether `step` selects only nodes at or below its source.
bool goes_down(const Ast* step);

// A closed expression has the same value for the same context, as long as the document does not change.
inline bool is_closed(const Ast* expression) { return !uses_current(expression) && !uses_variable(expression); }

}  // namespace xmlsift

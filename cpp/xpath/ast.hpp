// This file has aliases for the pugixml XPath internals that the patch exposes, and helpers for its syntax tree.
#pragma once

#include "tree/node.hpp"

namespace xmlsift {

using Ast = pugi::impl::xpath_ast_node;
using Axis = pugi::impl::axis_t;
using Context = pugi::impl::xpath_context;
using NodeSet = pugi::impl::xpath_node_set_raw;
using Stack = pugi::impl::xpath_stack;
using XPathString = pugi::impl::xpath_string;
// A Scratch frees, at the end of its scope, what XPath allocated during that scope.
using Scratch = pugi::impl::xpath_allocator_capture;

inline Axis axis_of(const Ast* step) { return static_cast<Axis>(step->_axis); }
inline bool is_node_set(const Ast* expression) { return expression->rettype() == pugi::xpath_type_node_set; }

// Returns whether `step` is `axis::node()` with no predicate.
inline bool is_bare_step(const Ast* step, Axis axis) {
  return step->_type == pugi::impl::ast_step && axis_of(step) == axis &&
         step->_test == pugi::impl::nodetest_type_node && !step->_right;
}

inline bool is_double_slash(const Ast* step) { return is_bare_step(step, pugi::impl::axis_descendant_or_self); }

// Visits the operands of an operator, the arguments of a call, or the source and predicates of a step.
template <class Visit>
void for_each_operand(const Ast* expression, Visit visit) {
  if (expression->_left) visit(expression->_left);
  for (Ast* operand = expression->_right; operand; operand = operand->_next) visit(operand);
}

inline View view_of(const XPathString& string) {
  return string.uses_heap() ? View{string.c_str(), string.length()} : view_of(string.c_str());
}

inline XPathString copy_string(View text, pugi::impl::xpath_allocator* allocator) {
  return XPathString::from_heap(text.data(), text.data() + text.size(), allocator);
}

}  // namespace xmlsift

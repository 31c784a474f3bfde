#include "template/growth.hpp"

#include <cmath>

namespace xmlsift {
namespace {

using namespace pugi::impl;

// Returns whether the call may compare each part of one operand with each part of another, which is quadratic.
bool pairs_operands(const Ast* call) {
  const Ast* second = call->_right;
  if (!second || second->_type == ast_string_constant || second->_type == ast_number_constant) return false;
  bool is_arithmetic = call->_type >= ast_op_add && call->_type <= ast_op_mod;
  return !is_arithmetic && call->_type != ast_op_or && call->_type != ast_op_and && call->_type != ast_op_union &&
         call->_type != ast_func_concat;
}

// `repeated` says that the expression is evaluated for many nodes.
double growth(const Ast* expression, bool repeated) {
  if (!expression) return 0;
  if (expression->_type == ast_step_root) return repeated;
  if (expression->_type == ast_filter) return growth(expression->_left, repeated) + growth(expression->_right, true);
  double inner = 0;
  if (expression->_type == ast_step) {
    // The child, attribute and self axes lead to parts of the document that do not overlap.
    Axis axis = axis_of(expression);
    bool divides = axis == axis_child || axis == axis_attribute || axis == axis_self;
    for (const Ast* predicate = expression->_right; predicate; predicate = predicate->_next)
      inner = std::max(inner, growth(predicate->_right, true));
    return growth(expression->_left, repeated) + !divides + inner;
  }
  if (node_source_of(expression) == NodeSource::item) return 1;
  if (leaves_input(expression)) return INFINITY;
  const Function* function = function_of(expression);
  // A cache has replaced part of the expression, so no bound is known.
  if (function && function->hides_subexpression) return INFINITY;
  if (const Ast* mapped = mapped_argument(expression))
    return growth(expression->_left, repeated) + growth(mapped, true) + 1;
  if (function && (View(function->name) == "matches" || View(function->name) == "replace")) return INFINITY;
  for_each_operand(expression, [&](const Ast* operand) { inner = std::max(inner, growth(operand, repeated)); });
  return inner + pairs_operands(expression);
}

double growth(const Op& op, bool repeated) {
  if (op.kind == Op::Kind::tree) return INFINITY;
  double inner = 0;
  for (const Op& child : op.children) inner = std::max(inner, growth(child, repeated || op.expression.ast));
  return growth(op.expression.ast, repeated) + inner;
}

}  // namespace

double growth_of(const Plan& plan) { return growth(plan.root, false); }

}  // namespace xmlsift

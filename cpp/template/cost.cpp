#include "template/cost.hpp"

#include <algorithm>

namespace xmlsift {
namespace {

using namespace pugi::impl;

// `repeated` says that the expression is evaluated for many nodes.
PlanCost cost(const Ast* expression, bool repeated) {
  if (!expression) return PlanCost::plain_paths;
  PlanCost highest = repeated ? PlanCost::xpath_per_node : PlanCost::plain_paths;
  auto include = [&](const Ast* part, bool is_repeated) { highest = std::max(highest, cost(part, is_repeated)); };
  const Function* function = function_of(expression);
  if (expression->_type == ast_step) {
    Axis axis = axis_of(expression);
    if ((axis == axis_following || axis == axis_preceding) && (repeated || expression->_left))
      return PlanCost::document_per_node;
    include(expression->_left, repeated);
    for (const Ast* predicate = expression->_right; predicate; predicate = predicate->_next)
      include(predicate->_right, true);
  } else if (expression->_type == ast_filter) {
    include(expression->_left, repeated);
    include(expression->_right, true);
  } else if (function && function->hides_subexpression) {
    // A cache has replaced part of the expression, which happens only for repeated work.
    return PlanCost::xpath_per_node;
  } else {
    for_each_operand(expression,
                     [&](const Ast* operand) { include(operand, repeated || operand == mapped_argument(expression)); });
  }
  return highest;
}

PlanCost cost(const Expression& expression, bool repeated) {
  Expression::Form form = expression.form == Expression::Form::probed ? expression.unprobed_form : expression.form;
  return form == Expression::Form::general ? cost(expression.ast, repeated) : PlanCost::plain_paths;
}

PlanCost cost(const Op& op, bool repeated) {
  PlanCost highest = std::max(cost(op.expression, repeated), cost(op.child_path, true));
  bool has_items = op.kind != Op::Kind::object && op.kind != Op::Kind::first;
  for (const Op& child : op.children) highest = std::max(highest, cost(child, repeated || has_items));
  return highest;
}

}  // namespace

PlanCost cost_of(const Plan& plan) { return cost(plan.root, false); }

}  // namespace xmlsift

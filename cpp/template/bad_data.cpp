#include "template/bad_data.hpp"

#include <cmath>

#include "base/text.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

Call at(const Call& call, Ast* part) { return {part, call.context, call.stack}; }

View name_of(const Call& call) { return function_of(call.node) ? function_of(call.node)->name : ""; }

bool is_nan(const Call& call) { return std::isnan(call.node->eval_number(call.context, call.stack)); }

bool is_blank_string(const Call& call) {
  Scratch scratch(call.stack.result);
  return is_blank(view_of(call.node->eval_string(call.context, call.stack)));
}

// Returns whether `test` holds for any operand that contributes to the value. For if(), that is the chosen branch.
[[gnu::noinline]] bool any_operand(const Call& call, bool (*test)(const Call&)) {
  if (name_of(call) == "if") {
    Ast* branches = call.node->_right;
    return test(at(call, call.node->_left->eval_boolean(call.context, call.stack) ? branches : branches->_next));
  }
  bool found = false;
  if (Ast* mapped = mapped_argument(call.node)) {
    Scratch scratch(call.stack.result);
    NodeSet nodes = call.nodes();
    for (const Ref& node : nodes)
      found = found || test({mapped, Context(node, &node - nodes.begin() + 1, nodes.size()), call.stack});
    return found;
  }
  for_each_operand(call.node, [&](Ast* operand) { found = found || test(at(call, operand)); });
  return found;
}

bool is_aggregate(const Call& call) {
  View name = name_of(call);
  return (name == "sum" || name == "avg" || name == "min" || name == "max") && is_node_set(call.node->_left);
}

// Returns whether the value depends on a node whose text is blank or, if `kBlank` is false, not blank.
template <bool kBlank>
bool reads_node(const Call& call) {
  Scratch scratch(call.stack.result);
  auto counts = [](const Ref& node) { return node && is_blank(text_of(node)) == kBlank; };
  if (is_node_set(call.node))
    return counts(call.node->eval_node_set(call.context, call.stack, nodeset_eval_first).first());
  if (call.node->rettype() == pugi::xpath_type_boolean || node_use_of(call.node) != NodeUse::text) return false;
  if (reads_context_node(call.node)) return counts(call.context.n);
  if (!is_aggregate(call)) return any_operand(call, reads_node<kBlank>);
  NodeSet nodes = call.nodes();
  return std::any_of(nodes.begin(), nodes.end(), counts);
}

bool fails_as_string(const Call& call) {
  if (call.node->rettype() != pugi::xpath_type_string || !is_blank_string(call)) return false;
  bool reads_date = name_of(call) == "iso-date" || name_of(call).starts_with("xs:date");
  return (reads_date && !is_blank_string(at(call, call.argument(0)))) || any_operand(call, fails_as_string);
}

bool fails_as_number(const Call& call) {
  if (!is_nan(call)) return false;
  if (call.node->rettype() != pugi::xpath_type_number) return !is_blank_string(call) || fails_as_string(call);
  // If no operand is NaN, the arithmetic itself had no answer, as in zero divided by zero.
  if (reads_context_node(call.node) || is_aggregate(call) || !any_operand(call, is_nan)) return reads_node<false>(call);
  if (any_operand(call, fails_as_number)) return true;
  // A sum of blank and non-blank terms counts as bad data rather than missing, as it does in sum().
  bool is_sum = call.node->_type == ast_op_add || call.node->_type == ast_op_subtract;
  return is_sum && reads_node<true>(call) && reads_node<false>(call);
}

}  // namespace

bool fails_on_text(const Call& call) {
  return call.node->rettype() == pugi::xpath_type_number ? fails_as_number(call) : fails_as_string(call);
}

}  // namespace xmlsift

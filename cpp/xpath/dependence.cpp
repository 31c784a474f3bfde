#include "xpath/dependence.hpp"

namespace xmlsift {

using namespace pugi::impl;

namespace {

bool has_part(const Ast* expression, bool (*test)(const Ast*)) {
  bool has = test(expression);
  for_each_operand(expression, [&](const Ast* operand) { has = has || has_part(operand, test); });
  return has;
}

// Returns whether a regular expression could fail during evaluation. A literal one was checked at compile time.
bool has_unchecked_pattern(const Ast* call) {
  View name = function_of(call) ? function_of(call)->name : "";
  if (name != "matches" && name != "replace") return false;
  for (const Ast* argument = call->_right; argument; argument = argument->_next)
    if (argument->_type != ast_string_constant) return true;
  return false;
}

}  // namespace

uint32_t parent_steps(const Ast* path) {
  uint32_t count = 0;
  for (; path; path = path->_left, ++count)
    if (!is_bare_step(path, axis_parent)) return 0;
  return count;
}

uint32_t levels_up(const Ast* expression) {
  if (expression->_type == ast_step || expression->_type == ast_filter) {
    uint32_t count = parent_steps(expression);
    return count > 0 || !expression->_left ? count : levels_up(expression->_left);
  }
  if (expression->_type == ast_func_position || expression->_type == ast_func_last || reads_context_node(expression) ||
      node_use_of(expression) == NodeUse::language || node_use_of(expression) == NodeUse::scope)
    return 0;
  uint32_t levels = kAtRoot;
  for_each_operand(expression, [&](const Ast* operand) {
    if (operand != mapped_argument(expression)) levels = std::min(levels, levels_up(operand));
  });
  return levels;
}

bool uses_current(const Ast* expression) {
  return has_part(expression, [](const Ast* part) { return node_source_of(part) == NodeSource::item; });
}

bool uses_variable(const Ast* expression) {
  return has_part(expression, [](const Ast* part) {
    return part->_type == ast_variable || (function_of(part) && function_of(part)->acts_as_variable);
  });
}

bool reads_header(const Ast* expression) {
  return has_part(expression, [](const Ast* part) { return function_of(part) && function_of(part)->leads_to_header; });
}

bool makes_nodes(const Ast* expression) {
  return has_part(expression, [](const Ast* part) { return node_source_of(part) == NodeSource::made; });
}

const Ast* doc_call_of(const Ast* path) {
  while (path && (path->_type == ast_step || path->_type == ast_filter)) path = path->_left;
  return path && node_source_of(path) == NodeSource::given ? path : nullptr;
}

bool gives_made_nodes(const Ast* path) {
  if (!path) return false;
  if (path->_type == ast_op_union && gives_made_nodes(path->_right)) return true;
  return node_source_of(path) == NodeSource::made || gives_made_nodes(path->_left);
}

bool reads_only_doc(const Ast* expression) {
  return levels_up(expression) == kAtRoot && !uses_current(expression) &&
         !(is_node_set(expression) && makes_nodes(expression)) &&
         has_part(expression, [](const Ast* part) { return node_source_of(part) == NodeSource::given; }) &&
         !has_part(expression, [](const Ast* part) { return part->_type == ast_step_root; }) &&
         !reads_header(expression);
}

bool may_fail(const Ast* expression) {
  return makes_nodes(expression) || reads_header(expression) || has_part(expression, has_unchecked_pattern);
}

bool goes_down(const Ast* step) {
  Axis axis = axis_of(step);
  return step->_type == ast_step && (axis == axis_child || axis == axis_descendant || axis == axis_descendant_or_self ||
                                     axis == axis_attribute || axis == axis_self);
}

}  // namespace xmlsift

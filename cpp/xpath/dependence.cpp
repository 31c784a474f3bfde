#include "xpath/dependence.hpp"

namespace xmlsift {

using namespace pugi::impl;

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
      use_of(expression) == Use::language || use_of(expression) == Use::scope)
    return 0;
  uint32_t levels = kAtRoot;
  for_each_operand(expression, [&](const Ast* operand) {
    if (operand != mapped_argument(expression)) levels = std::min(levels, levels_up(operand));
  });
  return levels;
}

bool uses_current(const Ast* expression) {
  bool uses = yield_of(expression) == Yield::item;
  for_each_operand(expression, [&](const Ast* operand) { uses = uses || uses_current(operand); });
  return uses;
}

bool uses_variable(const Ast* expression) {
  bool uses = expression->_type == ast_variable;
  for_each_operand(expression, [&](const Ast* operand) { uses = uses || uses_variable(operand); });
  return uses;
}

}  // namespace xmlsift

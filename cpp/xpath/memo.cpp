#include "xpath/memo.hpp"

#include <limits>

namespace xmlsift {
namespace {

using namespace pugi::impl;

constexpr uint32_t kAtRoot = std::numeric_limits<uint32_t>::max();

// The length of a path of nothing but "..", or 0.
uint32_t parent_steps(const Ast* path) {
  uint32_t count = 0;
  for (; path; path = path->_left, ++count)
    if (!is_bare_step(path, axis_parent)) return 0;
  return count;
}

// The value of `expression` depends on the context only through its ancestor this many levels up.
uint32_t levels_up(const Ast* expression) {
  if (expression->_type == ast_step || expression->_type == ast_filter) {
    uint32_t count = parent_steps(expression);
    return count > 0 || !expression->_left ? count : levels_up(expression->_left);
  }
  if (expression->_type == ast_func_position || expression->_type == ast_func_last || reads_context_node(expression) ||
      use_of(expression) == Use::language)
    return 0;
  uint32_t levels = kAtRoot;
  for_each_operand(expression, [&](const Ast* operand) { levels = std::min(levels, levels_up(operand)); });
  return levels;
}

bool is_costly(const Ast* expression) {
  bool costly =
      expression->_type == ast_step_root ||
      (expression->_type == ast_step && axis_of(expression) != axis_parent && axis_of(expression) != axis_attribute);
  for_each_operand(expression, [&](const Ast* operand) { costly = costly || is_costly(operand); });
  return costly;
}

// The memo of `call`, brought up to date for its context.
[[gnu::noinline]] const Memo& recall(const Call& call) {
  auto& memo = *static_cast<Memo*>(function_of(call.node));
  const Node* anchor = memo.levels_up == kAtRoot ? nullptr : parent_of(call.context.n);
  for (uint32_t level = 1; anchor && level < memo.levels_up; ++level) anchor = anchor->up();
  if (memo.filled && memo.anchor == anchor) return memo;

  Scratch scratch(call.stack.result);
  if (is_node_set(call.node)) {
    memo.set.clear();
    for (const Ref& node : call.nodes()) memo.set.push(node);
  } else if (call.node->rettype() == pugi::xpath_type_string) {
    memo.text.clear();
    memo.text.append(call.text(0));
    memo.text.push(0);
  } else {
    memo.scalar = call.number(0);
  }
  memo.filled = true;
  memo.anchor = anchor;
  return memo;
}

NodeSet recall_nodes(const Call& call, nodeset_eval_t wanted) {
  const Buffer<Ref>& set = recall(call).set;
  NodeSet copy;
  copy.set_type(pugi::xpath_node_set::type_sorted);
  copy.append(set.begin(), wanted == nodeset_eval_all || set.empty() ? set.end() : set.begin() + 1, call.stack.result);
  return copy;
}

}  // namespace

void Memos::install(XPathCompiler& compiler, Ast* expression, bool repeated) {
  install_above(compiler, expression, repeated ? 0 : kAtRoot);
}

void Memos::install_above(XPathCompiler& compiler, Ast* expression, uint32_t known_levels) {
  if (expression->_type == ast_predicate) return install_above(compiler, expression->_right, 0);
  uint32_t levels = known_levels == kAtRoot ? 0 : levels_up(expression);
  bool wraps = levels > known_levels && is_costly(expression);
  for_each_operand(expression, [&](Ast* operand) {
    bool is_predicate = expression->_type == ast_filter && operand == expression->_right;
    install_above(compiler, operand, is_predicate ? 0 : std::max(known_levels, levels));
  });
  if (!wraps) return;

  Memo& memo = *memos_.emplace_back(std::make_unique<Memo>());
  memo.levels_up = levels;
  memo.boolean = [](const Call& call) { return recall(call).scalar != 0; };
  memo.number = [](const Call& call) { return recall(call).scalar; };
  memo.string = [](const Call& call) { return XPathString::from_const(recall(call).text.begin()); };
  memo.nodes = recall_nodes;
  compiler.wrap(expression, &memo, expression->rettype());
}

void Memos::forget() {
  for (auto& memo : memos_) {
    memo->filled = false;
    memo->text.release();
    memo->set.release();
  }
}

}  // namespace xmlsift

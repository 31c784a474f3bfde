#include "xpath/joins.hpp"

#include <cstring>

#include "xpath/dependence.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

// A plain filter tests each node regardless of its position.
bool is_plain_filter(const Ast* path) { return path && path->_type == ast_filter && path->_test == predicate_posinv; }

bool ends_in_join(const Ast* path) {
  if (is_plain_filter(path)) return !is_closed(path->_right);
  for (const Ast* predicate = goes_down(path) ? path->_right : nullptr; predicate; predicate = predicate->_next)
    if (!is_closed(predicate)) return true;
  return false;
}

size_t size_of(const Ast* expression) {
  size_t size = 1;
  for_each_operand(expression, [&](const Ast* operand) { size += size_of(operand); });
  return size;
}

Ast* copy_all(XPathCompiler& compiler, const Ast* expression) {
  Ast* made = compiler.copy(expression);
  if (made->_left) made->_left = copy_all(compiler, made->_left);
  Ast** link = &made->_right;
  for (const Ast* operand = expression->_right; operand; operand = operand->_next) {
    *link = copy_all(compiler, operand);
    link = &(*link)->_next;
  }
  return made;
}

void replace(Ast* expression, Ast* by) {
  by->_next = expression->_next;
  std::memcpy(static_cast<void*>(expression), static_cast<void*>(by), sizeof(Ast));
}

// Returns the pointer to the source of the downward steps and plain filters at the end of `path`.
Ast*& source_of(Ast* path) {
  while (path->_left && (goes_down(path->_left) || is_plain_filter(path->_left))) path = path->_left;
  return path->_left;
}

[[gnu::noinline]] bool split_at_union(XPathCompiler& compiler, Ast* path, size_t& copies_left) {
  Ast* both = source_of(path);
  if (!both || both->_type != ast_op_union) return false;
  size_t size = size_of(path) - size_of(both);
  if (size > copies_left) return false;
  copies_left -= size;
  source_of(path) = nullptr;
  Ast* second = copy_all(compiler, path);
  Ast* first = compiler.copy(path);
  source_of(first) = std::exchange(both->_left, first);
  source_of(second) = std::exchange(both->_right, second);
  replace(path, both);
  return true;
}

[[gnu::noinline]] void merge_with_source(XPathCompiler& compiler, Ast* filter) {
  Ast* source = filter->_left;
  if (is_plain_filter(source)) merge_with_source(compiler, source);
  if (is_plain_filter(source)) {
    source->_right = compiler.make(ast_op_and, pugi::xpath_type_boolean, source->_right, filter->_right);
  } else if (goes_down(source)) {
    Ast** end = &source->_right;
    while (*end) end = &(*end)->_next;
    *end = compiler.make(ast_predicate, pugi::xpath_type_node_set, nullptr, filter->_right);
    (*end)->_test = predicate_posinv;
  } else {
    return;
  }
  replace(filter, source);
}

}  // namespace

void move_join_to_steps(XPathCompiler& compiler, Ast* path, size_t& copies_left) {
  if (!ends_in_join(path) || split_at_union(compiler, path, copies_left)) return;
  if (is_plain_filter(path)) merge_with_source(compiler, path);
}

}  // namespace xmlsift

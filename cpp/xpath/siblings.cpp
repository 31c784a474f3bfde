#include "xpath/siblings.hpp"

#include <cmath>

#include "base/text_set.hpp"
#include "xpath/dependence.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

bool is_sibling_step(const Ast* step) {
  return step->_type == ast_step &&
         (axis_of(step) == axis_following_sibling || axis_of(step) == axis_preceding_sibling);
}

Node* next_along(const Ast* step, const Node* node) {
  return axis_of(step) == axis_following_sibling ? node->next() : node->previous();
}

// Returns the first predicate of `step` that depends on position, or null.
Ast* first_positional(const Ast* step) {
  Ast* predicate = step->_right;
  while (predicate && predicate->_test == predicate_posinv) predicate = predicate->_next;
  return predicate;
}

// Returns whether `node` passes the node test of `step`, and its predicates from `begin` to `end`.
bool passes(Ast* step, Node* node, const Ast* begin, const Ast* end, const Stack& stack) {
  Scratch scratch(stack.result);
  NodeSet one;
  step->step_push(one, node, stack.result);
  for (const Ast* predicate = begin; predicate != end; predicate = predicate->_next)
    const_cast<Ast*>(predicate)->apply_predicate(one, 0, stack, false);
  return !one.empty();
}

struct NthSibling : Cache {
  void forget() override { found.release(); }

  Buffer<Ref> found;
};

NodeSet nth_sibling(const Call& call, nodeset_eval_t /*wanted*/) {
  Buffer<Ref>& found = cache_of<NthSibling>(call).found;
  Ast* step = call.node->_left;
  Ast* place = first_positional(step);
  found.clear();
  for (const Ref& source : nodes_or_context(step->_left, call)) {
    double left = place->_right->_data.number;
    Node* node = left >= 1 && left == std::floor(left) ? node_of(source) : nullptr;
    while (node && left > 0)
      if ((node = next_along(step, node)) && passes(step, node, step->_right, place, call.stack)) --left;
    if (node && passes(step, node, place->_next, nullptr, call.stack)) found.push(ref_to(node));
  }
  return result_of(found, false, call);
}

// Items usually come in document order, so the count at a node is derived from the count at the previous one.
struct SiblingCount : Cache {
  struct Last {
    Node* node;
    double count;
  };

  void forget() override { by_parent.reset(); }

  std::unique_ptr<TextTable<Last>> by_parent;
};

double count_siblings(const Call& call) {
  auto& counter = cache_of<SiblingCount>(call);
  Ast* step = call.node->_left->_left;
  Node* node = node_of(call.context.n);
  if (!node || !node->parent) return 0;
  if (!counter.by_parent) counter.by_parent = std::make_unique<TextTable<SiblingCount::Last>>();
  auto* last = counter.by_parent->find(bytes_of(node->parent));
  if (!last) last = &counter.by_parent->add(bytes_of(node->parent), {nullptr, 0});
  auto counts = [&](Node* each) { return passes(step, each, step->_right, nullptr, call.stack); };

  bool looks_back = axis_of(step) == axis_preceding_sibling;
  Node* at = node;
  double count = 0;
  // Counts the siblings between the previous node and this one, including whichever of the two is on the other's axis.
  while (last->node && at && at != last->node) {
    Node* before = at->previous();
    count += before && counts(looks_back ? before : at);
    at = before;
  }
  if (last->node && at) {
    count = looks_back ? last->count + count : last->count - count;
  } else {
    count = 0;
    for (at = next_along(step, node); at; at = next_along(step, at)) count += counts(at);
  }
  *last = {node, count};
  return count;
}

}  // namespace

std::unique_ptr<Cache> plan_sibling_walk(Ast* expression) {
  if (is_sibling_step(expression)) {
    const Ast* place = first_positional(expression);
    if (!place || place->_right->_type != ast_number_constant) return nullptr;
    auto walk = std::make_unique<NthSibling>();
    walk->nodes = nth_sibling;
    return walk;
  }
  const Ast* step = expression->_left;
  if (expression->_type != ast_func_count || !is_sibling_step(step) || step->_left || first_positional(step) ||
      uses_current(step))
    return nullptr;
  auto counter = std::make_unique<SiblingCount>();
  counter->number = count_siblings;
  return counter;
}

}  // namespace xmlsift

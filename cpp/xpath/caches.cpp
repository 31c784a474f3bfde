#include "xpath/caches.hpp"

#include "xpath/dependence.hpp"
#include "xpath/given_documents.hpp"
#include "xpath/joins.hpp"
#include "xpath/lookup.hpp"
#include "xpath/memo.hpp"
#include "xpath/siblings.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

bool is_costly(const Ast* expression) {
  bool costly =
      expression->_type == ast_step_root || node_source_of(expression) == NodeSource::made ||
      (expression->_type == ast_step && axis_of(expression) != axis_parent && axis_of(expression) != axis_attribute);
  for_each_operand(expression, [&](const Ast* operand) { costly = costly || is_costly(operand); });
  return costly;
}

}  // namespace

NodeSet result_of(const Buffer<Ref>& nodes, bool are_sorted, const Call& call) {
  NodeSet result;
  result.append(nodes.begin(), nodes.end(), call.stack.result);
  result.set_type(are_sorted || nodes.size() < 2 ? pugi::xpath_node_set::type_sorted
                                                 : pugi::xpath_node_set::type_unsorted);
  if (result.type() == pugi::xpath_node_set::type_unsorted) result.remove_duplicates(call.stack.temp);
  return result;
}

void Caches::install(XPathCompiler& compiler, Ast* expression, bool repeated, bool in_stream) {
  compiler_ = &compiler;
  in_stream_ = in_stream;
  install_above(expression, repeated ? 0 : kAtRoot);
}

// `expression` is already evaluated only once for each ancestor `known_levels` above the context node.
void Caches::install_above(Ast* expression, uint32_t known_levels) {
  if (expression->_type == ast_predicate) return install_above(expression->_right, 0);
  move_join_to_steps(*compiler_, expression, copies_left_);
  // In a stream, only results from headers and doc() outlast a record, so nothing else is worth caching.
  bool holds_only_doc = compiler_->calls_doc && reads_only_doc(expression);
  bool is_persistent = holds_only_doc && !uses_variable(expression) && !may_fail(expression);
  bool is_kept = !in_stream_ || holds_only_doc || (reads_header(expression) && !makes_nodes(expression));
  uint32_t levels = !is_kept || known_levels == kAtRoot || uses_current(expression) ? 0 : levels_up(expression);
  bool has_memo = levels > known_levels && is_costly(expression);
  known_levels = std::max(known_levels, levels);

  // The lookup is planned first, before the operands are rewritten.
  Ast* pivot = nullptr;
  std::unique_ptr<Cache> cache = plan_lookup(*compiler_, expression, known_levels == 0 && is_kept, pivot);
  if (!cache) cache = plan_sibling_walk(expression);
  if (pivot) install_above(pivot, known_levels);
  for_each_operand(expression, [&](Ast* operand) {
    bool is_for_each_node =
        (expression->_type == ast_filter && operand == expression->_right) || operand == mapped_argument(expression);
    // Below a lookup, steps start from its anchors rather than from the context.
    install_above(operand, is_for_each_node                                                      ? 0
                           : cache && operand == expression->_left && cache->hides_subexpression ? kAtRoot
                                                                                                 : known_levels);
  });
  if (!cache) cache = plan_membership(expression);

  if (cache) add(expression, std::move(cache));
  if (!has_memo) return;
  cache = make_memo(levels, !holds_only_doc && (compiler_->makes_nodes || compiler_->calls_doc));
  cache->holds_only_doc = holds_only_doc;
  cache->is_persistent = is_persistent;
  add(expression, std::move(cache));
}

void Caches::add(Ast* expression, std::unique_ptr<Cache> cache) {
  compiler_->wrap(expression, cache.get(), expression->rettype());
  cache->open = cache->holds_only_doc ? nullptr : open;
  cache->attach(*compiler_, expression->_left);
  caches_.push_back(std::move(cache));
}

void Caches::forget_all() {
  bool is_unchanged = version != 0 && std::exchange(indexed_version_, version) == version;
  bool has_same_given = std::exchange(given_version_, given_documents.version) == given_documents.version;
  for (auto& cache : caches_)
    if (!cache->is_persistent || !has_same_given || !(is_unchanged || cache->holds_only_doc)) cache->forget();
}

}  // namespace xmlsift

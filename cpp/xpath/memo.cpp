#include "xpath/memo.hpp"

#include <cmath>

#include "base/text_set.hpp"
#include "xpath/dependence.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

struct Memo : Cache {
  void forget() override {
    filled = false;
    text.release();
    set.release();
    values.reset();
  }

  void forget_from(size_t from) override {
    if (filled && (depth == 0 || depth >= from)) forget();
  }

  uint32_t levels_up = 0;
  size_t depth = 0;  // This is the `enclosing_depth` of the anchor.
  bool has_several_roots = false;
  bool filled = false;
  bool is_past_top = false;
  const Node* anchor = nullptr;
  double scalar = 0;
  Buffer<char> text;
  Buffer<Ref> set;
  std::unique_ptr<TextSet> values;  // This table of the values of `set` is built on the second comparison.
  bool is_compared = false;
};

// Returns the memo of `call`, recomputed if its anchor has changed.
[[gnu::noinline]] Memo& refresh_memo(const Call& call) {
  Memo& memo = cache_of<Memo>(call);
  const Node* anchor = memo.levels_up != kAtRoot ? parent_of(call.context.n) : nullptr;
  for (uint32_t level = 1; anchor && level < memo.levels_up; ++level) anchor = anchor->up();
  // If the ancestor would lie above the root, the value depends only on which tree the context node is in.
  bool is_past_top = !anchor;
  if (is_past_top && memo.has_several_roots) anchor = holder_of(call.context.n)->root();
  if (memo.filled && memo.anchor == anchor && memo.is_past_top == is_past_top) return memo;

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
  // A stream whose template uses "/" has only one root element, so that element serves as the anchor.
  if (memo.open)
    memo.depth = memo.enclosing_depth(memo.levels_up == kAtRoot ? holder_of(call.context.n)->root()->last() : anchor);
  memo.is_past_top = is_past_top;
  memo.values.reset();
  memo.is_compared = false;
  return memo;
}

NodeSet memo_nodes(const Call& call, nodeset_eval_t wanted) {
  const Buffer<Ref>& set = refresh_memo(call).set;
  NodeSet copy;
  copy.set_type(pugi::xpath_node_set::type_sorted);
  copy.append(set.begin(), wanted == nodeset_eval_all || set.empty() ? set.end() : set.begin() + 1, call.stack.result);
  return copy;
}

struct Membership : Cache {
  void forget() override {}

  Ast* memo = nullptr;
  Ast* other = nullptr;
};

bool is_member(const Call& call) {
  constexpr size_t kMaxLinearSearch = 4;
  const auto& test = cache_of<Membership>(call);
  Memo& memo = refresh_memo({test.memo, call.context, call.stack});
  if (memo.set.size() <= kMaxLinearSearch || !std::exchange(memo.is_compared, true))
    return call.node->_left->eval_boolean(call.context, call.stack);

  bool by_number = test.other->rettype() == pugi::xpath_type_number;
  if (!memo.values) {
    memo.values = std::make_unique<TextSet>();
    for (const Ref& node : memo.set) {
      // Adding zero turns -0 into 0.
      double number = by_number ? to_number(text_of(node)) + 0.0 : 0;
      if (!std::isnan(number)) memo.values->add(by_number ? bytes_of(number) : text_of(node));
    }
  }
  if (by_number) return memo.values->has(bytes_of(test.other->eval_number(call.context, call.stack) + 0.0));
  if (!is_node_set(test.other)) return memo.values->has(view_of(test.other->eval_string(call.context, call.stack)));
  for (const Ref& node : test.other->eval_node_set(call.context, call.stack, nodeset_eval_all))
    if (memo.values->has(text_of(node))) return true;
  return false;
}

}  // namespace

[[gnu::noinline]] std::unique_ptr<Cache> make_memo(uint32_t levels_up, bool has_several_roots) {
  auto memo = std::make_unique<Memo>();
  memo->levels_up = levels_up;
  memo->has_several_roots = has_several_roots;
  memo->boolean = [](const Call& call) { return refresh_memo(call).scalar != 0; };
  memo->number = [](const Call& call) { return refresh_memo(call).scalar; };
  memo->string = [](const Call& call) { return XPathString::from_const(refresh_memo(call).text.begin()); };
  memo->nodes = memo_nodes;
  return memo;
}

std::unique_ptr<Cache> plan_membership(Ast* expression) {
  if (expression->_type != ast_op_equal) return nullptr;
  for (auto [memo, other] :
       {std::pair{expression->_right, expression->_left}, {expression->_left, expression->_right}}) {
    if (!is_node_set(memo) || !function_of(memo) || function_of(memo)->nodes != memo_nodes ||
        other->rettype() == pugi::xpath_type_boolean)
      continue;
    auto test = std::make_unique<Membership>();
    test->memo = memo;
    test->other = other;
    test->boolean = is_member;
    return test;
  }
  return nullptr;
}

}  // namespace xmlsift

#include "template/evaluator.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/host.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"
#include "template/bad_data.hpp"
#include "template/declared_value.hpp"
#include "xpath/declared_types.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;
using Kind = Op::Kind;
using Form = Expression::Form;

[[gnu::noinline]] View first_text(const PlainPath& path, const Ref& context) {
  View text;
  path.visit(context, [&](const Ref& node) {
    text = text_of(node);
    return true;
  });
  return text;
}

[[gnu::noinline]] size_t count_matches(const PlainPath& path, const Ref& context) {
  size_t count = 0;
  path.visit(context, [&](const Ref&) { return ++count == 0; });
  return count;
}

[[gnu::noinline]] bool has_match(const PlainPath& path, const Ref& context) {
  return path.visit(context, [](const Ref&) { return true; });
}

[[gnu::noinline]] bool has_match_with_text(const PlainPath& path, const Ref& context, View text) {
  return path.visit(context, [&](const Ref& node) { return same(text_of(node), text); });
}

[[gnu::noinline]] bool is_nil(const Ref& ref) {
  Node* node = node_of(ref);
  for (Attribute* attribute = node ? node->attributes() : nullptr; attribute; attribute = attribute->next()) {
    View name = attribute->name_view();
    // A fragment cut out of its document often uses "xsi" without declaring it.
    bool is_xsi = attribute->uri ? view_of(attribute->uri) == kXsiNamespace : prefix_part(name) == "xsi";
    if (is_xsi && local_part(name) == "nil") return read_boolean(trim(attribute->text())).value_or(false);
  }
  return false;
}

}  // namespace

bool Evaluator::transform(Plan& plan, const Ref& context) {
  found.clear();
  plan.caches.forget();
  bool done = run(plan.root, {context, 1, 1});
  plan.caches.forget();
  return done;
}

bool Evaluator::find(Plan& plan, const Ref& context, bool only_first) {
  found.clear();
  plan.caches.forget();
  return select(plan.root.expression, {context, 1, 1}, only_first);
}

bool Evaluator::select_as(const Expression& path, const Context& context, bool only_first, Form form) {
  if (form == Form::nodes) {
    path.path.visit(context.n, [&](const Ref& node) {
      found.push(node);
      return only_first;
    });
    return true;
  }
  if (form == Form::probed) return select_probed(path, context, only_first);
  evaluation.current = context.n;
  Scratch scratch(memory_.stack.result);
  NodeSet nodes = path.ast->eval_node_set(context, memory_.stack, only_first ? nodeset_eval_first : nodeset_eval_all);
  if (!only_first) {
    nodes.sort_do();
    found.commit(std::copy(nodes.begin(), nodes.end(), found.reserve(nodes.size())));
  } else if (!nodes.empty()) {
    found.push(nodes.first());
  }
  return !has_error() || add_expression_to_error(path);
}

bool Evaluator::run(const Op& op, const Context& context) {
  if (op.kind == Kind::value || op.kind == Kind::key) return write_value(op, context, op.expression.form);
  if (op.kind == Kind::tree) return write_tree(op, context);
  if (op.kind != Kind::object) return write_items(op, context);
  for (const Op& child : op.children)
    if (!(child.kind == Kind::value ? write_value(child, context, child.expression.form) : run(child, context)))
      return false;
  return true;
}

bool Evaluator::write_value(const Op& op, const Context& context, Form form) {
  const Expression& expression = op.expression;
  const PlainPath& path = expression.path;
  switch (form) {
    case Form::nodes:
      tape.add_text(first_text(path, context.n));
      break;
    case Form::declared:
      write_declared(op.type, first_text(path, context.n));
      break;
    case Form::number:
      tape.add_number(to_number(first_text(path, context.n)));
      break;
    case Form::count:
      tape.add_number(static_cast<double>(count_matches(path, context.n)));
      break;
    case Form::exists:
      tape.add_word(has_match(path, context.n));
      break;
    case Form::equals:
      tape.add_word(has_match_with_text(path, context.n, expression.literal));
      break;
    case Form::probed:
      return write_probed(op, context);
    case Form::general:
      return write_general(op, context);
  }
  return true;
}

[[gnu::noinline]] bool Evaluator::write_general(const Op& op, const Context& context) {
  Ast* ast = op.expression.ast;
  evaluation.current = context.n;
  Scratch scratch(memory_.stack.result);
  if (is_declared(op.type)) {
    write_declared(op.type, {ast, context, memory_.stack});
  } else if (op.type == ValueType::boolean) {
    tape.add_word(ast->eval_boolean(context, memory_.stack));
  } else if (op.type == ValueType::number) {
    double value = ast->eval_number(context, memory_.stack);
    tape.add_number(value);
    if (op.reports_bad_data) tape.add_word(std::isnan(value) && fails_on_text({ast, context, memory_.stack}));
  } else {
    View text = view_of(ast->eval_string(context, memory_.stack));
    if (op.reports_bad_data) tape.add_word(text.empty() && fails_on_text({ast, context, memory_.stack}));
    tape.add_text(text);
  }
  return !has_error() || add_expression_to_error(op.expression);
}

// Writes the number of items and then each item. For `keyed`, a key precedes each item.
[[gnu::noinline]] bool Evaluator::write_items(const Op& op, const Context& context) {
  size_t start = found.size();
  if (!select(op.expression, context, op.kind == Kind::first)) return false;
  size_t count = found.size() - start;
  if (op.kind == Kind::first && count > 0 && is_nil(found[start])) count = 0;
  if (op.kind == Kind::keyed && !probe_keys(op, start)) return false;
  tape.add_word(count);
  for (size_t index = 0; index < count; ++index) {
    for (const Op& child : op.children)
      if (!run(child, {found[start + index], index + 1, count})) return false;
    if (std::max(tape.ascii.size(), tape.wide.size()) > host::kMaxStringLength) host::result_too_long();
  }
  found.truncate(start);
  return true;
}

// Writes each item followed by the list of its children. It does not recurse, since a tree can be as deep as the
// document is long.
[[gnu::noinline]] bool Evaluator::write_tree(const Op& op, const Context& context) {
  struct Level {
    size_t start, count, done;
  };
  Buffer<Level> levels;
  auto open_level = [&](const Expression& path, const Context& from) {
    size_t start = found.size();
    if (!select(path, from)) return false;
    levels.push({start, found.size() - start, 0});
    tape.add_word(levels.back().count);
    return true;
  };
  auto current = [&](size_t depth) { return found[levels[depth].start + levels[depth].done - 1]; };

  if (!open_level(op.expression, context)) return false;
  while (!levels.empty()) {
    Level& level = levels.back();
    if (level.done == level.count) {
      found.truncate(levels.pop().start);
      continue;
    }
    ++level.done;
    size_t depth = levels.size() - 1;
    // This is Floyd's cycle detection: in an endless chain, some item equals the one at half its depth.
    if (depth > 0 && current(depth) == current(depth / 2))
      return bad_template({"the tree never ends, since an item is its own descendant"}) ||
             add_expression_to_error(op.child_path);
    Context item(current(depth), level.done, level.count);
    if (!run(op.children[0], item) || !open_level(op.child_path, item)) return false;
  }
  return true;
}

}  // namespace xmlsift

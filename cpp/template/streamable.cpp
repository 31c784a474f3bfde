#include "template/streamable.hpp"

#include "base/error.hpp"
#include "xpath/dependence.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

// A reach says how far out the nodes of an expression can be, and larger is safer. A value of 0 or more is a depth in
// the record or in a header.
using Reach = int;
constexpr Reach kDocument = -3;
constexpr Reach kAncestor = -2;
constexpr Reach kAncestorAttribute = -1;
constexpr Reach kOutsideInput = 1 << 20;  // The nodes come from parse-xml(), tokenize() or doc().

class ReachCheck {
 public:
  // This is the reason why the template cannot stream, or empty if it can.
  View rejection;
  const Expression* rejected_expression = nullptr;
  bool looks_at_root = false;
  bool counts_records = false;
  // These are the steps of the record path. Headers are not allowed while this is empty.
  std::vector<const Ast*> record_steps;
  std::vector<Ast*> header_steps;
  std::vector<const Expression*> header_users;
  Reach item = kDocument;

  // `is_record` says that the context node is a record, so the context size is not known yet.
  Reach nodes(const Ast* expression, Reach context, bool is_record) {
    switch (expression->_type) {
      case ast_step_root:
        return context == kOutsideInput ? context : kDocument;
      case ast_step: {
        Reach reach = step(expression, expression->_left ? nodes(expression->_left, context, is_record) : context);
        for (const Ast* predicate = expression->_right; predicate; predicate = predicate->_next)
          nodes(predicate->_right, reach, false);
        return reach;
      }
      case ast_filter: {
        Reach reach = nodes(expression->_left, context, is_record);
        nodes(expression->_right, reach, false);
        return reach;
      }
      case ast_op_union:
        return either(nodes(expression->_left, context, is_record), nodes(expression->_right, context, is_record));
      case ast_func_position:
        counts_records |= is_record;
        return 0;
      case ast_func_last:
        if (is_record) reject("last() is not known until a stream has ended (use position(), or transform)");
        return 0;
      default:
        return call(expression, context, is_record);
    }
  }

  void op(const Op& op, Reach context, bool is_record) {
    if (op.expression.ast) {
      item = context;
      context = nodes(op.expression.ast, context, is_record);
      if (op.kind == Op::Kind::value || op.kind == Op::Kind::key) read(context);
      is_record = false;
      note(op.expression);
    }
    if (op.kind == Op::Kind::tree) {
      // A child path that climbs would leave the record sooner or later.
      item = context;
      size_t headers = header_steps.size();
      if (nodes(op.child_path.ast, context, false) < std::max(context, 0) || header_steps.size() > headers)
        reject_outside_record();
      note(op.child_path);
    }
    for (const Op& child : op.children) this->op(child, context, is_record);
  }

  void note(const Expression& expression) {
    if (!rejection.empty() && !rejected_expression) rejected_expression = &expression;
    header_users.resize(header_steps.size(), &expression);
  }

  void reject(View reason) {
    if (rejection.empty()) rejection = reason;
  }

 private:
  Reach reject_outside_record() {
    reject(
        "a stream shows only the record, the names and attributes of its ancestors, and their other children by name "
        "(write .//x for //x, or make the parent the record, with a nested list)");
    return 0;
  }

  static Reach either(Reach left, Reach right) {
    if (left == right) return left;
    if (std::max(left, right) == kOutsideInput) return std::min(std::min(left, right), 0);
    return std::max(std::min(left, right), kAncestor);
  }

  void read(Reach reach) {
    if (reach <= kAncestor) reject_outside_record();
  }

  Reach call(const Ast* function, Reach context, bool is_record) {
    bool reads = node_use_of(function) != NodeUse::identity;
    if (reads && reads_context_node(function)) read(context);
    Reach first = 0;
    const Ast* mapped = mapped_argument(function);
    for_each_operand(function, [&](const Ast* operand) {
      Reach reach = operand == mapped ? nodes(operand, first, false) : nodes(operand, context, is_record);
      if (operand == function->_left) first = reach;
      if (reads && !(mapped && operand == function->_left)) read(reach);
    });
    if (node_source_of(function) == NodeSource::item) return item;
    if (leaves_input(function)) return kOutsideInput;
    return node_source_of(function) == NodeSource::operand ? first : 0;
  }

  // Checks a step to a header. The step must not match the records, or the elements on the path to them.
  Reach to_header(const Ast* step) {
    const NameTest* test = name_test_of(step);
    if (!test || test->local.empty() || record_steps.empty() || header_steps.size() == HeaderStep::kMaxCount)
      return reject_outside_record();
    for (const Ast* other : record_steps) {
      View name = name_test_of(other)->local;
      if (name.data() == test->local.data()) return reject_outside_record();
      if (name.empty())
        reject(
            "the * that ends the path of records could match this header too, so a stream cannot keep it (name the "
            "records, as in r/a | r/b, or make the parent the record, with a nested list)");
    }
    header_steps.push_back(const_cast<Ast*>(step));
    return 0;
  }

  Reach step(const Ast* step, Reach from) {
    if (from == kOutsideInput) return from;
    switch (axis_of(step)) {
      case axis_self:
        return from;
      case axis_attribute:
        return from < 0 ? kAncestorAttribute : from + 1;
      case axis_child:
        if (from == kAncestor) return to_header(step);
        if (from != kDocument || !name_test_of(step)) return from < 0 ? reject_outside_record() : from + 1;
        looks_at_root = true;
        return kAncestor;
      case axis_descendant:
        return from < 0 ? reject_outside_record() : from + 1;
      case axis_descendant_or_self:
        return from < 0 ? reject_outside_record() : from;
      case axis_parent:
        return from > 0 ? from - 1 : kAncestor;
      case axis_ancestor:
      case axis_ancestor_or_self:
        return kAncestor;
      case axis_following_sibling:
      case axis_preceding_sibling:
        return from > 0 ? from : reject_outside_record();
      default:
        return reject_outside_record();
    }
  }
};

// Collects the predicates of a record path. Returns false unless it is made of names, "/", "//" and "|".
bool read_record_path(Ast* path, bool is_last, std::vector<Ast*>& predicates) {
  if (!path || path->_type == ast_step_root) return !is_last;
  if (path->_type == ast_op_union)
    return read_record_path(path->_left, is_last, predicates) && read_record_path(path->_right, is_last, predicates);
  if (path->_type != ast_step || (path->_right && !is_last)) return false;

  bool is_link = !is_last && (is_double_slash(path) || is_bare_step(path, axis_self));
  bool descends = axis_of(path) == axis_descendant && path->is_posinv_step();
  if (!is_link && !(name_test_of(path) && (axis_of(path) == axis_child || descends))) return false;
  for (Ast* predicate = path->_right; predicate; predicate = predicate->_next) predicates.push_back(predicate);
  return read_record_path(path->_left, false, predicates);
}

// Collects the named steps of a record path. A "*" above the record is left out, since a record inside a header is
// detected while reading.
void collect_steps(const Ast* path, bool is_last, std::vector<const Ast*>& steps) {
  if (!path) return;
  if (path->_type == ast_op_union) collect_steps(path->_right, is_last, steps);
  if (path->_type == ast_step && name_test_of(path) && (is_last || !name_test_of(path)->local.empty()))
    steps.push_back(path);
  collect_steps(path->_left, is_last && path->_type == ast_op_union, steps);
}

}  // namespace

[[gnu::noinline]] bool check_streamable(Plan& plan, std::vector<Ast*>& header_steps) {
  Op& list = plan.root;
  if (list.kind != Op::Kind::list) return bad_template({"records need a template of the form [path, item]"});
  ReachCheck check;
  ReachCheck start_tag_only;
  std::vector<Ast*> predicates;
  if (!read_record_path(list.expression.ast, true, predicates))
    check.reject(
        "the path of records may hold only element names, *, /, // and |, with predicates on its last step (make the "
        "step with the predicate the record, with a nested list)");
  collect_steps(list.expression.ast, true, check.record_steps);
  for (const Ast* predicate : predicates) {
    check.nodes(predicate->_right, 0, true);
    check.counts_records |= predicate->_right->rettype() == pugi::xpath_type_number;
    start_tag_only.nodes(predicate->_right, kAncestor, true);
  }
  check.note(list.expression);
  check.op(list.children[0], 0, true);
  if (check.rejected_expression)
    return bad_template({check.rejection}) || add_expression_to_error(*check.rejected_expression);

  plan.counts_records = check.counts_records;
  plan.assumes_one_root = check.looks_at_root;
  // Deciding at the start tag avoids holding an element in memory that turns out not to be a record.
  plan.decides_at_start_tag = start_tag_only.rejection.empty() && (!predicates.empty() || plan.xpath.by_local_name);
  header_steps = check.header_steps;
  for (size_t index = 0; index < header_steps.size(); ++index)
    plan.headers.emplace_back(
        new HeaderStep(name_test_of(header_steps[index]), check.header_users[index], index, &plan.ancestors));
  return true;
}

[[gnu::noinline]] void adapt_to_streaming(Plan& plan, const std::vector<Ast*>& header_steps) {
  for (size_t index = 0; index < header_steps.size(); ++index)
    header_steps[index]->_left =
        plan.xpath.call(plan.headers[index].get(), pugi::xpath_type_node_set, header_steps[index]->_left);
  std::vector<Ast*> predicates;
  read_record_path(plan.root.expression.ast, true, predicates);
  for (Ast* predicate : predicates) {
    if (predicate->_test == predicate_posinv) continue;
    predicate->_test = predicate_default;
    plan.xpath.wrap(predicate->_right, plan.positions.emplace_back(std::make_unique<RecordPosition>()).get(),
                    pugi::xpath_type_boolean);
  }
  for (Ast* predicate : predicates)
    if (reads_header(predicate)) plan.xpath.wrap(predicate->_right, &plan.with_headers, pugi::xpath_type_boolean);
  if (!header_steps.empty()) plan.caches.open = &plan.ancestors;
}

}  // namespace xmlsift

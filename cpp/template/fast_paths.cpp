#include "template/fast_paths.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;
using Kind = Op::Kind;
using Form = Expression::Form;

void choose_form(Expression& expression, bool as_string) {
  const Ast* ast = expression.ast;
  if (ast->_type == ast_func_string_1 && is_node_set(ast->_left)) ast = ast->_left;
  if (as_string && !is_node_set(ast)) return;
  if (ast->_type == ast_func_boolean && ast->_left->_type == ast_op_equal) ast = ast->_left;

  Form form = Form::nodes;
  if (ast->_type == ast_func_number_1) form = Form::number;
  if (ast->_type == ast_func_count) form = Form::count;
  if (ast->_type == ast_func_boolean) form = Form::exists;
  if (ast->_type == ast_op_equal && ast->_right->_type == ast_string_constant) {
    form = Form::equals;
    expression.literal = view_of(ast->_right->_data.string);
  }
  if (expression.path.read(form == Form::nodes ? ast : ast->_left)) expression.form = form;
}

void add_fast_paths(Plan& plan, Expression& expression, bool repeated, bool as_string) {
  if (!expression.ast) return;
  plan.caches.install(plan.xpath, expression.ast, repeated, plan.purpose == Purpose::records);
  choose_form(expression, as_string);
  for (Probe* probe : expression.probes) add_fast_paths(plan, probe->nodes, repeated, false);
}

void add_fast_paths(Plan& plan, Op& op, bool repeated) {
  add_fast_paths(plan, op.expression, repeated, op.kind == Kind::key || is_declared(op.type));
  add_fast_paths(plan, op.child_path, true, false);
  if (is_declared(op.type) && op.expression.form == Form::nodes) op.expression.form = Form::declared;
  if (op.reports_bad_data) op.expression.form = Form::general;
  for (Expression* expression : {&op.expression, &op.child_path})
    if (!expression->probes.empty()) expression->unprobed_form = std::exchange(expression->form, Form::probed);
  for (Op& child : op.children)
    add_fast_paths(plan, child, repeated || (op.kind != Kind::object && op.kind != Kind::first));
}

}  // namespace

void add_fast_paths(Plan& plan) { add_fast_paths(plan, plan.root, false); }

}  // namespace xmlsift

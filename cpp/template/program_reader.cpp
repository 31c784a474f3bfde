#include "template/program_reader.hpp"

#include "base/error.hpp"
#include "base/instructions.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"

namespace xmlsift {
namespace {

using Kind = Op::Kind;

// src/template/normalize.ts has a lower limit. This one bounds the recursion for any program.
constexpr int kMaxTemplateDepth = 512;

constexpr Instruction kEnd{};

// A node-set is converted to a string.
ValueType type_of(const Ast* expression) {
  if (const Function* function = function_of(expression); function && is_declared(function->declares))
    return function->declares;
  if (expression->rettype() == pugi::xpath_type_number) return ValueType::number;
  return expression->rettype() == pugi::xpath_type_boolean ? ValueType::boolean : ValueType::string;
}

// This must agree with src/template/fields.ts.
bool is_checked(ValueType type, View source) {
  bool reads_date = source.find("iso-date") != View::npos || source.find("xs:date") != View::npos;
  return type == ValueType::number || (type == ValueType::string && reads_date);
}

class ProgramReader {
 public:
  explicit ProgramReader(Plan& plan) : plan_(plan), in_({plan.program.begin(), plan.program.end() - 1}) {}

  bool read() {
    for (Instruction code = in_.next(); code != kEnd; code = in_.next()) {
      if (code == Instruction::reference_mode) {
        plan_.reference_mode = true;
      } else if (code == Instruction::always_trim) {
        plan_.always_trims = true;
      } else if (code == Instruction::verbatim) {
        plan_.verbatim = static_cast<Verbatim>(in_.first[0]);
      } else if (code == Instruction::survey_records) {
        plan_.surveys_records = true;
      } else if (code == Instruction::survey_detail) {
        plan_.survey_detail = static_cast<SurveyDetail>(in_.first[0]);
      } else if (code == Instruction::extract) {
        plan_.extracts = true;
      } else if (code == Instruction::print_spaces) {
        plan_.prints_spaces = true;
      } else if (code == Instruction::ignore_namespaces) {
        plan_.xpath.ignores_namespaces = true;
      } else if (code == Instruction::bind_prefix) {
        plan_.xpath.bind_prefix(in_.first, in_.second);
      } else if (code == Instruction::variable) {
        declare_variable();
      } else if (code == Instruction::document_name) {
        plan_.xpath.document_names.push(in_.first);
      } else if (code == Instruction::array_path) {
        if (!read_array_path()) return false;
      } else {
        plan_.purpose = static_cast<Purpose>(code);
        if (!plan_.has_template()) return true;
        if (!read_op(plan_.root, 0, false)) return false;
        plan_.names_root = in_.next() == Instruction::name_root;
        return !plan_.names_root || read_probes();
      }
    }
    return bad_template({"the program has no purpose"});
  }

 private:
  [[gnu::noinline]] void declare_variable() {
    pugi::xpath_value_type type = in_.second == "number" ? pugi::xpath_type_number : pugi::xpath_type_string;
    plan_.xpath.variables.add(in_.first.data(), in_.second == "boolean" ? pugi::xpath_type_boolean : type);
  }

  static void list_expressions(Op& op, std::vector<Expression*>& all) {
    for (Expression* expression : {&op.expression, &op.child_path})
      if (expression->ast) all.push_back(expression);
    for (Op& child : op.children) list_expressions(child, all);
  }

  [[gnu::noinline]] bool read_probes() {
    std::vector<Expression*> expressions;
    while (in_.next() == Instruction::probe) {
      if (expressions.empty()) list_expressions(plan_.root, expressions);
      auto kind = static_cast<ProbeKind>(in_.second[0]);
      Probe& probe = *plan_.probes.emplace_back(new Probe{kind, plan_.probes.size(), false, {}});
      expressions[whole_number(in_.second.substr(1))]->probes.push_back(&probe);
      if (!in_.first.empty() && !read_expression(probe.nodes, true)) return false;
    }
    return true;
  }

  [[gnu::noinline]] bool read_array_path() {
    PlainPath& path = plan_.arrays.emplace_back();
    path.absolute = in_.first.starts_with('/');
    for (View rest = in_.first.substr(path.absolute); !rest.empty();) {
      size_t size = std::min(rest.find("/"), rest.size());
      path.steps.push_back(plan_.xpath.make_name_test(rest.substr(0, size), false));
      rest.remove_prefix(std::min(size + 1, rest.size()));
    }
    return !has_error();
  }

  bool read_expression(Expression& expression, bool must_be_nodes) {
    expression.source = in_.first;
    expression.label = in_.second;
    expression.ast = plan_.xpath.compile(in_.first);
    if (expression.ast && must_be_nodes && !is_node_set(expression.ast))
      bad_template({"expected a path to nodes, not a value"});
    return !has_error() || add_expression_to_error(expression);
  }

  bool read_children(Op& op, size_t count, int depth, bool in_field) {
    while (count-- > 0)
      if (!read_op(op.children.emplace_back(), depth + 1, in_field)) return false;
    return true;
  }

  bool read_op(Op& op, int depth, bool in_field) {
    if (depth > kMaxTemplateDepth) return bad_template({"the template is nested too deeply"});
    switch (in_.next()) {
      // A constant stays in JavaScript, so here it is an object with no keys.
      case Instruction::constant:
        return true;
      case Instruction::field:
        return read_op(op, depth + 1, true);
      case Instruction::object:
        return read_children(op, whole_number(in_.first), depth, false);
      case Instruction::expression:
        op.kind = Kind::value;
        if (!read_expression(op.expression, false)) return false;
        op.type = type_of(op.expression.ast);
        if (is_declared(op.type)) op.expression.ast = op.expression.ast->_left;
        op.reports_bad_data = in_field && is_checked(op.type, op.expression.source);
        tape.add_word(static_cast<uint32_t>(op.type));
        return true;
      case Instruction::key:
        op.kind = Kind::key;
        return read_expression(op.expression, false);
      case Instruction::list:
        op.kind = Kind::list;
        return read_expression(op.expression, true) && read_children(op, 1, depth, false);
      case Instruction::first:
        op.kind = Kind::first;
        plan_.xpath.needs_namespaces = true;
        return read_expression(op.expression, true) && read_children(op, 1, depth, in_field);
      case Instruction::keyed:
        op.kind = Kind::keyed;
        return read_expression(op.expression, true) && read_children(op, 2, depth, false);
      case Instruction::tree:
        op.kind = Kind::tree;
        return read_expression(op.expression, true) && in_.next() == Instruction::child_path &&
               read_expression(op.child_path, true) && read_children(op, 1, depth, false);
      default:
        return bad_template({"the program is cut short"});
    }
  }

  Plan& plan_;
  Instructions<Instruction> in_;
};

}  // namespace

bool read_program(Plan& plan) { return ProgramReader(plan).read(); }

}  // namespace xmlsift

// A plan is a compiled job. It says what to keep of a document, and what to write about it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "projection/automaton.hpp"
#include "template/header_step.hpp"
#include "template/record_position.hpp"
#include "xpath/caches.hpp"
#include "xpath/compiler.hpp"
#include "xpath/plain_path.hpp"

namespace xmlsift {

struct Probe;

struct Expression {
  // Every form except `general` and `probed` walks `path` directly, without pugixml's XPath.
  enum class Form { general, probed, nodes, declared, number, count, exists, equals };

  Ast* ast = nullptr;
  Form form = Form::general;
  Form unprobed_form = Form::general;
  std::vector<Probe*> probes;
  PlainPath path;
  View literal;  // `Form::equals` compares with this.
  View source;
  View label;  // This is the expression's path in the template.
};

// A probe tests one condition whenever its expression is evaluated, and is disabled after its first hit.
struct Probe {
  ProbeKind kind;
  size_t number;
  bool is_enabled = false;
  Expression nodes;  // This is evaluated in the context of the probed expression.
};

struct Op {
  enum class Kind { value, key, object, list, first, keyed, tree };

  Kind kind = Kind::object;
  // This is set for a number or a date under field(), whose default must not hide bad text.
  bool reports_bad_data = false;
  // For a declared type, `expression` is only the argument of the xs: function.
  ValueType type = ValueType::string;
  Expression expression;
  Expression child_path;  // Only a tree has this.
  std::vector<Op> children;
};

struct Plan {
  bool has_template() const {
    return purpose == Purpose::transform || purpose == Purpose::records || purpose == Purpose::select;
  }

  Purpose purpose = Purpose::transform;
  // Reference mode takes no fast path: it builds the whole document, and uses pugixml's XPath for everything.
  bool reference_mode = false;
  Buffer<char> program;
  XPathCompiler xpath;
  Caches caches;
  Op root;
  std::vector<std::unique_ptr<Probe>> probes;
  std::vector<PlainPath> arrays;    // This is toJson's `arrays` option.
  bool names_root = false;          // The root's name is reported with the probe hits.
  bool always_trims = false;        // toJson trims all text, as camaro does.
  bool selects_made_nodes = false;  // The nodes that a selection makes are handed out, so they have to be kept.
  Verbatim verbatim = Verbatim::no;

  Pattern pattern;
  Automaton automaton;

  // The remaining fields are for streams of records.
  std::vector<std::unique_ptr<RecordPosition>> positions;
  std::vector<std::unique_ptr<HeaderStep>> headers;
  Ancestors ancestors;
  WithHeaders with_headers{&ancestors};
  bool surveys_records = false;  // The tape gets a survey of the records instead of their values.
  bool extracts = false;         // The tape gets the markup of the records and their ancestors.
  SurveyDetail survey_detail = SurveyDetail::none;
  bool prints_spaces = false;
  bool decides_at_start_tag = false;
  bool assumes_one_root = false;
  bool counts_records = false;  // A result depends on the record's position, so the input cannot be split.
};

// Adds the expression and its place in the template to the recorded error. Returns false.
bool add_expression_to_error(const Expression& expression);

}  // namespace xmlsift

// A compiled job: what to keep of a document, and what to write about it.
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
  // All but the first two read `path` directly.
  enum class Form { general, probed, nodes, number, count, exists, equals };

  Ast* ast = nullptr;
  Form form = Form::general;
  Form unprobed_form = Form::general;
  std::vector<Probe*> probes;
  PlainPath path;
  View literal;  // for `equals`
  View source;
  View label;  // its path in the template
};

// Looks out for one thing whenever its expression is evaluated, until it has seen it once.
struct Probe {
  WatchKind kind;
  size_t number;
  bool is_enabled = false;
  Expression nodes;  // in the context of its expression
};

struct Op {
  enum class Kind { value, key, object, list, first, keyed, tree };

  Kind kind = Kind::object;
  bool reports_bad_data = false;  // a number or a date under field(), whose default must not hide bad text
  Expression expression;
  Expression child_path;  // of a tree
  std::vector<Op> children;
};

struct Plan {
  bool has_template() const {
    return purpose == Purpose::transform || purpose == Purpose::records || purpose == Purpose::select;
  }

  Purpose purpose = Purpose::transform;
  bool reference_mode =
      false;  // the reference implementation without fast paths: the whole document, and pugixml's XPath for everything
  Buffer<char> program;
  XPathCompiler xpath;
  Caches caches;
  Op root;
  std::vector<std::unique_ptr<Probe>> probes;
  std::vector<PlainPath> arrays;  // toJson's option
  bool names_root = false;        // among the probe hits
  bool always_trims = false;      // toJson as camaro has it
  Verbatim verbatim = Verbatim::no;

  Pattern pattern;
  Automaton automaton;

  // For records.
  std::vector<std::unique_ptr<RecordPosition>> positions;
  std::vector<std::unique_ptr<HeaderStep>> headers;
  Ancestors ancestors;
  WithHeaders with_headers{&ancestors};
  bool surveys_records = false;  // the tape gets a survey of the records instead of their values
  bool extracts = false;         // or their markup, and that of their ancestors
  bool prints_spaces = false;
  bool decides_at_start_tag = false;
  bool assumes_one_root = false;
  bool counts_records = false;  // it depends on how many came before, so the input cannot be cut
};

// Adds the expression and its place in the template to the recorded error. Returns false.
bool add_expression_to_error(const Expression& expression);

}  // namespace xmlsift

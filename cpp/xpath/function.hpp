// These types plug our functions into pugixml's syntax tree.
#pragma once

#include "base/buffer.hpp"
#include "tree/text.hpp"
#include "xpath/ast.hpp"

namespace xmlsift {

// This is the state of the running evaluation.
struct Evaluation {
  bool reference_mode = false;  // No fast path is taken, so that tests can compare the two.
  bool keeps_blanks = false;
  bool prints_spaces = false;  // Printed markup includes the white space that was dropped.
  bool is_probed = false;
  bool knows_file_name = false;
  Ref current{};  // This is the innermost item, which current() returns.
};

extern Evaluation evaluation;

// During a probed evaluation, these hold the first text that failed to convert to each type.
struct ConversionFailures {
  void clear() {
    number.clear();
    date.clear();
    boolean.clear();
  }

  Buffer<char> number, date, boolean;
};

extern ConversionFailures conversion_failures;

void note_conversion_failure(Buffer<char>& first, View text);

// This says what an operator or function reads from the nodes that it is given.
enum class NodeUse { text, identity, markup, language, scope };

// This says where the nodes that a function returns come from. `made` nodes are new and last for one record,
// and `given` nodes are those of doc().
enum class NodeSource { nothing, item, operand, made, given };

struct Call {
  Ast* node;
  const Context& context;
  const Stack& stack;

  Ast* argument(size_t index) const {
    Ast* found = index == 0 ? node->_left : node->_right;
    for (; found && index > 1; --index) found = found->_next;
    return found;
  }

  // Returns an argument as a string. A missing first argument is the context node, and any other is empty.
  [[gnu::noinline]] View text(size_t index) const {
    if (Ast* found = argument(index)) return view_of(found->eval_string(context, stack));
    return index == 0 ? view_of(pugi::impl::string_value(context.n, stack.result)) : "";
  }

  double number(size_t index) const { return argument(index)->eval_number(context, stack); }

  [[gnu::noinline]] NodeSet nodes() const {
    NodeSet found = node->_left->eval_node_set(context, stack, pugi::impl::nodeset_eval_all);
    found.sort_do();
    return found;
  }

  [[gnu::noinline]] Ref first_node() const {
    return node->_left ? node->_left->eval_node_set(context, stack, pugi::impl::nodeset_eval_first).first() : context.n;
  }

  XPathString result(View text) const { return copy_string(text, stack.result); }
};

// Returns the nodes of `path`, or the context node if `path` is null.
[[gnu::noinline]] inline NodeSet nodes_or_context(Ast* path, const Call& call) {
  if (path) return path->eval_node_set(call.context, call.stack, pugi::impl::nodeset_eval_all);
  NodeSet context;
  context.push_back(call.context.n, call.stack.result);
  return context;
}

struct Function {
  const char* name = "";
  uint8_t min_args = 0;
  uint8_t max_args = 0;
  bool takes_nodes = false;  // The first argument must be a node-set.
  NodeUse use = NodeUse::text;
  bool hides_subexpression = false;  // Part of the replaced expression is no longer among the operands.
  bool leads_to_header = false;
  bool acts_as_variable = false;  // The result is the same throughout one input, but may differ in the next.
  NodeSource node_source = NodeSource::nothing;
  ValueType declares = ValueType::string;  // Only the xs: functions change this.
  // The callback that is set gives the result type. If `boolean`, `number` and `string` are all set, the arguments do.
  bool (*boolean)(const Call&) = nullptr;
  double (*number)(const Call&) = nullptr;
  XPathString (*string)(const Call&) = nullptr;
  NodeSet (*nodes)(const Call&, pugi::impl::nodeset_eval_t) = nullptr;
};

// This value of `Function::max_args` means that there is no limit.
constexpr uint8_t kAnyNumber = 255;

const Function* find_function(View name);

inline Function* function_of(const Ast* call) {
  return call->_type == pugi::impl::ast_extension ? static_cast<Function*>(call->_data.extension) : nullptr;
}

// The next three functions also cover pugixml's own operators and functions.
NodeUse node_use_of(const Ast* call);
bool reads_context_node(const Ast* call);
NodeSource node_source_of(const Ast* call);

// Returns whether the call gives nodes that are not those of the input.
inline bool leaves_input(const Ast* call) { return node_source_of(call) >= NodeSource::made; }

// Returns the argument that is evaluated at each node of the first argument, or null if there is none.
Ast* mapped_argument(const Ast* call);

inline bool is_declared(ValueType type) { return type >= ValueType::xs_integer; }

// Evaluates the argument of an xs: function to trimmed text. For a number, a boolean counts as 1 or 0.
View declared_text(ValueType type, const Call& argument);

// Parses `text` and returns its document node, or null at an error. read/embedded.cpp defines it.
Node* parse_embedded(View text);

// Returns a document node with a text node for each NUL-terminated part of `parts`. read/embedded.cpp defines it.
Node* embed_texts(View parts);

}  // namespace xmlsift

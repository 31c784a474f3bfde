// How our functions plug into pugixml's syntax tree.
#pragma once

#include "base/buffer.hpp"
#include "tree/text.hpp"
#include "xpath/ast.hpp"

namespace xmlsift {

// The running evaluation.
struct Evaluation {
  bool reference_mode = false;  // take no fast path, so that tests can hold the fast paths equal to this
  bool keeps_blanks = false;
  bool prints_spaces = false;  // markup has the white space that was dropped
  bool is_probed = false;
  bool knows_file_name = false;
  Ref current{};  // the innermost item
};

extern Evaluation evaluation;

// While an evaluation is probed: the first text that turned out to be no number, and no date.
struct ConversionFailures {
  Buffer<char> number, date;
};

extern ConversionFailures conversion_failures;

void note_conversion_failure(Buffer<char>& first, View text);

// What an operator or function reads of the nodes that it is given.
enum class NodeUse { text, identity, markup, language, scope };

// Where the nodes of a function are.
enum class NodeSource { nothing, item, operand, parsed };

struct Call {
  Ast* node;
  const Context& context;
  const Stack& stack;

  Ast* argument(size_t index) const {
    Ast* found = index == 0 ? node->_left : node->_right;
    for (; found && index > 1; --index) found = found->_next;
    return found;
  }

  // An absent argument is the context node if it is the first, and otherwise empty.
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

// The nodes of `path`, or with none the context node.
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
  bool takes_nodes = false;  // as its first argument
  NodeUse use = NodeUse::text;
  bool hides_subexpression = false;  // of the expression that it has replaced
  bool leads_to_header = false;
  NodeSource node_source = NodeSource::nothing;
  // The one that is set gives the type; with all three, the arguments do.
  bool (*boolean)(const Call&) = nullptr;
  double (*number)(const Call&) = nullptr;
  XPathString (*string)(const Call&) = nullptr;
  NodeSet (*nodes)(const Call&, pugi::impl::nodeset_eval_t) = nullptr;
};

// As `Function::max_args`.
constexpr uint8_t kAnyNumber = 255;

const Function* find_function(View name);

inline Function* function_of(const Ast* call) {
  return call->_type == pugi::impl::ast_extension ? static_cast<Function*>(call->_data.extension) : nullptr;
}

// These cover pugixml's own operators and functions too.
NodeUse node_use_of(const Ast* call);
bool reads_context_node(const Ast* call);
NodeSource node_source_of(const Ast* call);

// The argument that is evaluated at each node of the first, if there is one.
Ast* mapped_argument(const Ast* call);

// The document in `text`, or null at an error. read/embedded.cpp defines it.
Node* parse_embedded(View text);

}  // namespace xmlsift

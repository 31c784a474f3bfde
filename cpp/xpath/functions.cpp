// The functions beyond XPath 1.0, and those of it that pugixml gets wrong or does slowly.
#include <cmath>

#include "base/fault.hpp"
#include "base/host.hpp"
#include "output/printer.hpp"
#include "xpath/function.hpp"
#include "xpath/numbers.hpp"
#include "xpath/strings.hpp"

namespace xmlsift {

Evaluation evaluation;
Misreadings misreadings;

void note_misreading(Buffer<char>& first, View text) {
  if (evaluation.is_watched && first.empty() && !text.empty()) first.append(excerpt(text));
}

namespace {

// No function holds this while it evaluates an argument.
Buffer<char> output;

template <Request kRequest>
XPathString with_case(const Call& call) {
  View text = call.text(0);
  if (evaluation.plain || !is_ascii(text)) return call.result(host::ask(kRequest, {text}).text);
  output.clear();
  change_ascii_case(kRequest, text, output);
  return call.result(output.view());
}

View run_pattern(Request request, std::initializer_list<View> arguments) {
  host::Answer answer = host::ask(request, arguments);
  if (answer.refused) bad_template({answer.text});
  return answer.text;
}

bool matches(const Call& call) {
  return !run_pattern(Request::matches, {call.text(0), call.text(1), call.text(2)}).empty();
}

XPathString replace(const Call& call) {
  return call.result(run_pattern(Request::replace, {call.text(0), call.text(1), call.text(3), call.text(2)}));
}

bool contains(const Call& call) {
  View text = call.text(0);
  View part = call.text(1);
  return (evaluation.plain ? text.find(part) : find_text(text, part)) != View::npos;
}

bool ends_with(const Call& call) { return call.text(0).ends_with(call.text(1)); }

double string_length(const Call& call) { return static_cast<double>(count_characters(call.text(0))); }

XPathString substring(const Call& call) {
  View text = call.text(0);
  double first = round_half_up(call.number(1));
  return call.result(
      characters_between(text, first, call.argument(2) ? first + round_half_up(call.number(2)) : INFINITY));
}

XPathString translate(const Call& call) {
  View text = call.text(0);
  View from = call.text(1);
  View to = call.text(2);
  output.clear();
  translate_characters(text, from, to, output);
  return call.result(output.view());
}

XPathString string_join(const Call& call) {
  NodeSet nodes = call.nodes();
  View separator = call.text(1);
  output.clear();
  for (const Ref& node : nodes) {
    if (&node != nodes.begin()) output.append(separator);
    output.append(text_of(node));
  }
  return call.result(output.view());
}

XPathString coalesce(const Call& call) {
  XPathString found = call.argument(0)->eval_string(call.context, call.stack);
  for (Ast* next = call.argument(1); next && found.empty(); next = next->_next)
    found = next->eval_string(call.context, call.stack);
  return found;
}

XPathString print_first(const Call& call, Extent extent, const Layout& layout) {
  Ref node = call.first_node();
  return node ? call.result(print(node, extent, layout)) : XPathString();
}

XPathString raw(const Call& call) {
  return print_first(call, Extent::node, {kIndentWithTabs, 0, evaluation.keeps_blanks});
}
XPathString inner_xml(const Call& call) { return print_first(call, Extent::content, {}); }
XPathString outer_xml(const Call& call) { return print_first(call, Extent::node, {}); }

XPathString namespace_uri(const Call& call) {
  const char* uri = uri_of(call.first_node());
  return XPathString::from_const(uri ? uri : "");
}

bool lang(const Call& call) {
  View wanted = call.text(0);
  for (Node* node = node_of(call.context.n) ? node_of(call.context.n) : parent_of(call.context.n); node;
       node = node->up()) {
    Attribute* attribute = node->attribute("xml:lang");
    if (!attribute) continue;
    View actual = attribute->text();
    return same_ignoring_case(actual.substr(0, wanted.size()), wanted) &&
           (actual.size() == wanted.size() || actual[wanted.size()] == '-');
  }
  return false;
}

bool exists(const Call& call) { return call.argument(0)->eval_boolean(call.context, call.stack); }
bool is_empty(const Call& call) { return !exists(call); }
double absolute(const Call& call) { return std::fabs(call.number(0)); }
double rounded(const Call& call) { return round_half_up(call.number(0)); }

template <bool kLargest>
double extreme(const Call& call) {
  if (!is_node_set(call.argument(0))) return call.number(0);
  double best = NAN;
  for (const Ref& node : call.nodes()) {
    double value = to_number(text_of(node));
    if (std::isnan(value)) return value;
    if (std::isnan(best) || (kLargest ? value > best : value < best)) best = value;
  }
  return best;
}

// In document order, so that rounding does not depend on how the nodes were found.
double total(const NodeSet& nodes) {
  double sum = 0;
  for (const Ref& node : nodes) sum += to_number(text_of(node));
  return sum;
}

double sum(const Call& call) { return total(call.nodes()); }

double average(const Call& call) {
  if (!is_node_set(call.argument(0))) return call.number(0);
  NodeSet nodes = call.nodes();
  return total(nodes) / static_cast<double>(nodes.size());
}

// clang-format off
constexpr Function kFunctions[] = {
    {.name = "abs", .fewest = 1, .most = 1, .number = absolute},
    {.name = "avg", .fewest = 1, .most = 1, .number = average},
    {.name = "camel-case", .fewest = 1, .most = 1, .string = with_case<Request::camel_case>},
    {.name = "coalesce", .fewest = 1, .most = kAnyNumber, .string = coalesce},
    {.name = "contains", .fewest = 2, .most = 2, .boolean = contains},
    {.name = "empty", .fewest = 1, .most = 1, .takes_nodes = true, .use = Use::identity, .boolean = is_empty},
    {.name = "ends-with", .fewest = 2, .most = 2, .boolean = ends_with},
    {.name = "exists", .fewest = 1, .most = 1, .takes_nodes = true, .use = Use::identity, .boolean = exists},
    {.name = "inner-xml", .most = 1, .takes_nodes = true, .use = Use::markup, .string = inner_xml},
    {.name = "lang", .fewest = 1, .most = 1, .use = Use::language, .boolean = lang},
    {.name = "lower-case", .fewest = 1, .most = 1, .string = with_case<Request::lower_case>},
    {.name = "matches", .fewest = 2, .most = 3, .boolean = matches},
    {.name = "max", .fewest = 1, .most = 1, .number = extreme<true>},
    {.name = "min", .fewest = 1, .most = 1, .number = extreme<false>},
    {.name = "namespace-uri", .most = 1, .takes_nodes = true, .use = Use::identity, .string = namespace_uri},
    {.name = "outer-xml", .most = 1, .takes_nodes = true, .use = Use::markup, .string = outer_xml},
    {.name = "raw", .most = 1, .takes_nodes = true, .use = Use::markup, .string = raw},
    {.name = "replace", .fewest = 3, .most = 4, .string = replace},
    {.name = "round", .fewest = 1, .most = 1, .number = rounded},
    {.name = "snake-case", .fewest = 1, .most = 1, .string = with_case<Request::snake_case>},
    {.name = "string-join", .fewest = 1, .most = 2, .takes_nodes = true, .string = string_join},
    {.name = "string-length", .most = 1, .number = string_length},
    {.name = "substring", .fewest = 2, .most = 3, .string = substring},
    {.name = "sum", .fewest = 1, .most = 1, .takes_nodes = true, .number = sum},
    {.name = "title-case", .fewest = 1, .most = 1, .string = with_case<Request::title_case>},
    {.name = "translate", .fewest = 3, .most = 3, .string = translate},
    {.name = "upper-case", .fewest = 1, .most = 1, .string = with_case<Request::upper_case>},
};
// clang-format on

}  // namespace

const Function* find_function(View name) {
  for (const Function& function : kFunctions)
    if (name == function.name) return &function;
  return nullptr;
}

Use use_of(const Ast* call) {
  using namespace pugi::impl;
  switch (call->_type) {
    case ast_extension:
      return function_of(call)->use;
    case ast_op_or:
    case ast_op_and:
    case ast_func_not:
    case ast_func_boolean:
    case ast_func_count:
    case ast_func_name_0:
    case ast_func_name_1:
    case ast_func_local_name_0:
    case ast_func_local_name_1:
      return Use::identity;
    default:
      return Use::text;
  }
}

bool reads_context_node(const Ast* call) {
  using namespace pugi::impl;
  switch (call->_type) {
    case ast_extension:
      return !call->_left;
    case ast_func_name_0:
    case ast_func_local_name_0:
    case ast_func_string_0:
    case ast_func_number_0:
    case ast_func_normalize_space_0:
      return true;
    default:
      return false;
  }
}

}  // namespace xmlsift

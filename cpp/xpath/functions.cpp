// These are the functions beyond XPath 1.0, and the standard ones that pugixml gets wrong or runs slowly.
#include <cmath>

#include "base/error.hpp"
#include "base/host.hpp"
#include "base/text.hpp"
#include "base/text_set.hpp"
#include "output/printer.hpp"
#include "xpath/declared_types.hpp"
#include "xpath/function.hpp"
#include "xpath/given_documents.hpp"
#include "xpath/numbers.hpp"
#include "xpath/strings.hpp"

namespace xmlsift {

Evaluation evaluation;
ConversionFailures conversion_failures;

void note_conversion_failure(Buffer<char>& first, View text) {
  if (evaluation.is_probed && first.empty() && !text.empty()) first.append(excerpt(text));
}

namespace {

// All functions share this buffer, so none may hold data in it while it evaluates an argument.
Buffer<char> output;

template <Request kRequest>
XPathString with_case(const Call& call) {
  View text = call.text(0);
  if (evaluation.reference_mode || !is_ascii(text)) return call.result(host::ask(kRequest, {text}).text);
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

XPathString file_name(const Call& call) {
  static Buffer<char> name;
  if (!std::exchange(evaluation.knows_file_name, true)) {
    name.clear();
    name.append(host::ask(Request::file_name, {}).text);
  }
  return call.result(name.view());
}

// Leaves the words of the first argument in `output`, with `separator` between them. White space that was dropped from
// the tree still separates words here.
void join_words(const Call& call, char separator) {
  bool outer = std::exchange(includes_dropped_spaces, true);
  View text = trim(call.text(0));
  includes_dropped_spaces = outer;
  output.clear();
  char* end = output.reserve(text.size());
  bool is_after_space = false;
  for (char byte : text) {
    bool is_gap = is_space(byte);
    *end = is_gap ? separator : byte;
    end += !(is_gap && is_after_space);
    is_after_space = is_gap;
  }
  output.commit(end);
}

XPathString normalize_space(const Call& call) {
  join_words(call, ' ');
  return call.result(output.view());
}

bool contains(const Call& call) {
  View text = call.text(0);
  View part = call.text(1);
  return (evaluation.reference_mode ? text.find(part) : find_text(text, part)) != View::npos;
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
  Ast* each = call.argument(2);
  Buffer<char> own;
  Buffer<char>& joined = each ? own : output;
  joined.clear();
  for (const Ref& node : nodes) {
    Scratch scratch(call.stack.result);
    if (&node != nodes.begin()) joined.append(separator);
    Context context(node, &node - nodes.begin() + 1, nodes.size());
    joined.append(each ? view_of(each->eval_string(context, call.stack)) : text_of(node));
  }
  return call.result(joined.view());
}

NodeSet only(const Ref& node, const Call& call) {
  NodeSet nodes;
  nodes.set_type(pugi::xpath_node_set::type_sorted);
  if (node) nodes.push_back(node, call.stack.result);
  return nodes;
}

NodeSet current(const Call& call, pugi::impl::nodeset_eval_t /*wanted*/) { return only(evaluation.current, call); }

NodeSet parse_xml(const Call& call, pugi::impl::nodeset_eval_t /*wanted*/) {
  View text = call.text(0);
  return only(ref_to(is_blank(text) || has_error() ? nullptr : parse_embedded(text)), call);
}

NodeSet doc(const Call& call, pugi::impl::nodeset_eval_t /*wanted*/) {
  return only(ref_to(given_documents.find(call.text(0))), call);
}

NodeSet tokenize(const Call& call, pugi::impl::nodeset_eval_t /*wanted*/) {
  View parts;
  if (call.argument(1)) {
    parts = run_pattern(Request::tokenize, {call.text(0), call.text(1), call.text(2)});
  } else {
    join_words(call, '\0');
    if (!output.empty()) output.push('\0');
    parts = output.view();
  }
  NodeSet nodes = only({}, call);
  if (has_error()) return nodes;
  for (Node* part = embed_texts(parts)->first(); part; part = part->next())
    nodes.push_back(ref_to(part), call.stack.result);
  return nodes;
}

NodeSet distinct_values(const Call& call, pugi::impl::nodeset_eval_t /*wanted*/) {
  NodeSet nodes = call.nodes();
  TextSet seen;
  nodes.truncate(std::remove_if(nodes.begin(), nodes.end(), [&](const Ref& node) { return !seen.add(text_of(node)); }));
  return nodes;
}

Ast* branch(const Call& call) {
  return call.argument(call.argument(0)->eval_boolean(call.context, call.stack) ? 1 : 2);
}
bool if_boolean(const Call& call) { return branch(call)->eval_boolean(call.context, call.stack); }
double if_number(const Call& call) { return branch(call)->eval_number(call.context, call.stack); }
XPathString if_string(const Call& call) { return branch(call)->eval_string(call.context, call.stack); }

// Comparing UTF-8 bytes gives the order of the code points.
double compare(const Call& call) {
  View left = call.text(0);
  View right = call.text(1);
  size_t common = std::min(left.size(), right.size());
  int order = common == 0 ? 0 : std::memcmp(left.data(), right.data(), common);
  return order != 0 ? (order > 0) - (order < 0) : (left.size() > common) - (right.size() > common);
}

template <View (*kRead)(View)>
XPathString as_date(const Call& call) {
  View text = trim(call.text(0));
  View date = kRead(text);
  if (date.empty()) note_conversion_failure(conversion_failures.date, text);
  return call.result(date);
}

double as_number(const Call& call) {
  ValueType type = function_of(call.node)->declares;
  View text = declared_text(type, {call.node->_left, call.context, call.stack});
  if (type == ValueType::xs_integer ? !std::isnan(read_integer(text)) : !read_decimal(text).empty())
    return to_number(text) + 0.0;  // Adding zero turns -0 into 0.
  note_conversion_failure(conversion_failures.number, text);
  return NAN;
}

bool as_boolean(const Call& call) {
  View text = trim(call.text(0));
  std::optional<bool> value = read_boolean(text);
  if (!value) note_conversion_failure(conversion_failures.boolean, text);
  return value.value_or(false);
}

XPathString uri_for_prefix(const Call& call) {
  View prefix = call.text(0);
  if (prefix == "xml") return XPathString::from_const(kXmlNamespace);
  std::string name = prefix.empty() ? "xmlns" : "xmlns:" + std::string(prefix);
  for (Node* node = holder_of(call.context.n); node; node = node->up())
    if (Attribute* declaration = node->attribute(name)) return call.result(declaration->text());
  return {};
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
  return print_first(call, Extent::node,
                     {{.indent = 1, .empty_tags = EmptyTags::spaced, .uses_tabs = true}, evaluation.keeps_blanks});
}
XPathString inner_xml(const Call& call) { return print_first(call, Extent::content, {}); }
XPathString serialize(const Call& call) {
  return print_first(call, evaluation.prints_spaces ? Extent::whole : Extent::standalone, {});
}
XPathString outer_xml(const Call& call) { return print_first(call, Extent::node, {}); }

XPathString namespace_uri(const Call& call) {
  const char* uri = uri_of(call.first_node());
  return XPathString::from_const(uri ? uri : "");
}

bool lang(const Call& call) {
  View wanted = call.text(0);
  for (Node* node = holder_of(call.context.n); node; node = node->up()) {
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
double rounded(const Call& call) {
  double value = call.number(0);
  return call.argument(1) ? round_to_digits(value, call.number(1)) : round_half_up(value);
}

template <bool kIsMax>
double extreme(const Call& call) {
  if (!is_node_set(call.argument(0))) return call.number(0);
  double best = NAN;
  for (const Ref& node : call.nodes()) {
    double value = to_number(text_of(node));
    if (std::isnan(value)) return value;
    if (std::isnan(best) || (kIsMax ? value > best : value < best)) best = value;
  }
  return best;
}

// Callers pass the nodes in document order, so that rounding does not depend on how they were found.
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
    {.name = "abs", .min_args = 1, .max_args = 1, .number = absolute},
    {.name = "avg", .min_args = 1, .max_args = 1, .number = average},
    {.name = "camel-case", .min_args = 1, .max_args = 1, .string = with_case<Request::camel_case>},
    {.name = "coalesce", .min_args = 1, .max_args = kAnyNumber, .string = coalesce},
    {.name = "compare", .min_args = 2, .max_args = 2, .number = compare},
    {.name = "contains", .min_args = 2, .max_args = 2, .boolean = contains},
    {.name = "current", .use = NodeUse::identity, .node_source = NodeSource::item, .nodes = current},
    {.name = "distinct-values", .min_args = 1, .max_args = 1, .takes_nodes = true, .node_source = NodeSource::operand, .nodes = distinct_values},
    {.name = "doc", .min_args = 1, .max_args = 1, .node_source = NodeSource::given, .nodes = doc},
    {.name = "empty", .min_args = 1, .max_args = 1, .takes_nodes = true, .use = NodeUse::identity, .boolean = is_empty},
    {.name = "ends-with", .min_args = 2, .max_args = 2, .boolean = ends_with},
    {.name = "exists", .min_args = 1, .max_args = 1, .takes_nodes = true, .use = NodeUse::identity, .boolean = exists},
    {.name = "file-name", .use = NodeUse::identity, .acts_as_variable = true, .string = file_name},
    {.name = "if", .min_args = 3, .max_args = 3, .boolean = if_boolean, .number = if_number, .string = if_string},
    {.name = "inner-xml", .max_args = 1, .takes_nodes = true, .use = NodeUse::markup, .string = inner_xml},
    {.name = "iso-date", .min_args = 1, .max_args = 1, .string = as_date<read_date_time>},
    {.name = "lang", .min_args = 1, .max_args = 1, .use = NodeUse::language, .boolean = lang},
    {.name = "lower-case", .min_args = 1, .max_args = 1, .string = with_case<Request::lower_case>},
    {.name = "matches", .min_args = 2, .max_args = 3, .boolean = matches},
    {.name = "max", .min_args = 1, .max_args = 1, .number = extreme<true>},
    {.name = "min", .min_args = 1, .max_args = 1, .number = extreme<false>},
    {.name = "namespace-uri", .max_args = 1, .takes_nodes = true, .use = NodeUse::identity, .string = namespace_uri},
    {.name = "namespace-uri-for-prefix", .min_args = 1, .max_args = 1, .use = NodeUse::scope, .string = uri_for_prefix},
    {.name = "normalize-space", .max_args = 1, .string = normalize_space},
    {.name = "outer-xml", .max_args = 1, .takes_nodes = true, .use = NodeUse::markup, .string = outer_xml},
    {.name = "parse-xml", .min_args = 1, .max_args = 1, .node_source = NodeSource::made, .nodes = parse_xml},
    {.name = "raw", .max_args = 1, .takes_nodes = true, .use = NodeUse::markup, .string = raw},
    {.name = "replace", .min_args = 3, .max_args = 4, .string = replace},
    {.name = "round", .min_args = 1, .max_args = 2, .number = rounded},
    {.name = "serialize", .max_args = 1, .takes_nodes = true, .use = NodeUse::markup, .string = serialize},
    {.name = "snake-case", .min_args = 1, .max_args = 1, .string = with_case<Request::snake_case>},
    {.name = "string-join", .min_args = 1, .max_args = 3, .takes_nodes = true, .string = string_join},
    {.name = "string-length", .max_args = 1, .number = string_length},
    {.name = "substring", .min_args = 2, .max_args = 3, .string = substring},
    {.name = "sum", .min_args = 1, .max_args = 1, .takes_nodes = true, .number = sum},
    {.name = "title-case", .min_args = 1, .max_args = 1, .string = with_case<Request::title_case>},
    {.name = "tokenize", .min_args = 1, .max_args = 3, .node_source = NodeSource::made, .nodes = tokenize},
    {.name = "translate", .min_args = 3, .max_args = 3, .string = translate},
    {.name = "upper-case", .min_args = 1, .max_args = 1, .string = with_case<Request::upper_case>},
    {.name = "xs:boolean", .min_args = 1, .max_args = 1, .declares = ValueType::xs_boolean, .boolean = as_boolean},
    {.name = "xs:date", .min_args = 1, .max_args = 1, .declares = ValueType::xs_date, .string = as_date<read_date>},
    {.name = "xs:dateTime", .min_args = 1, .max_args = 1, .declares = ValueType::xs_date_time, .string = as_date<read_date_time>},
    {.name = "xs:decimal", .min_args = 1, .max_args = 1, .declares = ValueType::xs_decimal, .number = as_number},
    {.name = "xs:integer", .min_args = 1, .max_args = 1, .declares = ValueType::xs_integer, .number = as_number},
};
// clang-format on

}  // namespace

const Function* find_function(View name) {
  for (const Function& function : kFunctions)
    if (name == function.name) return &function;
  return nullptr;
}

View declared_text(ValueType type, const Call& argument) {
  bool is_number = type == ValueType::xs_integer || type == ValueType::xs_decimal;
  if (is_number && argument.node->rettype() == pugi::xpath_type_boolean)
    return argument.node->eval_boolean(argument.context, argument.stack) ? "1" : "0";
  return trim(view_of(argument.node->eval_string(argument.context, argument.stack)));
}

NodeUse node_use_of(const Ast* call) {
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
      return NodeUse::identity;
    default:
      return NodeUse::text;
  }
}

NodeSource node_source_of(const Ast* call) {
  return function_of(call) ? function_of(call)->node_source : NodeSource::nothing;
}

Ast* mapped_argument(const Ast* call) {
  return function_of(call) && function_of(call)->string == string_join && call->_right ? call->_right->_next : nullptr;
}

bool reads_context_node(const Ast* call) {
  using namespace pugi::impl;
  switch (call->_type) {
    case ast_extension:
      return !call->_left && node_source_of(call) != NodeSource::item && !function_of(call)->acts_as_variable;
    case ast_func_name_0:
    case ast_func_local_name_0:
    case ast_func_string_0:
    case ast_func_number_0:
      return true;
    default:
      return false;
  }
}

}  // namespace xmlsift

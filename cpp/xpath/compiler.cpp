#include "xpath/compiler.hpp"

#include <cstring>

#include "base/error.hpp"
#include "base/host.hpp"
#include "base/memory.hpp"
#include "base/text.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

XPathCompiler* parsing = nullptr;

constexpr const char* kFunctionsOfPugixml =
    " boolean ceiling concat count false floor last local-name name not number position"
    " starts-with string substring-after substring-before true ";

bool reject_count(View name) { return bad_template({"wrong number of arguments for ", name, "()"}); }

pugi::xpath_value_type type_of(const Function& function, const Ast* second) {
  if (function.nodes) return pugi::xpath_type_node_set;
  if (function.boolean && function.string)
    return second->rettype() == second->_next->rettype() && !is_node_set(second) ? second->rettype()
                                                                                 : pugi::xpath_type_string;
  if (function.boolean) return pugi::xpath_type_boolean;
  return function.number ? pugi::xpath_type_number : pugi::xpath_type_string;
}

// Tries a literal pattern now, so that a bad one is found whether or not a document reaches it.
bool check_pattern(Request request, const Ast* pattern, const Ast* flags, const Ast* replacement) {
  auto is_literal = [](const Ast* argument) { return argument && argument->_type == ast_string_constant; };
  auto literal = [&](const Ast* argument) { return is_literal(argument) ? view_of(argument->_data.string) : ""; };
  if (!is_literal(pattern) || (flags && !is_literal(flags))) return true;
  host::Answer answer = host::ask(request, {"", literal(pattern), literal(flags), literal(replacement)});
  return !answer.refused || bad_template({answer.text});
}

bool is_date(const Ast* expression) {
  const Function* function = function_of(expression);
  return function && (function->declares == ValueType::xs_date || function->declares == ValueType::xs_date_time);
}

bool is_test_part(View part) { return part == "*" || is_xml_name(part); }

}  // namespace

XPathCompiler::XPathCompiler() {
  // pugixml would treat a failed allocation as an empty result, so it gets an allocator that ends the call instead.
  pugi::set_memory_management_functions([](size_t size) { return allocate(padded_size(size, 1)); }, std::free);
}

View XPathCompiler::intern(View name) {
  if (name.empty() || name == "*") return {};
  auto* entry = names_.find(name);
  return (entry ? *entry : names_.add(arena_.copy(name))).name;
}

void XPathCompiler::bind_prefix(View prefix, View uri) {
  const char* kept = arena_.copy(uri).data();
  if (prefix.empty()) {
    default_uri_ = kept;
  } else if (!uris_.find(prefix)) {
    uris_.add(arena_.copy(prefix), kept);
  }
}

const NameTest* XPathCompiler::make_name_test(View name, bool for_attribute) {
  View prefix = prefix_part(name);
  View local = local_part(name);
  if (!is_test_part(local) || (!prefix.empty() && !is_test_part(prefix))) {
    bad_template({"\"", excerpt(name), "\" is not an XML name"});
    return nullptr;
  }
  auto* test = arena_.make<NameTest>();
  test->local = intern(local);
  if (auto* bound = uris_.find(prefix)) {
    test->uri = bound->value;
    test->prefix = intern(prefix);
  }
  if (prefix.empty() && !for_attribute && local != "*") test->uri = default_uri_;
  if (!ignores_namespaces && prefix != "*" && !test->uri)
    (local == "*" ? test->prefix : test->written) = intern(local == "*" ? prefix : name);

  by_local_name |= test->written.empty() && !test->local.empty();
  needs_namespaces |= test->uri != nullptr;
  return test;
}

bool XPathCompiler::check_document_name(const Ast* argument) const {
  if (argument->_type != ast_string_constant)
    return bad_template({"doc() takes a name in quotes, one of those in the documents option"});
  View name = view_of(argument->_data.string);
  return std::find(document_names.begin(), document_names.end(), name) != document_names.end() ||
         bad_template(
             {"unknown document \"", excerpt(name), "\" (doc() opens no file: give it in the documents option)"});
}

bool XPathCompiler::make_call(View name, size_t count, Ast* const* arguments, Ast*& call) {
  last_function_ = name;
  if (name == "id") return !bad_template({"id() is not supported: write //*[@id = ...]"});
  const Function* function = find_function(name);
  if (!function) return false;

  if (count < function->min_args || (count > function->max_args && function->max_args != kAnyNumber))
    return !reject_count(name);
  if (function->takes_nodes && count > 0 && !is_node_set(arguments[0]))
    return !bad_template({name, "() takes nodes, not a value"});
  Ast* third = count > 2 ? arguments[1]->_next : nullptr;
  if (name == "matches" && !check_pattern(Request::matches, arguments[1], third, nullptr)) return true;
  if (name == "replace" && third && !check_pattern(Request::replace, arguments[1], third->_next, third)) return true;
  if (name == "tokenize" && !check_pattern(Request::tokenize, arguments[1], third, nullptr)) return true;
  if (name == "doc" && !check_document_name(arguments[0])) return true;
  needs_namespaces |= name.starts_with("namespace-uri") || name == "serialize";
  makes_nodes |= function->node_source == NodeSource::made;
  calls_doc |= function->node_source == NodeSource::given;
  // The condition of if() tests only whether there are nodes, so their text need not be kept.
  if (name == "if" && is_node_set(arguments[0]))
    wrap(arguments[0], const_cast<Function*>(find_function("exists")), pugi::xpath_type_boolean);

  call = new (storage_.alloc.allocate(sizeof(Ast)))
      Ast(ast_extension, type_of(*function, arguments[1]), arguments[0], arguments[1]);
  call->_data.extension = const_cast<Function*>(function);
  return true;
}

Ast* XPathCompiler::make(ast_type_t kind, pugi::xpath_value_type type, Ast* left, Ast* right) {
  return new (storage_.alloc.allocate(sizeof(Ast))) Ast(kind, type, left, right);
}

Ast* XPathCompiler::copy(const Ast* node) {
  auto* made =
      static_cast<Ast*>(std::memcpy(storage_.alloc.allocate(sizeof(Ast)), static_cast<const void*>(node), sizeof(Ast)));
  made->_next = nullptr;
  return made;
}

Ast* XPathCompiler::call(Function* function, pugi::xpath_value_type type, Ast* argument) {
  Ast* made = make(ast_extension, type, argument);
  made->_data.extension = function;
  return made;
}

void XPathCompiler::wrap(Ast* expression, Function* function, pugi::xpath_value_type type) {
  Ast* inner = copy(expression);
  Ast* next = expression->_next;
  new (expression) Ast(ast_extension, type, inner);
  expression->_next = next;
  expression->_data.extension = function;
}

// Puts our name tests in place of pugixml's, and corrects its comparisons.
bool XPathCompiler::bind(Ast* expression) {
  for_each_operand(expression, [this](Ast* operand) { bind(operand); });
  if (expression->_type >= ast_op_less && expression->_type <= ast_op_greater_or_equal) {
    if (is_date(expression->_left) || is_date(expression->_right))
      return bad_template({"< and > compare numbers, which a date never is: write compare(a, b) > 0"});
    // XPath orders a node-set against a boolean by whether it is empty; pugixml would use its text.
    for (auto [set, other] :
         {std::pair{expression->_left, expression->_right}, {expression->_right, expression->_left}})
      if (is_node_set(set) && other->rettype() == pugi::xpath_type_boolean)
        wrap(set, const_cast<Function*>(find_function("exists")), pugi::xpath_type_boolean);
  }
  if (has_error() || expression->_type != ast_step) return !has_error();
  if (axis_of(expression) == axis_namespace)
    return bad_template({"the namespace axis is not supported: use namespace-uri()"});

  char test = expression->_test;
  if (test != nodetest_name && test != nodetest_all && test != nodetest_all_in_namespace) return true;
  std::string name = expression->_data.nodetest;
  if (test != nodetest_name) name += '*';
  expression->_test = nodetest_extension;
  expression->_data.extension = const_cast<NameTest*>(make_name_test(name, axis_of(expression) == axis_attribute));
  return !has_error();
}

bool XPathCompiler::reject_syntax(View source, const pugi::xpath_parse_result& result) const {
  std::string reason = result.error ? result.error : "";
  View rest = source.substr(result.offset);
  if (reason.starts_with("Unrecognized function or")) {
    if (View(kFunctionsOfPugixml).find(" " + std::string(last_function_) + " ") != View::npos)
      return reject_count(last_function_);
    View types = " (the types are xs:integer, xs:decimal, xs:boolean, xs:date and xs:dateTime)";
    return bad_template(
        {"unknown function \"", excerpt(last_function_), "\"", last_function_.starts_with("xs") ? types : View()});
  }
  if (reason.starts_with("Unknown variable")) {
    std::string padded = std::string(rest.substr(1)) + std::string(kPadding, '\0');
    return bad_template(
        {"unknown variable \"$", excerpt(name_at(padded.data())), "\" (give it in the variables option)"});
  }
  if (reason.starts_with("Function has to be")) return bad_template({last_function_, "() takes nodes, not a value"});
  if (reason.starts_with("Unmatched brace near node type") || reason.starts_with("Unrecognized node type"))
    return bad_template(
        {"a function cannot be a step of a path: write f(a/b) for a/f(b), or make a list, [\"a\", \"f(b)\"],"});
  if (reason.starts_with("Unrecognized node test")) reason = "expected a name or a value";
  if (reason.starts_with("Incorrect query")) reason = "expected an operator";
  if (reason.starts_with("Exceeded")) return bad_template({"the expression is too long or too deeply nested"});
  reason[0] = to_lower(reason[0]);
  if (rest.empty()) return bad_template({reason, " at the end"});
  return bad_template({reason, " at \"", excerpt(rest), "\""});
}

Ast* XPathCompiler::compile(View source) {
  parsing = this;
  pugi::xpath_parse_result result;
  Ast* expression = xpath_parser::parse(source.data(), &variables, &storage_.alloc, &result);
  if (!expression && !has_error()) reject_syntax(source, result);
  if (!expression || !bind(expression)) return nullptr;
  expression->optimize(&storage_.alloc);
  return expression;
}

}  // namespace xmlsift

bool pugi::impl::extension_function(const xpath_lexer_string& name, size_t argc, xpath_ast_node* args[2],
                                    xpath_ast_node** result) {
  return xmlsift::parsing->make_call({name.begin, name.end}, argc, args, *result);
}

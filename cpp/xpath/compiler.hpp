#pragma once

#include "base/arena.hpp"
#include "base/name_table.hpp"
#include "xpath/function.hpp"
#include "xpath/name_test.hpp"

namespace xmlsift {

// Parses the expressions of one plan, and owns their syntax trees, names and variables.
class XPathCompiler {
 public:
  XPathCompiler();

  void bind_prefix(View prefix, View uri);

  // `source` must be followed by a NUL. Returns null at an error.
  Ast* compile(View source);

  // Turns `expression`, in place, into a call of `function` with the original expression as its argument.
  void wrap(Ast* expression, Function* function, pugi::xpath_value_type type);

  Ast* call(Function* function, pugi::xpath_value_type type, Ast* argument);

  Ast* make(pugi::impl::ast_type_t kind, pugi::xpath_value_type type, Ast* left = nullptr, Ast* right = nullptr);

  // Makes a shallow copy of one node, which shares its operands and has no `_next`.
  Ast* copy(const Ast* node);

  const NameTest* make_name_test(View name, bool for_attribute);

  // pugixml's parser calls this for each function call. Returns false for a function that pugixml implements.
  bool make_call(View name, size_t count, Ast* const* arguments, Ast*& call);

  pugi::xpath_variable_set variables;
  Buffer<View> document_names;
  bool ignores_namespaces = false;
  bool makes_nodes = false;  // An expression calls parse-xml() or tokenize().
  bool calls_doc = false;    // An expression calls doc().

  // These two flags say what the expressions compiled so far need from the builder.
  bool by_local_name = false;
  bool needs_namespaces = false;

 private:
  View intern(View name);
  bool bind(Ast* expression);
  bool check_document_name(const Ast* argument) const;
  bool reject_syntax(View source, const pugi::xpath_parse_result& result) const;

  pugi::impl::xpath_query_impl storage_;
  struct Release {
    pugi::impl::xpath_allocator& allocator;
    ~Release() { allocator.release(); }
  } release_{storage_.alloc};
  Arena arena_;
  NameTable<bool> names_;
  NameTable<const char*> uris_;
  const char* default_uri_ = nullptr;
  View last_function_;
};

}  // namespace xmlsift

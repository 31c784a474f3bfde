#pragma once

#include "scan/names.hpp"
#include "xpath/ast.hpp"

namespace xmlsift {

struct NameTest {
  // The names are interned. An empty one matches anything.
  View written;  // This is the whole name, if it is matched as written.
  View local;
  View prefix;
  const char* uri = nullptr;

  bool matches(const Node* node) const { return node->is_element() && matches_name(node); }
  bool matches(const Attribute* attribute) const {
    return !attribute->has(kDeclaresNamespace) && matches_name(attribute);
  }

 private:
  template <class Named>
  [[gnu::always_inline]] bool matches_name(const Named* named) const {
    if (written.empty()) return matches_parts(named->name, named->uri);
    if (named->has(kInternedName)) return named->name == written.data();
    return same_bytes(named->name, written.data(), written.size() + 1);
  }

  [[gnu::noinline]] bool matches_parts(const char* name, const char* actual_uri) const {
    if (!local.empty() && !same(local_part(view_of(name)), local)) return false;
    if (!uri) return prefix.empty() || same(prefix_part(view_of(name)), prefix);
    if (actual_uri) return same(view_of(actual_uri), view_of(uri));
    // A prefix that the document does not declare has no URI to compare, so it matches as written.
    return !*uri || (!prefix.empty() && same(prefix_part(view_of(name)), prefix));
  }
};

// Returns null for a step that tests the type of a node rather than its name.
inline const NameTest* name_test_of(const Ast* step) {
  return step->_test == pugi::impl::nodetest_extension ? static_cast<const NameTest*>(step->_data.extension) : nullptr;
}

}  // namespace xmlsift

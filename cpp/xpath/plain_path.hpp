// A plain path has only names. It is walked directly on the DOM, with no intermediate node-sets.
#pragma once

#include <vector>

#include "xpath/name_test.hpp"

namespace xmlsift {

struct PlainPath {
  bool absolute = false;
  // Only the last step may go to any depth, since later steps could otherwise find nodes out of document order.
  bool ends_at_any_depth = false;
  std::vector<const NameTest*> steps;
  const NameTest* attribute = nullptr;

  // Fills this from a syntax tree. Returns false if `path` is not plain.
  bool read(const Ast* path) {
    using namespace pugi::impl;
    if (path->_type == ast_step_root) return absolute = true;
    if (path->_type != ast_step || path->_right || (path->_left && !read(path->_left))) return false;
    if (is_bare_step(path, axis_self)) return true;
    const NameTest* test = name_test_of(path);
    if (!test || attribute) return false;
    if (axis_of(path) == axis_attribute) return (attribute = test) != nullptr;
    if (ends_at_any_depth) return false;
    steps.push_back(test);
    ends_at_any_depth = axis_of(path) == axis_descendant;
    return ends_at_any_depth || axis_of(path) == axis_child;
  }

  // Calls `found` on each match in document order, until it returns true. Returns whether it did.
  template <class Found>
  bool visit(const Ref& context, Found found) const {
    Node* node = node_of(context);
    if (absolute) node = (node ? node : parent_of(context))->root();
    if (!node) return steps.empty() && !attribute && found(context);
    return steps.empty() ? visit_match(node, found) : descend(node, 0, found);
  }

 private:
  template <class Found>
  bool visit_match(Node* node, Found& found) const {
    if (!attribute) return found(ref_to(node));
    for (Attribute* candidate = node->attributes(); candidate; candidate = candidate->next())
      if (attribute->matches(candidate) && found(ref_to(candidate, node))) return true;
    return false;
  }

  template <class Found>
  bool descend(Node* parent, size_t index, Found& found) const {
    const NameTest& test = *steps[index];
    bool is_last = index + 1 == steps.size();
    bool any_depth = is_last && ends_at_any_depth;
    for (Node* node = parent->first(); node; node = any_depth ? next_within(node, parent) : node->next())
      if (test.matches(node) && (is_last ? visit_match(node, found) : descend(node, index + 1, found))) return true;
    return false;
  }
};

}  // namespace xmlsift

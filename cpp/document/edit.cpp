#include "document/edit.hpp"

#include "base/text.hpp"
#include "document/attribute_index.hpp"
#include "document/join_text.hpp"
#include "scan/names.hpp"
#include "tree/namespace_scope.hpp"

namespace xmlsift {
namespace {

void inherit_space_handling(Node* element) {
  Attribute* space = element->attribute("xml:space");
  View value = space ? space->text() : "";
  bool inherited = element->parent && element->up()->has(kPreservesSpace);
  element->set(kPreservesSpace, value == "preserve" || (inherited && value != "default"));
}

// Recomputes the namespaces and xml:space that `top` and its descendants inherit.
void refresh(Node* top) {
  Buffer<Node*> ancestors;
  for (Node* ancestor = top->up(); ancestor; ancestor = ancestor->up()) ancestors.push(ancestor);
  NamespaceScope scope;
  while (!ancestors.empty()) scope.enter(ancestors.pop());
  auto enter = [&](Node* node) {
    if (!node->is_element()) return;
    scope.enter(node);
    inherit_space_handling(node);
  };
  walk(top, enter, [&](const Node* node) { scope.leave(node); });
}

// Returns whether other nodes inherit something from the attribute.
bool affects_scope(const Attribute* attribute) {
  return attribute->has(kDeclaresNamespace) || attribute->name_view() == "xml:space";
}

// Resolves an attribute's prefix as `NamespaceScope` would, without visiting every other attribute.
const char* resolve(Tree& tree, const Node* element, View prefix) {
  if (prefix.empty()) return nullptr;
  if (prefix == "xml") return kXmlNamespace;
  Buffer<char> name;
  name.append("xmlns:");
  name.append(prefix);
  for (; element; element = element->up())
    if (const Attribute* declaration = find_attribute(tree, element, name.view())) return declaration->value;
  return nullptr;
}

void set_name(Tree& tree, Node* owner, Attribute* attribute, View name) {
  attribute->set_name(tree.arena.copy(name));
  attribute->set(kDeclaresNamespace, declares_namespace(name));
  index_attribute(tree, owner, attribute);
  attribute->uri = resolve(tree, owner, prefix_part(name));
}

// Removes the children of an element that has only layout white space. Layout nodes never have other siblings.
void drop_layout(Node* element) {
  if (element->is_element() && element->first_child && !element->first()->is_visible()) element->first_child = nullptr;
}

Node* node_before(const Node* parent, const Node* next) { return next ? next->previous() : parent->last(); }

void insert(Node* parent, Node* next, Node* child) {
  next ? pugi::impl::insert_node_before(child, next) : parent->append(child);
}

void set_value(Tree& tree, Node* owner, Attribute* attribute, View value) {
  attribute->set(kKeepsEntity, false);
  // A value that fits is overwritten in place, so that repeated edits do not grow the arena. A namespace declaration is
  // never overwritten, since nodes point into its value.
  if (attribute->value && value.size() <= attribute->value_size && !attribute->has(kDeclaresNamespace)) {
    *std::copy(value.begin(), value.end(), attribute->value) = 0;
    attribute->value_size = value.size();
  } else {
    attribute->set_text(tree.arena.copy(value));
  }
  if (affects_scope(attribute)) refresh(owner);
}

}  // namespace

Ref ref_in_document(Node* node, Attribute* attribute) {
  static Node nowhere(kLayout);
  if (!attribute) return ref_to(node);
  return ref_to(attribute, attribute->prev_attribute_c ? node : &nowhere);
}

void set_text(Tree& tree, const Ref& ref, View text) {
  if (Attribute* attribute = attribute_of(ref)) return set_value(tree, parent_of(ref), attribute, text);
  Node* node = node_of(ref);
  node->first_space = nullptr;
  if (node->is_element()) {
    while (node->first_child) node->first()->detach();
    node->set(kStartsBlank, false);
    node->set(kHoldsText, !text.empty());
    if (text.empty()) return;
    node->append(tree.arena.make<Node>(pugi::node_pcdata));
    node = node->first();
  }
  node->set_text(tree.arena.copy(text));
  if (!node->is_text()) return;
  node->storage = nullptr;
  node->set(kKeepsEntity, false);
  node->set(kSourceBlank, false);
  node->set_type(pugi::node_pcdata);
  if (text.empty()) remove(tree, ref);
}

void set_attribute(Tree& tree, Node* element, View name, View value) {
  Attribute* attribute = find_attribute(tree, element, name);
  if (!attribute) {
    attribute = tree.arena.make<Attribute>();
    element->append(attribute);
    set_name(tree, element, attribute, name);
  }
  set_value(tree, element, attribute, value);
}

void rename(Tree& tree, const Ref& ref, View name) {
  if (Attribute* attribute = attribute_of(ref)) {
    bool affected_scope = affects_scope(attribute);
    set_name(tree, parent_of(ref), attribute, name);
    // The value is copied because a later edit may overwrite it, and if the attribute was a namespace declaration,
    // removed nodes may still point into it.
    if (!attribute->has(kKeepsEntity)) attribute->set_text(tree.arena.copy(attribute->text()));
    if (!affected_scope && !affects_scope(attribute)) return;
  } else {
    node_of(ref)->set_name(tree.arena.copy(name));
  }
  refresh(holder_of(ref));
}

Node* insert_element(Tree& tree, Node* parent, Node* next, View name) {
  Node* element = tree.arena.make<Node>(pugi::node_element);
  element->set_name(tree.arena.copy(name));
  drop_layout(parent);
  insert(parent, next, element);
  refresh(element);
  return element;
}

bool insert_fragment(Tree& tree, Node* parent, Node* next, Node* fragment, Buffer<Node*>& moved) {
  drop_layout(fragment);
  for (Node* node = fragment->first(); node; node = next_within(node, fragment)) {
    if (!parent->is_element() && (node->is_element() || (node->is_text() && !node->has(kSourceBlank)))) return false;
    node->order = 0;
    for (Attribute* attribute = node->attributes(); attribute; attribute = attribute->next()) attribute->order = 0;
  }
  if (fragment->first_child) drop_layout(parent);
  if (fragment->has(kHoldsText)) parent->set(kHoldsText);
  Node* previous = node_before(parent, next);
  if (const char*& space = parent->space_before(next); !space) space = fragment->first_space;
  while (Node* child = fragment->first()) {
    child->detach();
    if (child->is_text() && !parent->is_element()) continue;
    insert(parent, next, child);
    // A space between the fragment's words is content, even where the parent's own white space is layout.
    if (child->has(kSourceBlank) && !fragment->has(kStartsBlank)) parent->set(kStartsBlank, false);
    if (child->is_element()) refresh(child);
    if (!child->is_text()) moved.push(child);
  }
  if (next) join_text(next->previous(), tree.arena);
  join_text(previous, tree.arena);
  return true;
}

void set_text_before(Tree& tree, Node* parent, Node* next, View text) {
  Node* node = node_before(parent, next);
  bool has_text = parent->first() != next && node->is_text();
  // New text replaces the dropped white space here too. Unchanged text keeps it if the text was only CDATA.
  bool is_same = has_text && node->text() == text;
  if (!text.empty() && (!is_same || parent->has(kHoldsText))) {
    parent->space_before(next) = nullptr;
    if (has_text) parent->space_before(node) = node->first_space = nullptr;
  }
  if (is_same) return;
  if (!has_text) {
    if (text.empty()) return;
    drop_layout(parent);
    insert(parent, next, node = tree.arena.make<Node>(pugi::node_pcdata));
  }
  set_text(tree, ref_to(node), text);
  node->set(kSourceBlank, is_blank(text));
}

void set_space_before(Tree& tree, Node* parent, Node* next, View space) {
  drop_layout(parent);
  if (Node* previous = node_before(parent, next); previous && previous->is_text()) return;
  const char*& kept = parent->space_before(next);
  if (!kept || view_of(kept) != space) kept = space.empty() ? nullptr : tree.arena.copy(space).data();
}

void remove(Tree& tree, const Ref& ref) {
  Node* parent = parent_of(ref);
  if (!parent || !parent->is_visible()) return;
  if (Attribute* attribute = attribute_of(ref)) {
    pugi::impl::remove_attribute(attribute, parent);
    attribute->order = 1;
    if (affects_scope(attribute)) refresh(parent);
    return;
  }
  Node* previous = node_of(ref)->previous();
  const char*& space = parent->space_before(node_of(ref));
  if (!space) space = node_of(ref)->space_after;
  node_of(ref)->space_after = nullptr;
  node_of(ref)->detach();
  join_text(previous, tree.arena);
}

}  // namespace xmlsift

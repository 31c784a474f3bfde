#include "document/edit.hpp"

#include "base/buffer.hpp"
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

// Works out again what `top` and the elements below it inherit: namespaces and xml:space.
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

bool affects_scope(View attribute_name) { return attribute_name == "xmlns" || !prefix_part(attribute_name).empty(); }

void drop_layout(Node* element) {
  while (element->first_child && !element->first()->is_visible()) element->first()->detach();
}

void set_value(Tree& tree, Node* owner, Attribute* attribute, View value) {
  attribute->set(kKeepsEntity, false);
  // In place where it fits, so that a counter can change for ever. Nodes point into a declaration's value.
  if (attribute->value && value.size() <= attribute->value_size && !attribute->has(kDeclaresNamespace)) {
    *std::copy(value.begin(), value.end(), attribute->value) = 0;
    attribute->value_size = value.size();
  } else {
    attribute->set_text(tree.arena.copy(value));
  }
  if (attribute->has(kDeclaresNamespace) || attribute->name_view() == "xml:space") refresh(owner);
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
  node->room = nullptr;
  node->set(kKeepsEntity, false);
  node->set(kSourceBlank, false);
  node->set_type(pugi::node_pcdata);
  if (text.empty()) remove(tree, ref);
}

void set_attribute(Tree& tree, Node* element, View name, View value) {
  Attribute* attribute = element->attribute(name);
  bool is_new = !attribute;
  if (is_new) {
    attribute = tree.arena.make<Attribute>();
    attribute->set_name(tree.arena.copy(name));
    attribute->set(kDeclaresNamespace, declares_namespace(name));
    element->append(attribute);
  }
  set_value(tree, element, attribute, value);
  if (is_new && affects_scope(name)) refresh(element);
}

Node* append_element(Tree& tree, Node* parent, View name) {
  Node* element = tree.arena.make<Node>(pugi::node_element);
  element->set_name(tree.arena.copy(name));
  drop_layout(parent);
  parent->append(element);
  refresh(element);
  return element;
}

void append_fragment(Tree& tree, Node* parent, Node* fragment) {
  drop_layout(fragment);
  if (fragment->first_child) drop_layout(parent);
  for (Node* node = fragment; node; node = next_within(node, fragment)) {
    node->order = 0;
    for (Attribute* attribute = node->attributes(); attribute; attribute = attribute->next()) attribute->order = 0;
  }
  if (fragment->has(kHoldsText)) parent->set(kHoldsText);
  Node* old_last = parent->last();
  while (Node* child = fragment->first()) {
    child->detach();
    parent->append(child);
    // A space between the fragment's words is content, even where the parent's own white space is layout.
    if (child->has(kSourceBlank) && !fragment->has(kStartsBlank)) parent->set(kStartsBlank, false);
    if (child->is_element()) refresh(child);
  }
  join_text(old_last, tree.arena);
}

void remove(Tree& tree, const Ref& ref) {
  Node* parent = parent_of(ref);
  if (!parent || !parent->is_visible()) return;
  if (Attribute* attribute = attribute_of(ref)) {
    pugi::impl::remove_attribute(attribute, parent);
    attribute->order = 1;
    if (affects_scope(attribute->name_view())) refresh(parent);
    return;
  }
  Node* previous = node_of(ref)->previous();
  node_of(ref)->detach();
  join_text(previous, tree.arena);
}

}  // namespace xmlsift

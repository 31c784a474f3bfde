#include "document/inspect.hpp"

#include "document/attribute_index.hpp"
#include "output/tape.hpp"
#include "tree/text.hpp"

namespace xmlsift {
namespace {

NodeKind kind_of(const Node* node) {
  if (!node) return NodeKind::attribute;
  if (node->is_element()) return NodeKind::element;
  if (node->is_text()) return NodeKind::text;
  if (node->type() == pugi::node_comment) return NodeKind::comment;
  return node->type() == pugi::node_pi ? NodeKind::instruction : NodeKind::document;
}

Node* along(const Node* node, Question question) {
  return question == Question::previous ? node->previous() : node->next();
}

}  // namespace

void write_ref(const Ref& ref) {
  Node* node = node_of(ref);
  if (node && !node->is_visible()) return;
  tape.add_word(static_cast<uint32_t>(kind_of(node)));
  tape.add_pointer(node ? node : parent_of(ref));
  tape.add_pointer(attribute_of(ref));
}

void inspect(Tree& tree, const Ref& ref, Question question, View name) {
  Node* node = node_of(ref);
  Attribute* attribute = attribute_of(ref);
  switch (question) {
    case Question::name:
      return tape.add_text(node ? node->name_view() : attribute->name_view());
    case Question::text:
      return tape.add_text(text_of(ref));
    case Question::namespace_uri:
      if (const char* uri = uri_of(ref)) tape.add_text(view_of(uri));
      return;
    case Question::parent:
      if (Node* parent = parent_of(ref)) write_ref(ref_to(parent));
      return;
    case Question::children:
    case Question::child_nodes:
      for (Node* child = node ? node->first() : nullptr; child; child = child->next())
        if (question == Question::child_nodes || child->is_element()) write_ref(ref_to(child));
      return;
    case Question::first_child:
    case Question::previous:
    case Question::next: {
      Node* near = !node ? nullptr : question == Question::first_child ? node->first() : along(node, question);
      while (near && !near->is_visible()) near = along(near, question);
      if (near) write_ref(ref_to(near));
      return;
    }
    case Question::doctypes:
      for (Node* child = node->first(); child; child = child->next())
        if (child->type() == pugi::node_doctype) tape.add_text(child->text());
      return;
    case Question::preserves_space:
      if (node->has(kPreservesSpace)) tape.add_text("");
      return;
    case Question::attribute_nodes:
      for (Attribute* own = node->attributes(); own; own = own->next()) write_ref(ref_to(own, node));
      return;
    case Question::attributes:
      for (Attribute* own = node ? node->attributes() : nullptr; own; own = own->next()) {
        tape.add_text(own->name_view());
        tape.add_text(own->text());
      }
      return;
    case Question::attribute:
      if (Attribute* found = node ? find_attribute(tree, node, name) : nullptr) tape.add_text(found->text());
      return;
  }
}

}  // namespace xmlsift

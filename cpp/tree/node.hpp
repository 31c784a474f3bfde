// These are pugixml's DOM nodes with a few added fields. The builder allocates them in an arena and links them itself.
#pragma once

#include <algorithm>
#include <cstdint>
#include <pugixml.hpp>
#include <string>

#include "base/arena.hpp"
#include "base/contract.hpp"
#include "base/name_table.hpp"
#include "base/simd.hpp"
#include "base/source_style.hpp"

namespace xmlsift {

// A Ref is a node, or an attribute with its element.
using Ref = pugi::xpath_node;

// A layout node is white space that only `toString` writes. XPath does not see it, nor the declaration and DOCTYPE.
constexpr pugi::xml_node_type kLayout = pugi::node_null;

// pugixml keeps the type in the low byte of `header`. The flags take the bits of its page offset, which is unused here.
enum NodeFlag : uintptr_t {
  kInternedName = 1 << 8,  // The name is the plan's own copy, so comparing pointers is enough.
  kSourceBlank = 1 << 9,   // The source of this text was only white space.
  kStartsBlank = 1 << 10,  // The element's content started with white space.
  kPreservesSpace = 1 << 11,
  kDeclaresNamespace = 1 << 12,
  kHoldsText = 1 << 13,    // The element has text, so all white space in it is content.
  kKeepsEntity = 1 << 14,  // The text has an unresolved entity reference.
  // These two say how an element of an open document was closed, if not as <a/>. kClosesSpaced can share its bit, since
  // only attributes use kDeclaresNamespace.
  kHasEndTag = 1 << 15,
  kClosesSpaced = kDeclaresNamespace,
};

// The bits above the flags hold the size of the name, or kLongName if it does not fit.
constexpr int kNameSizeShift = 16;
constexpr size_t kLongName = 0xFFFF;

struct TextStorage;

template <class Struct>
struct Extended : Struct {
  using Struct::Struct;

  bool has(NodeFlag flag) const { return this->header & flag; }
  void set(NodeFlag flag, bool on = true) { this->header = on ? this->header | flag : this->header & ~flag; }
  View name_view() const {
    size_t size = this->header >> kNameSizeShift;
    return size < kLongName ? View(this->name, size) : view_of(this->name);
  }
  View text() const { return {this->value, value_size}; }

  // Returns the text with kKeptAmpersand for the "&" of each unresolved entity. This copy is stored after the NUL of
  // the plain text.
  View marked_text() const { return {this->value + (has(kKeepsEntity) ? value_size + 1 : 0), value_size}; }

  // `set_name` and `set_text` take NUL-terminated text that outlives the node.
  void set_name(View text) {
    this->name = const_cast<char*>(text.data());
    this->header &= (1 << kNameSizeShift) - 1;
    this->header |= std::min(text.size(), kLongName) << kNameSizeShift;
  }
  void set_text(View text) {
    this->value = const_cast<char*>(text.data());
    value_size = text.size();
  }

  uint32_t value_size = 0;
  // This is the position in document order. A node added by an edit has 0 until the order is needed.
  uint32_t order = 0;
  union {
    const char* uri = nullptr;  // An element or attribute has this if the plan resolves namespaces.
    TextStorage* storage;       // A text node of an open document has this if it was joined from several.
  };
};

struct Attribute : Extended<pugi::xml_attribute_struct> {
  Attribute() : Extended(nullptr) { header = 0; }

  Attribute* next() const { return static_cast<Attribute*>(next_attribute); }
};

// If the plan cannot select an element's text nodes, the element holds its leading text in its own `value`.
struct Node : Extended<pugi::xml_node_struct> {
  explicit Node(pugi::xml_node_type type) : Extended(nullptr, type) {
    header = type;
    // pugixml's sibling axes expect this of a node without a parent.
    prev_sibling_c = this;
  }

  pugi::xml_node_type type() const { return static_cast<pugi::xml_node_type>(header & kTypeMask); }
  void set_type(pugi::xml_node_type type) { header = (header & ~kTypeMask) | type; }
  bool is_element() const { return type() == pugi::node_element; }
  bool is_text() const { return type() == pugi::node_pcdata || type() == pugi::node_cdata; }
  bool is_visible() const { return type() != kLayout && type() < pugi::node_declaration; }

  Node* up() const { return static_cast<Node*>(parent); }
  Node* first() const { return static_cast<Node*>(first_child); }
  Node* last() const { return first_child ? static_cast<Node*>(first_child->prev_sibling_c) : nullptr; }
  Node* next() const { return static_cast<Node*>(next_sibling); }
  Node* previous() const { return prev_sibling_c->next_sibling ? static_cast<Node*>(prev_sibling_c) : nullptr; }
  Attribute* attributes() const { return static_cast<Attribute*>(first_attribute); }

  Node* root() {
    Node* node = this;
    while (node->parent) node = node->up();
    return node;
  }

  Attribute* attribute(View wanted) const {
    Attribute* found = attributes();
    while (found && !same(found->name_view(), wanted)) found = found->next();
    return found;
  }

  void append(Node* child) { pugi::impl::append_node(child, this); }
  void append(Attribute* added) { pugi::impl::append_attribute(added, this); }
  void detach() {
    pugi::impl::remove_node(this);
    prev_sibling_c = this;
  }

  View spaced_text() const { return is_text() && first_space ? view_of(first_space) : text(); }

  // Returns the dropped white space before the child `next`, or at the end of this element if `next` is null.
  const char*& space_before(const Node* next) {
    Node* previous = next ? next->previous() : last();
    return previous ? previous->space_after : first_space;
  }

  // These hold the NUL-terminated white space that `whitespace: 'auto'` dropped before the first child and after this
  // node. It still counts in the value of an ancestor that holds text, and in normalize-space().
  // In a text node that was merged across dropped white space, `first_space` is the whole text including that space.
  const char* first_space = nullptr;
  const char* space_after = nullptr;

 private:
  static constexpr uintptr_t kTypeMask = pugi::impl::xml_memory_page_type_mask;
};

// Returns the node after `node` in document order, or null at the end of `top`.
inline Node* next_within(Node* node, const Node* top) {
  if (node->first_child) return node->first();
  for (; node != top; node = node->up())
    if (node->next_sibling) return node->next();
  return nullptr;
}

// Numbers `root` and its descendants in document order, starting after `last`. Returns the last number used.
[[gnu::noinline]] inline uint32_t number_nodes(Node* root, uint32_t last) {
  for (Node* node = root; node; node = next_within(node, root)) {
    node->order = ++last;
    for (Attribute* attribute = node->attributes(); attribute; attribute = attribute->next()) attribute->order = ++last;
  }
  return last;
}

// Calls `enter` and `leave` on `top` and its descendants. It does not recurse, so deep nesting cannot overflow the
// stack.
template <class Enter, class Leave>
void walk(Node* top, Enter enter, Leave leave) {
  for (Node* node = top;; node = node->next()) {
    for (enter(node); node->first_child; enter(node)) node = node->first();
    for (leave(node); node != top && !node->next_sibling; leave(node)) node = node->up();
    if (node == top) return;
  }
}

inline Ref ref_to(Node* node) { return pugi::xml_node(node); }
inline Ref ref_to(Attribute* attribute, Node* owner) { return {pugi::xml_attribute(attribute), pugi::xml_node(owner)}; }
inline Node* node_of(const Ref& ref) { return static_cast<Node*>(ref.node().internal_object()); }
inline Attribute* attribute_of(const Ref& ref) { return static_cast<Attribute*>(ref.attribute().internal_object()); }
inline Node* parent_of(const Ref& ref) { return static_cast<Node*>(ref.parent().internal_object()); }

// Returns the node itself, or the element of an attribute.
inline Node* holder_of(const Ref& ref) { return node_of(ref) ? node_of(ref) : parent_of(ref); }

constexpr char kXmlNamespace[] = "http://www.w3.org/XML/1998/namespace";
constexpr char kXsiNamespace[] = "http://www.w3.org/2001/XMLSchema-instance";

// Returns null for a node with no namespace.
inline const char* uri_of(const Ref& ref) {
  if (Attribute* attribute = attribute_of(ref)) return attribute->uri;
  return node_of(ref) && node_of(ref)->is_element() ? node_of(ref)->uri : nullptr;
}

struct Tree {
  Arena arena;
  Node* root = nullptr;
  std::string undeclared;  // This names an entity that was left unresolved.
  SourceStyle style;
  NameTable<Attribute*> attribute_index;  // See document/attribute_index.hpp.
};

}  // namespace xmlsift

#include "document/attribute_index.hpp"

#include "base/buffer.hpp"
#include "base/text_set.hpp"

namespace xmlsift {
namespace {

// Up to this many attributes, a linear search is cheap and needs no memory.
constexpr size_t kMaxUnindexed = 64;

// A key is the element's address followed by the name. The key with an empty name marks the element as indexed. The
// result is valid until the next call.
View key_of(const Node* element, View name) {
  static Buffer<char> key;
  key.clear();
  key.append(bytes_of(element));
  key.append(name);
  return key.view();
}

bool is_indexed(Tree& tree, const Node* element) {
  return tree.attribute_index.size() > 0 && tree.attribute_index.find(key_of(element, ""));
}

void put(Tree& tree, View key, Attribute* attribute) {
  auto* entry = tree.attribute_index.find(key);
  (entry ? *entry : tree.attribute_index.add(tree.arena.copy(key))).value = attribute;
}

}  // namespace

Attribute* find_attribute(Tree& tree, const Node* element, View name) {
  if (!is_indexed(tree, element)) {
    Attribute* each = element->attributes();
    for (size_t seen = 0; seen < kMaxUnindexed; ++seen, each = each->next())
      if (!each || same(each->name_view(), name)) return each;
    put(tree, key_of(element, ""), nullptr);
    for (each = element->attributes(); each; each = each->next()) put(tree, key_of(element, each->name_view()), each);
  }
  auto* entry = tree.attribute_index.find(key_of(element, name));
  Attribute* found = entry ? entry->value : nullptr;
  // The entry may be stale, since it stays when its attribute is removed or renamed.
  return found && found->prev_attribute_c && found->name_view() == name ? found : nullptr;
}

void index_attribute(Tree& tree, const Node* element, Attribute* attribute) {
  if (is_indexed(tree, element)) put(tree, key_of(element, attribute->name_view()), attribute);
}

}  // namespace xmlsift

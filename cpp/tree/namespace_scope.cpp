#include "tree/namespace_scope.hpp"

#include "scan/names.hpp"

namespace xmlsift {

void NamespaceScope::clear() {
  bindings_.clear();
  default_uri_ = nullptr;
  drop_unbound_prefixes();
}

const char*& NamespaceScope::uri_for(const Attribute* declaration) {
  View name = declaration->name_view();
  if (name.size() <= 6) return default_uri_;
  View prefix = name.substr(6);
  auto* entry = uris_.find(prefix);
  return (entry ? *entry : uris_.add(prefixes_.copy(prefix))).value;
}

const char* NamespaceScope::resolve(View prefix) {
  if (same(prefix, "xml")) return kXmlNamespace;
  auto* entry = uris_.find(prefix);
  return entry ? entry->value : nullptr;
}

void NamespaceScope::enter(Node* element) {
  for (Attribute* attribute = element->attributes(); attribute; attribute = attribute->next())
    if (attribute->has(kDeclaresNamespace))
      bindings_.push({element, attribute, std::exchange(uri_for(attribute), attribute->value)});

  View prefix = prefix_part(element->name_view());
  element->uri = prefix.empty() ? default_uri_ : resolve(prefix);
  for (Attribute* attribute = element->attributes(); attribute; attribute = attribute->next())
    attribute->uri = resolve(prefix_part(attribute->name_view()));
}

void NamespaceScope::leave(const Node* element) {
  while (!bindings_.empty() && bindings_.back().element == element) {
    Binding binding = bindings_.pop();
    uri_for(binding.declaration) = binding.shadowed_uri;
  }
  // Some documents use a new prefix for every record, so the table would otherwise grow without limit.
  if (uris_.size() > 2 * bindings_.size() + 256) drop_unbound_prefixes();
}

void NamespaceScope::drop_unbound_prefixes() {
  uris_.clear();
  prefixes_.clear();
  for (const Binding& binding : bindings_) uri_for(binding.declaration) = binding.declaration->value;
}

}  // namespace xmlsift

#pragma once

#include "base/arena.hpp"
#include "base/buffer.hpp"
#include "base/name_table.hpp"
#include "tree/node.hpp"

namespace xmlsift {

// Tracks the prefixes in scope during a walk of the tree. Every step takes constant time, however many are bound.
class NamespaceScope {
 public:
  void clear();

  // Binds the element's declarations, and sets the `uri` of the element and its attributes.
  void enter(Node* element);
  void leave(const Node* element);

 private:
  struct Binding {
    const Node* element;
    const Attribute* declaration;
    const char* shadowed_uri;
  };

  const char*& uri_for(const Attribute* declaration);
  const char* resolve(View prefix);
  void drop_unbound_prefixes();

  Buffer<Binding> bindings_;
  NameTable<const char*> uris_;
  Arena prefixes_;
  const char* default_uri_ = nullptr;
};

}  // namespace xmlsift

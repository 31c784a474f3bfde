#pragma once

#include <memory>

#include "xpath/compiler.hpp"

namespace xmlsift {

// The open elements of a stream that has headers. What a template sees from one of them, it sees until that ends.
struct OpenAncestors {
  // The depth of the innermost one at or above `node`. 0 if that is the document or the record, or if there is none.
  virtual size_t enclosing_depth(const Node* node) const = 0;

 protected:
  ~OpenAncestors() = default;
};

// A function that takes the place of an expression, and remembers something about the document.
struct Cache : Function {
  virtual ~Cache() = default;

  // Once it stands in the tree, with the expression that it replaces as `inner`.
  virtual void attach(XPathCompiler& /*compiler*/, Ast* /*inner*/) {}

  // Also gives the memory back.
  virtual void forget() = 0;

  // In a stream: forgets all but what it has seen from the open elements above `depth`.
  virtual void forget_from(size_t /*depth*/) { forget(); }

  size_t enclosing_depth(const Node* node) const { return open ? open->enclosing_depth(node) : 0; }

  const OpenAncestors* open = nullptr;
  // It holds nothing that depends on a variable, so it stays true until the document changes.
  bool is_persistent = false;
};

template <class Own>
Own& cache_of(const Call& call) {
  return *static_cast<Own*>(function_of(call.node));
}

// `nodes` as the result of a call. They are in document order if there are fewer than two, or `are_sorted`.
NodeSet result_of(const Buffer<Ref>& nodes, bool are_sorted, const Call& call);

}  // namespace xmlsift

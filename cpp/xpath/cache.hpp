#pragma once

#include <memory>

#include "xpath/compiler.hpp"

namespace xmlsift {

// These are the open elements of a stream that has headers. A value computed from one stays valid until it ends.
struct OpenAncestors {
  // Returns the depth of the innermost open element at or above `node`. It is 0 if that is the document or the record,
  // or if there is none.
  virtual size_t enclosing_depth(const Node* node) const = 0;

 protected:
  ~OpenAncestors() = default;
};

// A cache is a function that replaces an expression, and stores results about the document.
struct Cache : Function {
  virtual ~Cache() = default;

  // Called once the cache is in the syntax tree. `inner` is the expression that it replaces.
  virtual void attach(XPathCompiler& /*compiler*/, Ast* /*inner*/) {}

  // Clears the cache and frees its memory.
  virtual void forget() = 0;

  // Clears the cache in a stream, except for what was computed from the open elements above `depth`.
  virtual void forget_from(size_t /*depth*/) { forget(); }

  size_t enclosing_depth(const Node* node) const { return open ? open->enclosing_depth(node) : 0; }

  const OpenAncestors* open = nullptr;
  // The contents depend on no variable, so they stay valid until the document changes.
  bool is_persistent = false;
  // The contents come from doc() alone, so they outlast a record and, if they are persistent, an input.
  bool holds_only_doc = false;
};

template <class Own>
Own& cache_of(const Call& call) {
  return *static_cast<Own*>(function_of(call.node));
}

// Returns `nodes` as the result of a call. It is marked as sorted if there are fewer than two, or with `are_sorted`.
NodeSet result_of(const Buffer<Ref>& nodes, bool are_sorted, const Call& call);

}  // namespace xmlsift

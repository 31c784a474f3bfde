#pragma once

#include "base/buffer.hpp"
#include "xpath/function.hpp"
#include "xpath/name_test.hpp"

namespace xmlsift {

struct Expression;

// The document or an open element of a stream, above the record.
struct Ancestor {
  Node* node;
  uint64_t visits;  // a bit for each header step that has started from it
  Arena::Mark before;
  size_t headers_start;  // in the markup of the headers that are held
  double held_bytes;     // those of its own ancestors
};

// Stands before a step from an ancestor to a header, and notes where it starts. A header that arrives there later
// is one that a record has missed.
struct HeaderStep : Function {
  static constexpr size_t kMost = 64;

  HeaderStep(const NameTest* test, const Expression* user, size_t index, Buffer<Ancestor>* ancestors)
      : test(test), user(user), bit(uint64_t{1} << index), ancestors(ancestors) {
    nodes = visit;
  }

  const NameTest* test;
  const Expression* user;
  uint64_t bit;
  Buffer<Ancestor>* ancestors;

 private:
  static NodeSet visit(const Call& call, pugi::impl::nodeset_eval_t /*wanted*/) {
    NodeSet sources = nodes_or_context(call.node->_left, call);
    auto& step = *static_cast<HeaderStep*>(function_of(call.node));
    for (const Ref& source : sources)
      for (Ancestor& ancestor : *step.ancestors)
        if (ancestor.node == node_of(source)) ancestor.visits |= step.bit;
    return sources;
  }
};

}  // namespace xmlsift

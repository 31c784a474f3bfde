#pragma once

#include "base/buffer.hpp"
#include "xpath/cache.hpp"
#include "xpath/name_test.hpp"

namespace xmlsift {

struct Expression;

// The document or an open element of a stream, above the record.
struct Ancestor {
  Node* node;
  uint64_t visits;  // a bit for each header step that has started from it
  Arena::Mark before;
  size_t headers_start;    // in the markup of the headers that are held
  double held_bytes;       // those of its own ancestors
  Node* hidden = nullptr;  // its parent's first child, while headers are hidden
};

// The last one is the record, or may be.
struct Ancestors final : Buffer<Ancestor>, OpenAncestors {
  size_t enclosing_depth(const Node* node) const override {
    size_t depth = 0;
    for (const Node* above = node; above && above->parent; above = above->up()) ++depth;
    for (; depth > 0 && (depth >= size() || begin()[depth].node != node); --depth) node = node->up();
    return depth + 1 < size() ? depth : 0;
  }

  // The path of the records would otherwise walk through all headers, for each record.
  void hide_headers() {
    for (Ancestor* each = begin() + 1; each != end(); ++each)
      each->hidden = static_cast<Node*>(std::exchange(each->node->parent->first_child, each->node));
    are_headers_hidden = true;
  }

  void show_headers() {
    for (Ancestor* each = begin() + 1; each != end(); ++each) each->node->parent->first_child = each->hidden;
    are_headers_hidden = false;
  }

  bool are_headers_hidden = false;
};

// Stands around a predicate of the records' path that reads headers.
struct WithHeaders : Function {
  explicit WithHeaders(Ancestors* ancestors) : ancestors(ancestors) { boolean = test; }

  Ancestors* ancestors;

 private:
  static bool test(const Call& call) {
    Ancestors& ancestors = *static_cast<WithHeaders*>(function_of(call.node))->ancestors;
    bool were_hidden = ancestors.are_headers_hidden;
    if (were_hidden) ancestors.show_headers();
    bool passes = call.argument(0)->eval_boolean(call.context, call.stack);
    if (were_hidden) ancestors.hide_headers();
    return passes;
  }
};

// Stands before a step from an ancestor to a header, and notes where it starts. A header that arrives there later
// is one that a record has missed.
struct HeaderStep : Function {
  static constexpr size_t kMaxCount = 64;

  HeaderStep(const NameTest* test, const Expression* user, size_t index, Buffer<Ancestor>* ancestors)
      : test(test), user(user), bit(uint64_t{1} << index), ancestors(ancestors) {
    nodes = visit;
    leads_to_header = true;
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

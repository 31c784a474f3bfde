#pragma once

#include "base/buffer.hpp"
#include "xpath/cache.hpp"
#include "xpath/name_test.hpp"

namespace xmlsift {

struct Expression;

// An ancestor is the document or an open element of a stream, above the record. A header is an earlier child of an
// ancestor that the template reads.
struct Ancestor {
  Node* node;
  uint64_t visits;  // This has a bit for each header step that has started from this node.
  Arena::Mark before;
  size_t headers_start;    // The markup of its headers starts at this offset in `RecordEmitter::headers_`.
  double held_bytes;       // The headers of its own ancestors have this size.
  Node* hidden = nullptr;  // This saves its parent's first child while headers are hidden.
};

// The last entry is the record, or an element that may be one.
struct Ancestors final : Buffer<Ancestor>, OpenAncestors {
  size_t enclosing_depth(const Node* node) const override {
    size_t depth = 0;
    for (const Node* above = node; above && above->parent; above = above->up()) ++depth;
    for (; depth > 0 && (depth >= size() || begin()[depth].node != node); --depth) node = node->up();
    return depth + 1 < size() ? depth : 0;
  }

  // Unlinks the headers, since the record path would otherwise walk through all of them for each record.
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

// Wraps a predicate of the record path that reads headers, and makes them visible while it is evaluated.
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

// Wraps the source of a step from an ancestor to a header, and marks the ancestors that the step starts from. A
// matching header that arrives there later is an error, since an earlier record has missed it.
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

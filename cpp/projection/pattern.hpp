// The parts of a document that a plan can reach, as a tree of name patterns.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "base/view.hpp"

namespace xmlsift {

enum Need : uint32_t {
  kNeedsText = 1,        // the element's own text
  kNeedsLeaves = 2,      // that text as exact nodes, and comments and instructions
  kNeedsAttributes = 4,  // all of them
  kMayBeRecord = 8,
  kIsHeader = 16,  // a stream keeps it for the records that follow
};

struct Pattern {
  Pattern* parent = nullptr;
  bool any_depth = false;
  View name;  // interned, or empty for any
  uint32_t needs = 0;
  std::vector<View> attributes;
  std::vector<std::unique_ptr<Pattern>> children;

  [[gnu::noinline]] Pattern* child(View wanted, bool at_any_depth) {
    // Whatever lies below "any element at any depth" is such an element too.
    if (any_depth && name.empty() && wanted.empty()) return this;
    for (auto& known : children)
      if (known->name.data() == wanted.data() && known->any_depth == at_any_depth) return known.get();
    Pattern* added = children.emplace_back(std::make_unique<Pattern>()).get();
    added->parent = this;
    added->any_depth = at_any_depth;
    added->name = wanted;
    return added;
  }

  Pattern* descendants() { return child({}, true); }

  void need_throughout(uint32_t wanted) {
    needs |= wanted;
    descendants()->needs |= wanted;
  }
};

constexpr uint32_t kNeedsEverything = kNeedsText | kNeedsLeaves | kNeedsAttributes;

}  // namespace xmlsift

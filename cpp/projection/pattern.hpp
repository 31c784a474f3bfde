// A tree of name patterns describes the parts of a document that a plan can reach.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "base/view.hpp"

namespace xmlsift {

enum Need : uint32_t {
  kNeedsText = 1,        // The plan reads the element's own text.
  kNeedsLeaves = 2,      // The plan reads its text nodes, comments and instructions.
  kNeedsAttributes = 4,  // The plan reads all its attributes.
  kMayBeRecord = 8,
  kIsHeader = 16,  // A stream keeps the element for the records that follow.
};

struct Pattern {
  Pattern* parent = nullptr;
  bool any_depth = false;
  View name;  // The name is interned, or empty to match any name.
  uint32_t needs = 0;
  std::vector<View> attributes;
  std::vector<std::unique_ptr<Pattern>> children;

  [[gnu::noinline]] Pattern* child(View wanted, bool at_any_depth) {
    // The pattern //* already matches all of its own descendants.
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

// The automaton matches elements against all patterns at once, with one lookup each. States are made on first use.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/name_table.hpp"
#include "projection/pattern.hpp"

namespace xmlsift {

// This name table has a filter on length and first letter, which rejects most absent names without hashing them.
template <class T>
class FilteredNames {
 public:
  bool empty() const { return table_.size() == 0; }
  bool may_have(View name) const { return filter_[name[0] & 31] >> (name.size() & 31) & 1; }
  [[gnu::always_inline]] auto* find(View name) {
    return !name.empty() && may_have(name) ? table_.find_inline(name) : nullptr;
  }

  void add(View name) {
    if (!table_.find(name)) table_.add(name);
    filter_[name[0] & 31] |= 1U << (name.size() & 31);
  }

 private:
  uint32_t filter_[32] = {};
  NameTable<T> table_;
};

struct State {
  bool keeps = false;
  uint32_t needs = 0;
  State* other = nullptr;  // This is the state of a child whose name is not in `children`.
  FilteredNames<State*> children;
  FilteredNames<bool> attributes;

  std::vector<const Pattern*> matched;
  std::vector<const Pattern*> candidates;  // A child can match these patterns.
};

class Automaton {
 public:
  State* start(const Pattern& root);

  // Returns the state for a child of `from`. `name` must be interned, or empty for a name that no pattern has.
  State* follow(const State& from, View name);

 private:
  using Patterns = std::vector<const Pattern*>;

  State* state_for(Patterns matched, Patterns inherited);

  std::vector<std::unique_ptr<State>> states_;
  State overflow_;
};

}  // namespace xmlsift

// Matches elements against all patterns at once, with one look-up each. States are made on first use.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/name_table.hpp"
#include "projection/pattern.hpp"

namespace xmlsift {

// Names behind a filter on their lengths and first letters, which turns most strangers away without hashing them.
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
  State* other = nullptr;  // for a child whose name is not in `children`
  FilteredNames<State*> children;
  FilteredNames<bool> attributes;

  std::vector<const Pattern*> matched;
  std::vector<const Pattern*> candidates;  // what a child can match
};

class Automaton {
 public:
  State* start(const Pattern& root);

  // The state for a child of `from`, whose `name` is interned, or empty for any other.
  State* follow(const State& from, View name);

 private:
  using Patterns = std::vector<const Pattern*>;

  State* state_for(Patterns matched, Patterns inherited);

  std::vector<std::unique_ptr<State>> states_;
  State overflow_;
};

}  // namespace xmlsift

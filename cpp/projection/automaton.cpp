#include "projection/automaton.hpp"

#include <algorithm>

namespace xmlsift {
namespace {

// Many "//" steps can combine into very many states. Past this limit, a subtree is kept whole.
constexpr size_t kMaxStates = 2048;

// The set is kept sorted, so that equal sets compare equal.
[[gnu::noinline]] void insert(std::vector<const Pattern*>& set, const Pattern* pattern) {
  auto place = std::lower_bound(set.begin(), set.end(), pattern);
  if (place == set.end() || *place != pattern) set.insert(place, pattern);
}

}  // namespace

State* Automaton::start(const Pattern& root) { return states_.empty() ? state_for({&root}, {}) : states_[0].get(); }

[[gnu::noinline]] State* Automaton::follow(const State& from, View name) {
  Patterns matched;
  Patterns inherited;
  for (const Pattern* candidate : from.candidates) {
    if (candidate->name.empty() || candidate->name.data() == name.data()) matched.push_back(candidate);
    if (candidate->any_depth) inherited.push_back(candidate);
  }
  return state_for(std::move(matched), std::move(inherited));
}

State* Automaton::state_for(Patterns matched, Patterns inherited) {
  Patterns candidates = std::move(inherited);
  for (const Pattern* pattern : matched)
    for (const auto& child : pattern->children) insert(candidates, child.get());
  for (auto& known : states_)
    if (known->matched == matched && known->candidates == candidates) return known.get();

  if (states_.size() == kMaxStates) {
    overflow_.keeps = true;
    overflow_.needs = kNeedsEverything | kMayBeRecord | kIsHeader;
    return overflow_.other = &overflow_;
  }
  State* state = states_.emplace_back(std::make_unique<State>()).get();
  state->keeps = !matched.empty();
  // A state that matched nothing passes on all its inherited patterns, so an unknown child has the same state.
  if (matched.empty()) state->other = state;
  for (const Pattern* pattern : matched) {
    state->needs |= pattern->needs;
    for (View attribute : pattern->attributes) state->attributes.add(attribute);
  }
  for (const Pattern* candidate : candidates)
    if (!candidate->name.empty()) state->children.add(candidate->name);
  state->matched = std::move(matched);
  state->candidates = std::move(candidates);
  return state;
}

}  // namespace xmlsift

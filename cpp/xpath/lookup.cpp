#include "xpath/lookup.hpp"

#include <vector>

#include "base/sort.hpp"
#include "base/text_set.hpp"
#include "xpath/dependence.hpp"
#include "xpath/key_index.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

struct Candidate {
  Ref node;
  uint32_t group;  // A later predicate counts positions within one group.
  uint32_t position;
};

// This is the range of `Index::keys` that belongs to one anchor.
struct Range {
  size_t begin = 0, end = 0;
  bool is_built = false;
};

struct Index {
  TextTable<Range> anchors;
  Buffer<Candidate> candidates;
  Buffer<uint64_t> keys;  // Each entry is a hash and the number of its candidate.
  uint32_t group = 0;
  KeyValues values;
  KeySearch search;
};

// A term is a condition that a candidate must meet: `key = search_value`, or just `key` if `search_value` is null.
struct Term {
  Ast* key;
  Ast* search_value;
  bool by_number;
};

struct Lookup;

// The collector replaces the predicate. While an index is built, it records each candidate and returns false.
struct Collector : Function {
  Lookup* lookup = nullptr;
};

struct Lookup : Cache {
  void attach(XPathCompiler& compiler, Ast* inner) override;
  void forget() override {
    indexes.clear();
    found.release();
  }
  void forget_from(size_t depth) override {
    while (indexes.size() > depth) indexes.pop_back();
    if (!indexes.empty()) indexes[0].reset();
  }

  Ast* pivot = nullptr;
  Ast* predicate = nullptr;  // If this is null, every node that an anchor leads to is found.
  Ast* position = nullptr;   // This is the position that a numeric predicate asks for.
  Buffer<Term> terms;
  bool has_key = false;
  Index* collecting = nullptr;
  Collector collector;
  std::vector<std::unique_ptr<Index>> indexes;  // There is one for each `enclosing_depth` of the anchors.
  Buffer<Ref> found;
};

uint32_t hash_of_number(double number) { return hash_of(bytes_of(number + 0.0)); }

void add_key(const Term& term, Ast* side, const Call& call, KeyValues& values) {
  Scratch scratch(call.stack.result);
  auto add = [&](View text) {
    values.add(term.by_number ? hash_of_number(to_number(text)) : text.empty() ? 0 : hash_of(text));
  };
  if (side->rettype() == pugi::xpath_type_number) {
    values.add(hash_of_number(side->eval_number(call.context, call.stack)));
  } else if (is_node_set(side)) {
    for (const Ref& node : side->eval_node_set(call.context, call.stack, nodeset_eval_all)) add(text_of(node));
  } else {
    add(view_of(side->eval_string(call.context, call.stack)));
  }
  values.end_key();
}

void add_position(double position, KeyValues& values) {
  values.add(hash_of_number(position));
  values.end_key();
}

void note_candidate(const Lookup& lookup, const Call& call) {
  Index& index = *lookup.collecting;
  index.group += call.context.position == 1;
  index.values.clear();
  for (const Term& term : lookup.terms) {
    if (term.search_value) {
      add_key(term, term.key, call, index.values);
    } else if (!term.key->eval_boolean(call.context, call.stack)) {
      return;
    }
  }
  if (lookup.position) add_position(static_cast<double>(call.context.position), index.values);
  index_candidate(index.values, index.candidates.size(), index.keys);
  index.candidates.push({call.context.n, index.group, static_cast<uint32_t>(call.context.position)});
}

bool collect(const Call& call) {
  const Lookup& lookup = *cache_of<Collector>(call).lookup;
  if (!lookup.collecting)
    return lookup.position ? call.number(0) == static_cast<double>(call.context.position)
                           : call.argument(0)->eval_boolean(call.context, call.stack);
  // With several terms, indexing reads text that XPath would have skipped, so probes must not report it.
  bool was_probed = std::exchange(evaluation.is_probed, evaluation.is_probed && lookup.terms.size() == 1);
  note_candidate(lookup, call);
  evaluation.is_probed = was_probed;
  return false;
}

Range build(Lookup& lookup, Index& index, const Call& from_anchor) {
  Scratch scratch(from_anchor.stack.result);
  size_t begin = index.keys.size();
  lookup.collecting = &index;
  for (const Ref& node : from_anchor.nodes()) {
    index.keys.push(index.candidates.size());
    index.candidates.push({node, 0, 0});
  }
  lookup.collecting = nullptr;
  sort_numbers(index.keys.begin() + begin, index.keys.end());
  return {begin, index.keys.size(), true};
}

// Hashes can collide, so the predicate is still applied to each hit, as are the predicates after it.
void add_found(Lookup& lookup, Index& index, Range range, const Call& call) {
  index.values.clear();
  for (const Term& term : lookup.terms)
    if (term.search_value) add_key(term, term.search_value, call, index.values);
  double position = lookup.position ? lookup.position->eval_number(call.context, call.stack) : 0;
  if (lookup.position) add_position(position, index.values);
  const Buffer<uint64_t>& hits =
      index.search.find(index.values, index.keys.begin() + range.begin, index.keys.begin() + range.end);
  for (const uint64_t* hit = hits.begin(); hit != hits.end();) {
    Scratch scratch(call.stack.result);
    NodeSet group;
    for (uint32_t number = index.candidates[*hit].group; hit != hits.end() && index.candidates[*hit].group == number;
         ++hit)
      if (!lookup.position || index.candidates[*hit].position == position)
        group.push_back(index.candidates[*hit].node, call.stack.result);
    for (Ast* test = lookup.position ? lookup.predicate->_next : lookup.predicate; test; test = test->_next)
      test->apply_predicate(group, 0, call.stack, false);
    for (const Ref& node : group) lookup.found.push(node);
  }
}

Index& index_for(Lookup& lookup, const Ref& anchor) {
  size_t depth = lookup.enclosing_depth(holder_of(anchor));
  while (lookup.indexes.size() <= depth) lookup.indexes.emplace_back();
  if (!lookup.indexes[depth]) lookup.indexes[depth] = std::make_unique<Index>();
  return *lookup.indexes[depth];
}

NodeSet look_up(const Call& call, nodeset_eval_t wanted) {
  auto& lookup = cache_of<Lookup>(call);
  lookup.found.clear();
  NodeSet anchors = nodes_or_context(lookup.pivot, call);
  for (const Ref& anchor : anchors) {
    Index& index = index_for(lookup, anchor);
    Context context(anchor, 1, 1);
    Call from_anchor{call.node, context, call.stack};
    const void* identity = attribute_of(anchor) ? static_cast<void*>(attribute_of(anchor)) : node_of(anchor);
    Range* range = index.anchors.find(bytes_of(identity));
    if (!range) {
      index.anchors.add(bytes_of(identity));
      if (anchors.size() == 1) return call.node->_left->eval_node_set(context, call.stack, wanted);
      Scratch scratch(call.stack.result);
      for (const Ref& node : from_anchor.nodes()) lookup.found.push(node);
      continue;
    }
    if (!range->is_built) *range = build(lookup, index, from_anchor);
    if (lookup.predicate && range->begin < range->end) add_found(lookup, index, *range, from_anchor);
    size_t end = wanted == nodeset_eval_all ? range->end : std::min(range->end, range->begin + 1);
    for (size_t at = range->begin; !lookup.predicate && at < end; ++at)
      lookup.found.push(index.candidates[index.keys[at]].node);
  }
  return result_of(lookup.found, !lookup.predicate && anchors.size() == 1, call);
}

void Lookup::attach(XPathCompiler& compiler, Ast* inner) {
  if (!predicate) return;
  // A filter node serves as its own predicate, and wrapping has moved it to `inner`.
  if (inner->_type == ast_filter) predicate = inner;
  if (position) predicate->_test = predicate_default;
  collector.lookup = this;
  collector.boolean = collect;
  compiler.wrap(predicate->_right, &collector, pugi::xpath_type_boolean);
  if (position) position = predicate->_right->_left;
}

bool is_search_value(const Ast* side) {
  return levels_up(side) == kAtRoot && !is_closed(side) && side->rettype() != pugi::xpath_type_boolean;
}

// Collects the indexable terms of a condition that does not depend on position. The predicate checks the rest.
void read_condition(Ast* condition, Lookup& lookup) {
  if (condition->_type == ast_op_and) {
    read_condition(condition->_left, lookup);
    return read_condition(condition->_right, lookup);
  }
  if (is_closed(condition) && !may_fail(condition)) return lookup.terms.push({condition, nullptr, false});
  if (condition->_type != ast_op_equal || (lookup.has_key && may_fail(condition))) return;
  for (auto [key, search_value] :
       {std::pair{condition->_left, condition->_right}, {condition->_right, condition->_left}}) {
    if (!is_search_value(search_value) || !is_closed(key) || key->rettype() == pugi::xpath_type_boolean) continue;
    lookup.terms.push(
        {key, search_value,
         key->rettype() == pugi::xpath_type_number || search_value->rettype() == pugi::xpath_type_number});
    lookup.has_key = true;
  }
}

// Consecutive predicates are treated as joined by "and", up to the first that depends on position.
bool read_predicates(Ast* first, bool is_filter, Lookup& lookup) {
  lookup.terms.clear();
  if (first->_right->rettype() == pugi::xpath_type_number && is_search_value(first->_right))
    lookup.position = first->_right;
  for (Ast* each = first; each && each->_test == predicate_posinv; each = is_filter ? nullptr : each->_next)
    read_condition(each->_right, lookup);
  if (lookup.position || lookup.has_key) lookup.predicate = first;
  return lookup.predicate != nullptr;
}

// Returns whether a predicate of `step` before `end` has `property`.
bool has_predicate(const Ast* step, bool (*property)(const Ast*), const Ast* end = nullptr) {
  for (const Ast* predicate = step->_right; predicate != end; predicate = predicate->_next)
    if (property(predicate)) return true;
  return false;
}

// Returns false if the index would depend on a predicate that differs from item to item.
bool read_step(Ast* step, Lookup& lookup) {
  bool follows_item = has_predicate(step, uses_current);
  for (Ast* predicate = step->_right; predicate; predicate = predicate->_next) {
    if (is_closed(predicate)) continue;
    // An index on a variable is useless if it would leave out the predicate that uses current().
    const Ast* reach = predicate;
    while (!uses_current(reach) && reach->_test == predicate_posinv && reach->_next &&
           reach->_next->_test == predicate_posinv)
      reach = reach->_next;
    if (follows_item && !uses_current(reach)) continue;
    if (read_predicates(predicate, false, lookup)) return true;
    if (uses_current(predicate)) return false;
  }
  return !has_predicate(step, uses_variable);
}

bool is_one_node(const Ast* pivot) {
  return !pivot || pivot->_type == ast_step_root || parent_steps(pivot) > 0 ||
         node_source_of(pivot) == NodeSource::item || node_source_of(pivot) == NodeSource::given;
}

bool is_ancestor(const Ast* pivot) {
  if (pivot && function_of(pivot) && function_of(pivot)->leads_to_header) pivot = pivot->_left;
  return pivot && pivot->_type == ast_step &&
         (axis_of(pivot) == axis_ancestor || axis_of(pivot) == axis_ancestor_or_self || axis_of(pivot) == axis_parent);
}

}  // namespace

[[gnu::noinline]] std::unique_ptr<Cache> plan_lookup(XPathCompiler& compiler, Ast* path, bool is_repeated,
                                                     Ast*& pivot) {
  bool is_filter = path->_type == ast_filter;
  if (!is_filter && !goes_down(path)) return nullptr;
  auto lookup = std::make_unique<Lookup>();
  if (!(is_filter ? read_predicates(path, true, *lookup) : read_step(path, *lookup))) return nullptr;

  // Variables do not change between items, so an index for current() may depend on them. It then lasts one evaluation.
  bool follows_item = lookup->predicate && (is_filter ? uses_current(path->_right) : has_predicate(path, uses_current));
  auto is_indexed = [&](const Ast* step) {
    return step && goes_down(step) && !has_predicate(step, uses_current) &&
           (follows_item || !has_predicate(step, uses_variable));
  };
  Ast* lowest = path;
  while (is_indexed(lowest->_left)) lowest = lowest->_left;
  Ast* start = lowest->_left;
  bool is_from_root =
      follows_item && !is_one_node(start) && levels_up(start) == kAtRoot && !uses_current(start) && !may_fail(start);
  bool is_costly =
      lowest != path || is_from_root || (!is_filter && axis_of(path) != axis_attribute && axis_of(path) != axis_self);
  if (!is_costly || (is_filter && !is_from_root && !is_one_node(start)) ||
      (!lookup->predicate && !(is_repeated && is_ancestor(start))))
    return nullptr;

  const Ast* given = doc_call_of(start);
  lookup->holds_only_doc = given != nullptr;
  lookup->pivot = pivot = !is_from_root ? std::exchange(lowest->_left, nullptr)
                          : given       ? compiler.copy(given)
                                        : compiler.make(ast_step_root, pugi::xpath_type_node_set);
  lookup->nodes = look_up;
  lookup->hides_subexpression = true;
  lookup->is_persistent = !(path->_left && uses_variable(path->_left)) &&
                          (is_filter || !has_predicate(path, uses_variable, lookup->predicate)) &&
                          !(given && may_fail(path));
  return lookup;
}

}  // namespace xmlsift

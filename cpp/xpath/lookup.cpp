#include "xpath/lookup.hpp"

#include "base/sort.hpp"
#include "base/text_set.hpp"
#include "xpath/dependence.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;

struct Candidate {
  Ref node;
  uint32_t group;  // those of one group are what a later predicate counts in
};

// The part of `Index::keys` that belongs to an anchor.
struct Range {
  size_t begin = 0, end = 0;
  bool is_built = false;
};

struct Index {
  TextTable<Range> anchors;
  Buffer<Candidate> candidates;
  Buffer<uint64_t> keys;  // a hash, and the number of its candidate
  Buffer<uint64_t> hits;
  Buffer<Ref> found;
  uint32_t group = 0;
};

struct Lookup;

// Takes the place of the predicate. While an index is built it notes each candidate, and lets none pass.
struct Collector : Function {
  Lookup* lookup = nullptr;
};

struct Lookup : Cache {
  void attach(XPathCompiler& compiler, Ast* inner) override;
  void forget() override { index.reset(); }

  Ast* pivot = nullptr;
  Ast* predicate = nullptr;  // with none, all that an anchor leads to is found
  Ast* key = nullptr;        // with none, it is the position
  Ast* probe = nullptr;
  bool by_number = false;
  bool is_collecting = false;
  Collector collector;
  std::unique_ptr<Index> index;
};

uint64_t hash_of_number(double number) { return hash_of(bytes_of(number + 0.0)); }

// Appends the hash of each value of `side`, with `number` in its low half.
void add_hashes(const Lookup& lookup, Ast* side, const Context& context, const Stack& stack, uint32_t number,
                Buffer<uint64_t>& out) {
  Scratch scratch(stack.result);
  auto add = [&](View text) {
    out.push((lookup.by_number ? hash_of_number(to_number(text)) : text.empty() ? 0 : hash_of(text)) << 32 | number);
  };
  if (side->rettype() == pugi::xpath_type_number)
    return out.push(hash_of_number(side->eval_number(context, stack)) << 32 | number);
  if (!is_node_set(side)) return add(view_of(side->eval_string(context, stack)));
  for (const Ref& node : side->eval_node_set(context, stack, nodeset_eval_all)) add(text_of(node));
}

bool collect(const Call& call) {
  Lookup& lookup = *cache_of<Collector>(call).lookup;
  Ast* condition = call.argument(0);
  if (!lookup.is_collecting)
    return lookup.key ? condition->eval_boolean(call.context, call.stack)
                      : call.number(0) == static_cast<double>(call.context.position);
  Index& index = *lookup.index;
  index.group += call.context.position == 1;
  auto number = static_cast<uint32_t>(index.candidates.size());
  index.candidates.push({call.context.n, index.group});
  if (lookup.key) {
    add_hashes(lookup, lookup.key, call.context, call.stack, number, index.keys);
  } else {
    index.keys.push(uint64_t{call.context.position} << 32 | number);
  }
  return false;
}

Range build(Lookup& lookup, const Call& from_anchor) {
  Index& index = *lookup.index;
  Scratch scratch(from_anchor.stack.result);
  size_t begin = index.keys.size();
  lookup.is_collecting = true;
  for (const Ref& node : from_anchor.nodes()) {
    index.keys.push(index.candidates.size());
    index.candidates.push({node, 0});
  }
  lookup.is_collecting = false;
  sort_numbers(index.keys.begin() + begin, index.keys.end());
  return {begin, index.keys.size(), true};
}

// Leaves the numbers of the candidates whose key may equal the probe in `hits`, in order.
void find_hits(const Lookup& lookup, Range range, const Call& call) {
  Index& index = *lookup.index;
  index.hits.clear();
  if (lookup.key) {
    add_hashes(lookup, lookup.probe, call.context, call.stack, 0, index.hits);
  } else if (double position = lookup.probe->eval_number(call.context, call.stack);
             position >= 1 && position < 0x1p32 && position == static_cast<uint32_t>(position)) {
    index.hits.push(static_cast<uint64_t>(position) << 32);
  }
  sort_numbers(index.hits.begin(), index.hits.end());
  size_t probes = std::unique(index.hits.begin(), index.hits.end()) - index.hits.begin();
  index.hits.truncate(probes);
  const uint64_t* begin = index.keys.begin() + range.begin;
  const uint64_t* end = index.keys.begin() + range.end;
  for (size_t at = 0; at < probes; ++at) {
    uint64_t wanted = index.hits[at];
    for (const uint64_t* key = std::lower_bound(begin, end, wanted); key != end && *key >> 32 == wanted >> 32; ++key)
      index.hits.push(static_cast<uint32_t>(*key));
  }
  index.hits.commit(std::copy(index.hits.begin() + probes, index.hits.end(), index.hits.begin()));
  sort_numbers(index.hits.begin(), index.hits.end());
  index.hits.commit(std::unique(index.hits.begin(), index.hits.end()));
}

// An equal hash proves nothing, so the predicate still has the last word, and those after it have theirs.
void add_found(const Lookup& lookup, const Stack& stack) {
  Index& index = *lookup.index;
  for (const uint64_t* hit = index.hits.begin(); hit != index.hits.end();) {
    Scratch scratch(stack.result);
    NodeSet group;
    for (uint32_t number = index.candidates[*hit].group;
         hit != index.hits.end() && index.candidates[*hit].group == number; ++hit)
      group.push_back(index.candidates[*hit].node, stack.result);
    for (Ast* test = lookup.key ? lookup.predicate : lookup.predicate->_next; test; test = test->_next)
      test->apply_predicate(group, 0, stack, false);
    for (const Ref& node : group) index.found.push(node);
  }
}

NodeSet look_up(const Call& call, nodeset_eval_t wanted) {
  auto& lookup = cache_of<Lookup>(call);
  if (!lookup.index) lookup.index = std::make_unique<Index>();
  Index& index = *lookup.index;
  index.found.clear();
  NodeSet anchors = nodes_or_context(lookup.pivot, call);
  for (const Ref& anchor : anchors) {
    Context context(anchor, 1, 1);
    Call from_anchor{call.node, context, call.stack};
    const void* identity = attribute_of(anchor) ? static_cast<void*>(attribute_of(anchor)) : node_of(anchor);
    Range* range = index.anchors.find(bytes_of(identity));
    if (!range) {
      index.anchors.add(bytes_of(identity));
      if (anchors.size() == 1) return call.node->_left->eval_node_set(context, call.stack, wanted);
      Scratch scratch(call.stack.result);
      for (const Ref& node : from_anchor.nodes()) index.found.push(node);
      continue;
    }
    if (!range->is_built) *range = build(lookup, from_anchor);
    if (lookup.predicate) {
      find_hits(lookup, *range, from_anchor);
      add_found(lookup, call.stack);
    }
    size_t end = wanted == nodeset_eval_all ? range->end : std::min(range->end, range->begin + 1);
    for (size_t at = range->begin; !lookup.predicate && at < end; ++at)
      index.found.push(index.candidates[index.keys[at]].node);
  }
  return result_of(index.found, !lookup.predicate && anchors.size() == 1, call);
}

void Lookup::attach(XPathCompiler& compiler, Ast* inner) {
  if (!predicate) return;
  // A filter is its own predicate, and wrapping has moved it.
  if (inner->_type == ast_filter) predicate = inner;
  if (!key) predicate->_test = predicate_default;
  collector.lookup = this;
  collector.boolean = collect;
  bool is_whole = probe == predicate->_right;
  compiler.wrap(predicate->_right, &collector, pugi::xpath_type_boolean);
  if (is_whole) probe = predicate->_right->_left;
}

bool is_probe(const Ast* side) {
  return levels_up(side) == kAtRoot && !is_closed(side) && side->rettype() != pugi::xpath_type_boolean;
}

// Finds the key and the probe in a condition, which does not depend on position.
bool read_condition(Ast* condition, Lookup& lookup) {
  if (condition->_type == ast_op_and)
    return read_condition(condition->_left, lookup) || read_condition(condition->_right, lookup);
  if (condition->_type != ast_op_equal) return false;
  for (auto [key, probe] : {std::pair{condition->_left, condition->_right}, {condition->_right, condition->_left}}) {
    if (!is_probe(probe) || !is_closed(key) || key->rettype() == pugi::xpath_type_boolean) continue;
    lookup.key = key;
    lookup.probe = probe;
    lookup.by_number = key->rettype() == pugi::xpath_type_number || probe->rettype() == pugi::xpath_type_number;
    return true;
  }
  return false;
}

bool read_predicate(Ast* predicate, Lookup& lookup) {
  Ast* condition = predicate->_right;
  bool is_position = condition->rettype() == pugi::xpath_type_number && is_probe(condition);
  if (!is_position && (predicate->_test != predicate_posinv || !read_condition(condition, lookup))) return false;
  if (is_position) lookup.probe = condition;
  lookup.predicate = predicate;
  return true;
}

bool goes_down(const Ast* step) {
  Axis axis = axis_of(step);
  return step->_type == ast_step && (axis == axis_child || axis == axis_descendant || axis == axis_descendant_or_self ||
                                     axis == axis_attribute || axis == axis_self);
}

bool has_closed_predicates(const Ast* step) {
  for (const Ast* predicate = step->_right; predicate; predicate = predicate->_next)
    if (!is_closed(predicate)) return false;
  return true;
}

bool is_one_node(const Ast* pivot) {
  return !pivot || pivot->_type == ast_step_root || parent_steps(pivot) > 0 || yield_of(pivot) == Yield::item;
}

}  // namespace

std::unique_ptr<Cache> plan_lookup(Ast* path, bool is_repeated, Ast*& pivot) {
  bool is_filter = path->_type == ast_filter;
  if (!is_filter && !goes_down(path)) return nullptr;
  auto lookup = std::make_unique<Lookup>();
  if (is_filter && !read_predicate(path, *lookup)) return nullptr;
  for (Ast* predicate = is_filter ? nullptr : path->_right; predicate && !read_predicate(predicate, *lookup);
       predicate = predicate->_next)
    if (!is_closed(predicate)) return nullptr;

  Ast* lowest = path;
  bool is_costly = !is_filter && axis_of(path) != axis_attribute && axis_of(path) != axis_self;
  for (; lowest->_left && goes_down(lowest->_left) && has_closed_predicates(lowest->_left); is_costly = true)
    lowest = lowest->_left;
  Ast* start = lowest->_left;
  bool is_from_ancestor =
      start && start->_type == ast_step &&
      (axis_of(start) == axis_ancestor || axis_of(start) == axis_ancestor_or_self || axis_of(start) == axis_parent);
  if (!is_costly || (is_filter && !is_one_node(start)) || (!lookup->predicate && !(is_repeated && is_from_ancestor)))
    return nullptr;

  lookup->pivot = pivot = std::exchange(lowest->_left, nullptr);
  lookup->nodes = look_up;
  lookup->lasts = lookup->hides_parts = true;
  return lookup;
}

}  // namespace xmlsift

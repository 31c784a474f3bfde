// Evaluates expressions that have probes. src/explore/ chooses the probes and interprets their hits.
#include "base/error.hpp"
#include "base/host.hpp"
#include "base/text.hpp"
#include "base/text_set.hpp"
#include "output/tape.hpp"
#include "scan/references.hpp"
#include "template/evaluator.hpp"
#include "xpath/declared_types.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

[[gnu::noinline]] void record_hit(Probe& probe, View example) {
  probe.is_enabled = false;
  std::string kept = excerpt(example);
  for (View field : {to_text(static_cast<double>(probe.number)), View(kept)}) {
    tape.probe_hits.append(field);
    tape.probe_hits.push(0);
  }
}

bool loses_digits(View text) {
  View digits = text.substr(text.starts_with('-') || text.starts_with('+'));
  constexpr size_t kMaxExactDigits = 15;
  return has_leading_zero(text) || (digits.size() > kMaxExactDigits && host::loses_digits(digits));
}

// Returns the text that an element starts with, since its children may not be built.
View leading_text(const Ref& ref) {
  Node* node = node_of(ref);
  if (!node) return text_of(ref);
  return node->text().empty() && node->first() && node->first()->is_text() ? node->first()->text() : node->text();
}

template <class Holder>
View kept_entity_in(const Holder* holder) {
  if (!holder->has(kKeepsEntity)) return {};
  View rest = holder->marked_text();
  rest.remove_prefix(find_text(rest, {&kKeptAmpersand, 1}) + 1);
  return rest.substr(0, find_text(rest, ";"));
}

View kept_entity_below(const Ref& ref) {
  if (attribute_of(ref)) return kept_entity_in(attribute_of(ref));
  for (Node* node = node_of(ref); node; node = next_within(node, node_of(ref)))
    if (View name = kept_entity_in(node); !name.empty()) return name;
  return {};
}

// `count` must be at least 1.
void test_nodes(Probe& probe, const Ref* nodes, size_t count) {
  if (probe.kind == ProbeKind::match) record_hit(probe, "");
  if (probe.kind == ProbeKind::several && count > 1) record_hit(probe, to_text(static_cast<double>(count)));
  if (probe.kind == ProbeKind::lost_digits)
    if (View text = trim(text_of(nodes[0])); loses_digits(text)) record_hit(probe, text);
  if (probe.kind == ProbeKind::leading_zero)
    if (View text = trim(text_of(nodes[0])); has_leading_zero(text)) record_hit(probe, text);
  if (probe.kind == ProbeKind::false_text)
    if (View text = trim(leading_text(nodes[0])); read_boolean(text) == false) record_hit(probe, text);
  for (size_t at = 0; probe.kind == ProbeKind::kept_entity && probe.is_enabled && at < count; ++at)
    if (View name = kept_entity_below(nodes[at]); !name.empty()) record_hit(probe, name);
  for (size_t at = 0; probe.kind == ProbeKind::joined_text && probe.is_enabled && at < count; ++at)
    if (Node* node = node_of(nodes[at]); node && (node->first_child || node->first_space))
      if (std::string words = joined_words(node); !words.empty()) record_hit(probe, words);
  for (size_t at = 1; probe.kind == ProbeKind::joined_nodes && probe.is_enabled && at < count; ++at)
    if (std::string words = joined_words(node_of(nodes[at - 1]), node_of(nodes[at])); !words.empty())
      record_hit(probe, words);
}

void begin_probing() {
  evaluation.is_probed = true;
  conversion_failures.clear();
}

}  // namespace

bool Evaluator::write_probed(const Op& op, const Context& context) {
  begin_probing();
  return write_value(op, context, op.expression.unprobed_form) && run_probes(op.expression, context);
}

bool Evaluator::select_probed(const Expression& path, const Context& context, bool only_first) {
  begin_probing();
  return select_as(path, context, only_first, path.unprobed_form) && run_probes(path, context);
}

[[gnu::always_inline]] inline bool Evaluator::run_probes(const Expression& expression, const Context& context) {
  evaluation.is_probed = false;
  size_t start = found.size();
  // Several probes often look at the same nodes, which are then selected only once.
  View selected;
  for (Probe* probe : expression.probes) {
    ProbeKind kind = probe->kind;
    if (!probe->is_enabled || (kind == ProbeKind::kept_entity && !has_kept_entities)) continue;
    if (!has_dropped_spaces && (kind == ProbeKind::joined_text || kind == ProbeKind::joined_nodes)) continue;
    if (kind == ProbeKind::bad_number && !conversion_failures.number.empty())
      record_hit(*probe, conversion_failures.number.view());
    if (kind == ProbeKind::bad_date && !conversion_failures.date.empty())
      record_hit(*probe, conversion_failures.date.view());
    if (kind == ProbeKind::bad_boolean && !conversion_failures.boolean.empty())
      record_hit(*probe, conversion_failures.boolean.view());
    if (!probe->nodes.ast) continue;
    if (!same(selected, probe->nodes.source)) {
      bool only_first = kind == ProbeKind::match || kind == ProbeKind::lost_digits || kind == ProbeKind::leading_zero ||
                        kind == ProbeKind::false_text;
      found.truncate(start);
      if (!select(probe->nodes, context, only_first)) return false;
      selected = only_first ? View() : probe->nodes.source;
    }
    if (found.size() > start) test_nodes(*probe, &found[start], found.size() - start);
  }
  found.truncate(start);
  return true;
}

bool Evaluator::probe_keys(const Op& keyed, size_t start) {
  const std::vector<Probe*>& probes = keyed.expression.probes;
  auto probe = std::find_if(probes.begin(), probes.end(), [](const Probe* each) {
    return each->is_enabled && each->kind == ProbeKind::repeated_key;
  });
  size_t count = found.size() - start;
  if (probe == probes.end() || count < 2) return true;

  const Expression& key_expression = keyed.children[0].expression;
  auto item_at = [&](size_t index) { return Context(found[start + index], index + 1, count); };
  TextTable<size_t> first_with_key;
  for (size_t index = 0; index < count && (*probe)->is_enabled; ++index) {
    Scratch scratch(memory_.stack.result);
    evaluation.current = found[start + index];
    std::string key(view_of(key_expression.ast->eval_string(item_at(index), memory_.stack)));
    if (has_error()) return add_expression_to_error(key_expression);
    const size_t* first = first_with_key.find(key);
    if (!first) {
      first_with_key.add(key, index);
      continue;
    }
    std::string values[2];
    for (size_t side : {0, 1}) {
      Tape::Mark before = tape.mark();
      if (!run(keyed.children[1], item_at(side == 0 ? *first : index))) return false;
      values[side] = tape.take_since(before);
    }
    if (values[0] != values[1]) record_hit(**probe, key);
  }
  return true;
}

}  // namespace xmlsift

// The evaluation of expressions that have watches. src/explore/ decides what they are, and what they mean.
#include "base/fault.hpp"
#include "base/host.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"
#include "scan/references.hpp"
#include "template/evaluator.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

[[gnu::noinline]] void report(Watch& watch, View example) {
  watch.is_on = false;
  std::string kept = excerpt(example);
  for (View field : {to_text(static_cast<double>(watch.number)), View(kept)}) {
    tape.sightings.append(field);
    tape.sightings.push(0);
  }
}

bool loses_digits(View text) {
  View digits = text.substr(text.starts_with('-') || text.starts_with('+'));
  if (digits.size() > 1 && digits[0] == '0' && is_digit(digits[1])) return true;
  constexpr size_t kAlwaysHeld = 15;
  return digits.size() > kAlwaysHeld && host::loses_digits(digits);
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

void begin_watching() {
  evaluation.is_watched = true;
  misreadings.number.clear();
  misreadings.date.clear();
}

}  // namespace

bool Evaluator::write_watched(const Op& op, const Context& context) {
  begin_watching();
  return write_value(op, context, op.expression.unwatched_form) && run_watches(op.expression, context);
}

bool Evaluator::select_watched(const Expression& path, const Context& context, bool only_first) {
  begin_watching();
  return select_as(path, context, only_first, path.unwatched_form) && run_watches(path, context);
}

[[gnu::always_inline]] inline bool Evaluator::run_watches(const Expression& expression, const Context& context) {
  evaluation.is_watched = false;
  for (Watch* watch : expression.watches) {
    if (!watch->is_on || (watch->kind == WatchKind::kept_entity && !has_kept_entities)) continue;
    if (!has_dropped_spaces && (watch->kind == WatchKind::joined_text || watch->kind == WatchKind::joined_nodes))
      continue;
    if (watch->nodes.ast) {
      if (!look(*watch, context)) return false;
    } else if (auto& text = watch->kind == WatchKind::bad_date ? misreadings.date : misreadings.number; !text.empty()) {
      report(*watch, text.view());
    }
  }
  return true;
}

[[gnu::noinline]] bool Evaluator::look(Watch& watch, const Context& context) {
  size_t start = found.size();
  if (!select(watch.nodes, context, watch.kind == WatchKind::match || watch.kind == WatchKind::lost_digits))
    return false;
  size_t count = found.size() - start;
  if (watch.kind == WatchKind::match && count > 0) report(watch, "");
  if (watch.kind == WatchKind::several && count > 1) report(watch, to_text(static_cast<double>(count)));
  if (watch.kind == WatchKind::lost_digits && count > 0)
    if (View text = trim(text_of(found[start])); loses_digits(text)) report(watch, text);
  for (size_t index = 0; watch.kind == WatchKind::kept_entity && watch.is_on && index < count; ++index)
    if (View name = kept_entity_below(found[start + index]); !name.empty()) report(watch, name);
  for (size_t index = 0; watch.kind == WatchKind::joined_text && watch.is_on && index < count; ++index)
    if (Node* node = node_of(found[start + index]))
      if (std::string words = joined_words(node); !words.empty()) report(watch, words);
  for (size_t at = start + 1; watch.kind == WatchKind::joined_nodes && watch.is_on && at < found.size(); ++at)
    if (std::string words = joined_words(node_of(found[at - 1]), node_of(found[at])); !words.empty())
      report(watch, words);
  found.truncate(start);
  return true;
}

}  // namespace xmlsift

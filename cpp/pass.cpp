#include "pass.hpp"

#include "json/json.hpp"
#include "output/tape.hpp"
#include "read/embedded.hpp"
#include "xpath/given_documents.hpp"

namespace xmlsift {

void Pass::begin(const ReadOptions& options) {
  plan_ = options.plan;
  evaluation = {plan_->reference_mode, options.whitespace == Whitespace::preserve, plan_->prints_spaces};
  whitespace_ = options.whitespace;
  has_kept_entities = plan_->xpath.calls_doc && given_documents.keep_entities;
  has_dropped_spaces = plan_->xpath.calls_doc && given_documents.drop_spaces;
  includes_dropped_spaces = false;
  if (plan_->xpath.makes_nodes) begin_embedded(options, nullptr);
  tree_.arena.clear();
  Tree& tree = options.document ? *options.document : tree_;
  built_ = reader.begin(tree, options);
  if (!options.fragment_of) tree.root = built_;
}

bool Pass::finish() {
  bool drops_prefixes = plan_->xpath.ignores_namespaces;
  reader.report_end();
  if (plan_->purpose == Purpose::survey) reader.survey().write();
  if (plan_->purpose == Purpose::transform) return evaluator.transform(*plan_, ref_to(built_));
  if (plan_->purpose == Purpose::json && !reader.writes_json())
    write_json(built_, plan_->arrays, drops_prefixes, keeps_text(plan_->always_trims, whitespace_));
  if (plan_->purpose == Purpose::ordered_json) write_ordered_json(built_, drops_prefixes);
  if (plan_->purpose == Purpose::format) {
    reader.formatter().finish(reader.style(), tape.ascii);
    tape.end_only_text();
  }
  return true;
}

}  // namespace xmlsift

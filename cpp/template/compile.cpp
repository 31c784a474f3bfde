#include "template/compile.hpp"

#include "template/analysis.hpp"
#include "template/fast_paths.hpp"
#include "template/program_reader.hpp"
#include "template/streamable.hpp"
#include "xpath/dependence.hpp"

namespace xmlsift {
namespace {

using Kind = Op::Kind;

void project_probes(const Expression& expression, const Places& context, Analysis& analysis) {
  for (const Probe* probe : expression.probes) {
    if (!probe->nodes.ast) continue;
    // The other probes need no text of their own, since their expression already keeps any text that they read.
    for (Place place : analysis.item_nodes(probe->nodes.ast, context))
      if (probe->kind == ProbeKind::false_text && place.kind == Place::Kind::element)
        place.pattern->needs |= kNeedsText;
  }
}

// Adds what `op` needs to the patterns, and returns where its items can be.
Places project(const Op& op, const Places& context, Analysis& analysis) {
  project_probes(op.expression, context, analysis);
  if (op.kind == Kind::value || op.kind == Kind::key) {
    analysis.value(op.expression.ast, context);
    return {};
  }
  Places items = op.kind == Kind::object ? context : analysis.item_nodes(op.expression.ast, context);
  if (op.kind == Kind::tree) items = analysis.closure(op.child_path.ast, items);
  project_probes(op.child_path, items, analysis);
  if (op.kind == Kind::first)
    for (Place item : items) item.pattern->needs |= kNeedsAttributes;  // xsi:nil has to be read.
  for (const Op& child : op.children) project(child, items, analysis);
  return items;
}

}  // namespace

std::unique_ptr<Plan> compile_plan(View program) {
  auto plan = std::make_unique<Plan>();
  plan->program.append(program);
  plan->program.push(0);
  if (!read_program(*plan)) return nullptr;
  if (!plan->has_template()) {
    plan->pattern.need_throughout(
        plan->purpose == Purpose::json && !plan->reference_mode ? kNeedsText | kNeedsAttributes : kNeedsEverything);
    return plan;
  }

  plan->selects_made_nodes = plan->purpose == Purpose::select && gives_made_nodes(plan->root.expression.ast);
  std::vector<Ast*> header_steps;
  if (plan->purpose == Purpose::records && !check_streamable(*plan, header_steps)) return nullptr;
  Analysis analysis(plan->pattern, plan->xpath.by_local_name, header_steps);
  Places items = project(plan->root, {{&plan->pattern}}, analysis);
  if (plan->extracts) plan->pattern.descendants()->needs |= kNeedsAttributes;
  if (plan->purpose == Purpose::records) {
    adapt_to_streaming(*plan, header_steps);
    for (Place item : items) item.pattern->needs |= kMayBeRecord;
  }
  if (plan->reference_mode) {
    plan->pattern.need_throughout(kNeedsEverything);
  } else {
    add_fast_paths(*plan);
  }
  return plan;
}

}  // namespace xmlsift

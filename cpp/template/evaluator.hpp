// Runs a plan's template on a tree, and writes the values to the tape in the template's order.
// src/template/build.ts reads them back.
#pragma once

#include "template/plan.hpp"

namespace xmlsift {

class Evaluator {
 public:
  // These functions return false at an error.
  bool transform(Plan& plan, const Ref& context);
  // Selects the nodes of the plan's path into `found`.
  bool find(Plan& plan, const Ref& context, bool only_first);
  bool run(const Op& op, const Context& context);

  // Appends the nodes of `path` to `found`, in document order. With `only_first`, it appends at most one.
  bool select(const Expression& path, const Context& context, bool only_first = false) {
    return select_as(path, context, only_first, path.form);
  }

  // The selected nodes form a stack, since lists nest.
  Buffer<Ref> found;

 private:
  bool write_value(const Op& op, const Context& context, Expression::Form form);
  bool select_as(const Expression& path, const Context& context, bool only_first, Expression::Form form);
  // The probe functions are defined in probe.cpp.
  bool write_probed(const Op& op, const Context& context);
  bool select_probed(const Expression& path, const Context& context, bool only_first);
  bool run_probes(const Expression& expression, const Context& context);
  // Looks for a key with two values among the items of `keyed`, which are in `found` from `start` on.
  bool probe_keys(const Op& keyed, size_t start);
  bool write_general(const Op& op, const Context& context);
  bool write_items(const Op& op, const Context& context);
  bool write_tree(const Op& op, const Context& context);

  pugi::impl::xpath_stack_data memory_;
};

}  // namespace xmlsift

#pragma once

#include "base/buffer.hpp"
#include "xpath/function.hpp"

namespace xmlsift {

// Wraps a predicate of the record path that depends on position. A stream has discarded an element's earlier siblings,
// so this counts them as they pass.
class RecordPosition : public Function {
 public:
  RecordPosition() { boolean = test; }

  void reset() {
    levels_.clear();
    enter(nullptr);
  }

  // Call `enter` and `leave` for each element from the root down to the open record.
  void enter(const Node* element) { levels_.push({element, 0, 0}); }
  void leave() { levels_.pop(); }

 private:
  struct Level {
    const Node* element;
    size_t position;  // This is 0 until the element reaches this predicate.
    size_t children_seen;
  };

  // Inside a record, all siblings are present, so the position that XPath gives is right.
  size_t position_of(const Context& context) {
    const Node* element = node_of(context.n);
    if (element->order > levels_.back().element->order) return context.position;
    Level* level = &levels_.back();
    while (level->element != element) --level;
    if (level->position == 0) level->position = ++level[-1].children_seen;
    return level->position;
  }

  static bool test(const Call& call) {
    size_t position = static_cast<RecordPosition*>(function_of(call.node))->position_of(call.context);
    Context context(call.context.n, position, position);
    Ast* predicate = call.argument(0);
    if (predicate->rettype() != pugi::xpath_type_number) return predicate->eval_boolean(context, call.stack);
    return predicate->eval_number(context, call.stack) == static_cast<double>(position);
  }

  Buffer<Level> levels_;
};

}  // namespace xmlsift

#include "read/record_cutter.hpp"

#include "base/fault.hpp"
#include "base/host.hpp"
#include "output/tape.hpp"

namespace xmlsift {

void RecordCutter::begin(Plan& plan, Tree& tree, double max_bytes) {
  plan_ = &plan;
  tree_ = &tree;
  max_bytes_ = max_bytes;
  marks_.clear();
  record = nullptr;
  position_ = 0;
  has_had_root = false;
  for (auto& position : plan.positions) position->reset();
}

bool RecordCutter::find_records() {
  evaluator_.found.clear();
  return evaluator_.select(plan_->root.expression, {ref_to(tree_->root), 1, 1});
}

bool RecordCutter::opened(Node* element, Arena::Mark before, bool may_be_record, const char* tag) {
  if (marks_.empty() && std::exchange(has_had_root, true) && plan_->assumes_one_root)
    return bad_template(
        {"the stream has a second root element, so a path from \"/\" looks outside the record: use ancestor:: "
         "instead"});
  marks_.push(before);
  for (auto& position : plan_->positions) position->enter(element);
  if (!may_be_record) return true;
  if (plan_->decides_at_start_tag) {
    if (!find_records()) return false;
    if (evaluator_.found.empty()) return true;
  }
  record = element;
  record_offset_ = window_.offset_of(tag);
  return true;
}

bool RecordCutter::is_too_large(const char* at) const {
  // An offset is NaN inside an entity, which has a limit of its own.
  return record && window_.offset_of(at) - record_offset_ > max_bytes_;
}

bool RecordCutter::check_size(const char* at) const {
  if (!is_too_large(at)) return true;
  return fail(FaultKind::limit, at,
              {"a record is larger than limits.maxBytes (", host::format_number(max_bytes_), ")"});
}

bool RecordCutter::closed(Node* element, const char* tag_end) {
  if (record) {
    if (!check_size(tag_end) || !find_records()) return false;
    for (size_t index = 0, count = evaluator_.found.size(); index < count; ++index, ++tape.records) {
      ++position_;
      if (!evaluator_.run(plan_->root.children[0], {evaluator_.found[index], position_, position_})) return false;
    }
    record = nullptr;
  }
  for (auto& position : plan_->positions) position->leave();
  element->detach();
  tree_->arena.rewind(marks_.pop());
  return true;
}

}  // namespace xmlsift

// Streams: the tree holds only the open record and its ancestors. When a record ends, the plan's list is
// evaluated on that small tree, just as on a whole document, and the record is dropped.
#pragma once

#include "read/window.hpp"
#include "template/evaluator.hpp"
#include "tree/builder.hpp"

namespace xmlsift {

class RecordCutter final : public RecordWatcher {
 public:
  RecordCutter(Evaluator& evaluator, const Window& window) : evaluator_(evaluator), window_(window) {}

  void begin(Plan& plan, Tree& tree, double max_bytes);

  bool opened(Node* element, Arena::Mark before, bool may_be_record, const char* tag) override;
  bool closed(Node* element, const char* tag_end) override;

  // Whether the open record, if it went on to `at`, would pass the limit. `check_size` records that as a fault.
  bool is_too_large(const char* at) const;
  bool check_size(const char* at) const;

  bool has_had_root = false;  // one that was built

 private:
  bool find_records();

  Evaluator& evaluator_;
  const Window& window_;
  Plan* plan_ = nullptr;
  Tree* tree_ = nullptr;
  double max_bytes_ = 0;
  Buffer<Arena::Mark> marks_;  // of the ancestors and the record
  double record_offset_ = 0;
  size_t position_ = 0;
};

}  // namespace xmlsift

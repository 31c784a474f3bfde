// Evaluates the records of a stream. The tree holds only the open record, its ancestors, and their headers, which are
// the earlier children that the template reads. When a record ends, the plan's list is evaluated on that small tree,
// just as on a whole document, and the record is dropped.
#pragma once

#include "read/extractor.hpp"
#include "read/window.hpp"
#include "survey/survey.hpp"
#include "template/evaluator.hpp"
#include "tree/builder.hpp"

namespace xmlsift {

class RecordEmitter final : public RecordListener {
 public:
  RecordEmitter(Evaluator& evaluator, const Window& window, Survey& survey)
      : evaluator_(evaluator), window_(window), survey_(survey) {}

  void begin(Plan& plan, Tree& tree, Node* document, double max_bytes);

  bool opened(Node* element, Arena::Mark before, uint32_t needs, const char* tag) override;
  bool closed(Node* element, const char* tag_end) override;

  // Returns whether the open record would exceed the limit if it extended to `at`. `check_size` records that as an
  // error.
  bool is_too_large(const char* at) const;
  bool check_size(const char* at) const;

  // Called before the window discards the input before `at`, so that the markup of an open header can be saved.
  void before_discard(const char* at);

  // These functions describe a boundary: the markup of each ancestor's headers, and which header steps have visited it.
  // Headers that are too large, come from an entity or lie outside the root cannot be written.
  bool can_write_headers() const;
  View headers_at(size_t depth) const;
  std::string visits() const;
  uint64_t& visits_at(size_t depth) const { return plan_->ancestors[depth].visits; }

  bool has_had_root = false;  // A root element has been built.

 private:
  bool find_records();
  bool open_header(Node* element, uint32_t needs, const char* tag);
  bool close_header(const char* tag_end);

  Evaluator& evaluator_;
  const Window& window_;
  Survey& survey_;
  Extractor extractor_;
  Plan* plan_ = nullptr;
  Tree* tree_ = nullptr;
  double max_bytes_ = 0;
  Buffer<char> headers_;               // This is the markup of the headers that are held.
  const char* header_from_ = nullptr;  // From here on, the open header is not yet in `headers_`.
  bool has_header_from_entity_ = false;
  double held_bytes_ = 0;
  double record_offset_ = 0;
  size_t position_ = 0;
};

}  // namespace xmlsift

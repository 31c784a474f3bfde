// Streams: the tree holds only the open record, its ancestors and their headers. When a record ends, the plan's list is
// evaluated on that small tree, just as on a whole document, and the record is dropped.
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

  // Whether the open record, if it went on to `at`, would pass the limit. `check_size` records that as an error.
  bool is_too_large(const char* at) const;
  bool check_size(const char* at) const;

  // The window is about to let go of what lies before `at`.
  void before_discard(const char* at);

  // For a boundary: the markup of the headers of the ancestor at `depth`, and which steps have visited each
  // ancestor. Not all headers can be written out.
  bool can_write_headers() const;
  View headers_at(size_t depth) const;
  std::string visits() const;
  uint64_t& visits_at(size_t depth) const { return plan_->ancestors[depth].visits; }

  bool has_had_root = false;  // one that was built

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
  Buffer<char> headers_;               // their markup
  const char* header_from_ = nullptr;  // the open header, as far as it is not in there yet
  bool has_header_from_entity_ = false;
  double held_bytes_ = 0;
  double record_offset_ = 0;
  size_t position_ = 0;
};

}  // namespace xmlsift

#include "read/extractor.hpp"

#include "base/error.hpp"
#include "output/printer.hpp"
#include "output/tape.hpp"

namespace xmlsift {
namespace {

void write_event(ExtractEvent event) { tape.add_word(static_cast<uint32_t>(event)); }

}  // namespace

bool Extractor::add_record(Node* record, const char* at) {
  ancestors_.clear();
  for (Node* node = record->up(); node->is_element(); node = node->up()) {
    // A nested record has already been written as part of the record that contains it.
    if (node == latest_) return true;
    ancestors_.push(node);
  }
  std::reverse(ancestors_.begin(), ancestors_.end());
  size_t shared = 0;
  while (shared < std::min(written_ancestors_.size(), ancestors_.size()) &&
         written_ancestors_[shared] == ancestors_[shared])
    ++shared;
  if (shared < written_ancestors_.size()) close(shared + 1);

  bool has_entity = false;
  while (written_ancestors_.size() < ancestors_.size()) {
    written_ancestors_.push(ancestors_[written_ancestors_.size()]);
    write_event(ExtractEvent::open);
    tape.add_word(written_ancestors_.size());
    tape.add_text(print(ref_to(written_ancestors_.back()), Extent::start_tag, {}));
    has_entity |= printed_entity();
  }
  View markup = print(ref_to(record), Extent::spaced, {});
  if (has_entity || printed_entity())
    return fail(ErrorKind::malformed, at, {"an entity is not declared, in or above the record that ends"},
                "use entities: 'html' if it is HTML's, or give its text in the entities option or the dtd option");
  write_event(ExtractEvent::record);
  tape.add_text(markup);
  max_open_depth_ = written_ancestors_.size();
  latest_ = record;
  return true;
}

void Extractor::close(size_t depth) {
  latest_ = nullptr;
  if (depth > max_open_depth_) return;
  write_event(ExtractEvent::close);
  tape.add_word(depth);
  max_open_depth_ = depth - 1;
  written_ancestors_.truncate(std::min(written_ancestors_.size(), max_open_depth_));
}

}  // namespace xmlsift

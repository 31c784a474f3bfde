#include "read/record_emitter.hpp"

#include "base/error.hpp"
#include "base/host.hpp"
#include "output/tape.hpp"
#include "read/embedded.hpp"

namespace xmlsift {

[[gnu::noinline]] void RecordEmitter::begin(Plan& plan, Tree& tree, Node* document, double max_bytes) {
  plan_ = &plan;
  tree_ = &tree;
  max_bytes_ = max_bytes;
  plan.caches.forget();
  plan.ancestors.clear();
  plan.ancestors.are_headers_hidden = false;
  plan.ancestors.push({document, 0, {}, 0, 0});
  headers_.clear();
  held_bytes_ = 0;
  in_header = has_header_from_entity_ = false;
  record = nullptr;
  position_ = 0;
  extractor_.begin();
  has_had_root = false;
  for (auto& position : plan.positions) position->reset();
}

bool RecordEmitter::find_records() {
  evaluator_.found.clear();
  plan_->caches.forget_from(plan_->ancestors.size() - 1);
  if (plan_->xpath.makes_nodes) drop_embedded();
  bool has_headers = held_bytes_ > 0 || has_header_from_entity_;
  if (has_headers && !plan_->reference_mode) plan_->ancestors.hide_headers();
  bool done = evaluator_.select(plan_->root.expression, {ref_to(tree_->root), 1, 1});
  if (plan_->ancestors.are_headers_hidden) plan_->ancestors.show_headers();
  return done;
}

bool RecordEmitter::opened(Node* element, Arena::Mark before, uint32_t needs, const char* tag) {
  if (in_header) return open_header(element, needs, tag);
  Buffer<Ancestor>& ancestors = plan_->ancestors;
  if (ancestors.size() == 1 && std::exchange(has_had_root, true) && plan_->assumes_one_root)
    return bad_template(
        {"the stream has a second root element, so a path from \"/\" looks outside the record: use ancestor:: "
         "instead"});
  ancestors.push({element, 0, before, headers_.size(), held_bytes_});
  for (auto& position : plan_->positions) position->enter(element);
  if (needs & kIsHeader && !plan_->headers.empty()) return open_header(element, needs, tag);
  if (!(needs & kMayBeRecord)) return true;
  if (plan_->decides_at_start_tag) {
    if (!find_records()) return false;
    if (evaluator_.found.empty()) return true;
  }
  record = element;
  record_offset_ = window_.offset_of(tag);
  return true;
}

[[gnu::noinline]] bool RecordEmitter::open_header(Node* element, uint32_t needs, const char* tag) {
  auto reject = [&](View what, const Expression& user) {
    std::string line(host::format_number(window_.position_of(tag).line));
    return bad_template({"<", excerpt(element->name_view()), "> on line ", line, what,
                         " (make their parent the record, with a nested list)"}) ||
           add_expression_to_error(user);
  };
  if (needs & kMayBeRecord)
    return reject(" may be a record, but is in a header that records read", *plan_->headers[0]->user);
  for (const auto& step : plan_->headers)
    if (plan_->ancestors.end()[-2].visits & step->bit && step->test->matches(element))
      return reject(" comes after a record that would have seen it", *step->user);
  record = element;
  in_header = true;
  header_from_ = window_.contains(tag) ? tag : nullptr;
  has_header_from_entity_ |= !header_from_;
  record_offset_ = window_.offset_of(tag) - held_bytes_;
  return true;
}

[[gnu::noinline]] bool RecordEmitter::close_header(const char* tag_end) {
  if (!check_size(tag_end)) return false;
  if (header_from_) {
    headers_.append({header_from_, tag_end});
    held_bytes_ = window_.offset_of(tag_end) - record_offset_;
  }
  record = nullptr;
  in_header = false;
  for (auto& position : plan_->positions) position->leave();
  plan_->ancestors.pop();
  return true;
}

void RecordEmitter::before_discard(const char* at) {
  if (!in_header || !header_from_) return;
  headers_.append({header_from_, at});
  header_from_ = window_.begin();
}

bool RecordEmitter::can_write_headers() const {
  constexpr size_t kMaxHeaderBytes = 1 << 16;
  return !has_header_from_entity_ && headers_.size() <= kMaxHeaderBytes && headers_at(0).empty();
}

View RecordEmitter::headers_at(size_t depth) const {
  const Buffer<Ancestor>& ancestors = plan_->ancestors;
  if (depth >= ancestors.size()) return {};
  size_t end = depth + 1 < ancestors.size() ? ancestors[depth + 1].headers_start : headers_.size();
  return {headers_.begin() + ancestors[depth].headers_start, headers_.begin() + end};
}

std::string RecordEmitter::visits() const {
  std::string text;
  for (const Ancestor& ancestor : plan_->ancestors)
    if (ancestor.visits)
      text += hexadecimal(&ancestor - plan_->ancestors.begin(), 8) + hexadecimal(ancestor.visits >> 32, 8) +
              hexadecimal(ancestor.visits, 8);
  return text;
}

bool RecordEmitter::is_too_large(const char* at) const {
  // Inside an entity the offset is NaN, so the comparison is false. Entities have a limit of their own.
  return record && window_.offset_of(at) - record_offset_ > max_bytes_;
}

bool RecordEmitter::check_size(const char* at) const {
  if (!is_too_large(at)) return true;
  return fail(ErrorKind::limit, at,
              {in_header ? View("the headers are") : View("a record is"), " larger than limits.maxBytes (",
               host::format_number(max_bytes_), ")"});
}

bool RecordEmitter::closed(Node* element, const char* tag_end) {
  if (in_header) return close_header(tag_end);
  if (record) {
    if (!check_size(tag_end) || !find_records()) return false;
    for (size_t index = 0, count = evaluator_.found.size(); index < count; ++index, ++tape.records) {
      ++position_;
      Ref found = evaluator_.found[index];
      if (plan_->surveys_records ? !survey_.add_record(found, index > 0 ? evaluator_.found[index - 1] : Ref())
          : plan_->extracts ? !extractor_.add_record(node_of(found), tag_end)
                                 : !evaluator_.run(plan_->root.children[0], {found, position_, position_}))
        return false;
    }
    record = nullptr;
  } else {
    plan_->caches.forget_from(plan_->ancestors.size() - 1);
  }
  for (auto& position : plan_->positions) position->leave();
  if (plan_->extracts) extractor_.close(plan_->ancestors.size() - 1);
  element->detach();
  Ancestor left = plan_->ancestors.pop();
  tree_->arena.rewind(left.before);
  headers_.truncate(left.headers_start);
  held_bytes_ = left.held_bytes;
  return true;
}

}  // namespace xmlsift

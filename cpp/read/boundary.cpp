// Stops a stream between records, and resumes it in another reader. The context is passed as markup, so restoring it is
// ordinary reading.
#include <cmath>

#include "output/tape.hpp"
#include "read/reader.hpp"

namespace xmlsift {
namespace {

uint64_t from_hexadecimal(View digits) {
  uint64_t value = 0;
  for (char digit : digits) value = value << 4 | (digit <= '9' ? digit - '0' : digit - 'A' + 10);
  return value;
}

}  // namespace

bool Reader::write_boundary() {
  if (View(window_.begin(), window_.end()) != "<" || emitter_.in_record() || !emitter_.can_write_headers())
    return false;
  // Another reader could neither replay a broken tag nor continue the count of repairs.
  if (repairer_.has_repaired()) return false;
  tape.add_text(prolog_);
  tape.add_word(open_.depth());
  for (size_t depth = 1; depth <= open_.depth(); ++depth)
    tape.add_text("<" + std::string(window_.tag_at(depth)) + ">" + std::string(emitter_.headers_at(depth)));
  tape.add_text(emitter_.visits());

  // Only state that can still affect the result is included, so that more contexts compare equal.
  uint32_t passed = open_.is_standalone ? kPassedStandalone : 0;
  if (is_ascii_only_) passed |= kPassedAsciiOnly;
  if (open_.depth() == 0 && open_.has_had_root()) passed |= kPassedRoot;
  if (options_.plan->assumes_one_root && emitter_.has_had_root)
    passed |= open_.depth() > 0 && open_.base()[1].node ? kPassedBuildingRoot : kPassedBuiltRoot;
  tape.add_word(passed);

  Position position = window_.end_position();
  for (double number : {window_.offset_of(window_.end()), position.line, position.column, entity_bytes()})
    tape.add_number(number);
  for (size_t depth = 1; depth <= open_.depth(); ++depth) tape.add_number(window_.line_at(depth));
  return true;
}

bool Reader::replay(View markup) {
  copy_bytes(markup, reserve(markup.size()));
  // The entity limit is lifted, since this markup was within it when it was first read.
  ReadOptions given = options_;
  options_.max_entity_bytes = INFINITY;
  bool done = feed(markup.size(), Ending::more);
  options_ = given;
  return done;
}

bool Reader::resume(View prolog, View tags, View visits, const ResumeOptions& options) {
  if (!replay(prolog)) return false;
  open_.is_standalone = options.passed & kPassedStandalone;
  if (options.passed & kPassedRoot) {
    open_.note_root();
    slow_path_.has_had_root = true;
  }
  emitter_.has_had_root = options.passed & kPassedBuiltRoot;
  if (!replay(tags) || !replay("<")) return false;
  if (options.passed & kPassedBuildingRoot && !builder_.build(open_.base() + 1)) return false;
  for (; !visits.empty(); visits.remove_prefix(24)) {
    size_t depth = from_hexadecimal(visits.substr(0, 8));
    if (!builder_.build(open_.base() + depth)) return false;
    emitter_.visits_at(depth) = from_hexadecimal(visits.substr(8, 16));
  }
  is_ascii_only_ = options.passed & kPassedAsciiOnly;
  slow_path_.entities.spent = options.entity_bytes;
  window_.move_to(options.offset, options.line, options.column);
  return true;
}

}  // namespace xmlsift

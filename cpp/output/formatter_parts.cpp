// Returns the formatted text in parts, so that little of a large input is held in memory.
//
// Whether an element holds text is known only at its end, so a short element is held until then. For a long element,
// the learning pass has recorded the answer. Each open element keeps an entry in `lines_`, even after it is written.
#include <algorithm>

#include "output/formatter.hpp"

namespace xmlsift {
namespace {

constexpr size_t kPartSize = 1 << 18;

}  // namespace

[[gnu::noinline]] void Formatter::end_long_element(const Level& level) {
  uint64_t start = level.flags & kIsLong ? long_starts_.pop() : discarded_bytes_ + lines_[level.first_line].begin;
  if (level.flags & kIsInline && layout_.pass == FormatPass::learning) inline_starts_.push(start);
}

// Finds how many lines, and how much markup, can no longer change.
void Formatter::find_final_prefix() {
  final_lines_ = lines_.size();
  final_markup_ = markup.size();
  for (Level* level = levels_.begin() + 1; level < levels_.end(); ++level) {
    Line& first = lines_[level->first_line];
    if (!(level->flags & kIsLong)) {
      bool is_long = markup.size() - first.begin >= layout_.long_size && markup.size() > level->content;
      if (is_long && layout_.pass == FormatPass::writing &&
          std::binary_search(inline_starts_.begin(), inline_starts_.end(), discarded_bytes_ + first.begin))
        level->flags |= kIsInline;
      // An element with no text and no lines so far may still turn out to be empty, so it is held.
      if (!is_long || !(level->flags & (kIsInline | kHasLines))) {
        final_lines_ = level->first_line;
        final_markup_ = first.begin;
        return;
      }
      level->flags |= kIsLong;
      long_starts_.push(discarded_bytes_ + first.begin);
    }
    if (!(level->flags & kIsInline)) continue;

    // The rest of the markup is one line. Its last byte is held back, since a ">" there may still become "/>".
    for (Level* inner = level + 1; inner < levels_.end(); ++inner) {
      if (!(inner->flags & kIsLong)) long_starts_.push(discarded_bytes_ + lines_[inner->first_line].begin);
      inner->flags |= kIsLong;
    }
    final_lines_ = level->first_line + 1;
    first.end = final_markup_ = markup.size() - 1;
    first.form = (first.form & ~Line::kPrecedesComment) | Line::kIsUnfinished;
    lines_.truncate(final_lines_);
    return;
  }
  // How the last line ends depends on whether a comment joins it.
  if (comment_joins_line()) final_markup_ = lines_[--final_lines_].begin;
}

void Formatter::discard_final_prefix() {
  bool is_unfinished = final_lines_ > 0 && lines_[final_lines_ - 1].form & Line::kIsUnfinished;
  size_t stubs = long_starts_.size();
  size_t held = lines_.size() - final_lines_;
  lines_.reserve(stubs);
  std::memmove(lines_.begin() + stubs, lines_.begin() + final_lines_, held * sizeof(Line));
  lines_.truncate(stubs + held);
  for (Line* line = lines_.begin() + stubs; line < lines_.end(); ++line) {
    line->begin -= final_markup_;
    line->end -= final_markup_;
  }
  for (size_t depth = 0; depth + 1 < levels_.size(); ++depth) {
    Level& level = levels_[depth + 1];
    bool continues = is_unfinished && level.flags & kIsInline;
    if (depth < stubs) lines_[depth] = {0, 0, depth, continues ? Line::kIsContinuation : Line::kIsWritten};
    level.first_line = depth < stubs ? depth : level.first_line - final_lines_ + stubs;
    bool is_held = level.content != SIZE_MAX && level.content > final_markup_;
    level.content = is_held ? level.content - final_markup_ : SIZE_MAX;
  }
  size_t rest = markup.size() - final_markup_;
  if (rest > 0) std::memmove(markup.begin(), markup.begin() + final_markup_, rest);
  markup.truncate(rest);
  discarded_bytes_ += final_markup_;
  final_lines_ = final_markup_ = returned_lines_ = 0;
}

View Formatter::next_part(const SourceStyle& style) {
  if (returned_lines_ == 0) find_final_prefix();
  part_.clear();
  if (layout_.pass != FormatPass::learning && returned_lines_ < final_lines_)
    returned_lines_ += writer_.write({lines_.begin() + returned_lines_, final_lines_ - returned_lines_}, markup.begin(),
                                     style, part_, kPartSize);
  if (part_.empty()) discard_final_prefix();
  return part_.view();
}

}  // namespace xmlsift

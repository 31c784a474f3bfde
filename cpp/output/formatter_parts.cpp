// Giving out the text in parts, so that little of a large input is held.
//
// Whether an element holds text is known only at its end, so a short one is held until then. Of a long one the
// learning pass has noted it. Each open element keeps a line in `lines_`, even once that has been written.
#include <algorithm>

#include "output/formatter.hpp"

namespace xmlsift {
namespace {

constexpr size_t kPartSize = 1 << 18;

}  // namespace

[[gnu::noinline]] void Formatter::end_long_element(const Level& level) {
  uint64_t start = level.flags & kIsLong ? long_starts_.pop() : gone_ + lines_[level.first_line].begin;
  if (level.flags & kIsInline && layout_.pass == FormatPass::learning) inline_starts_.push(start);
}

// Finds how many lines, and how much markup, can no longer change.
void Formatter::settle() {
  settled_lines_ = lines_.size();
  settled_markup_ = markup.size();
  for (Level* level = levels_.begin() + 1; level < levels_.end(); ++level) {
    Line& first = lines_[level->first_line];
    if (!(level->flags & kIsLong)) {
      bool is_long = markup.size() - first.begin >= layout_.long_size && markup.size() > level->content;
      if (is_long && layout_.pass == FormatPass::writing &&
          std::binary_search(inline_starts_.begin(), inline_starts_.end(), gone_ + first.begin))
        level->flags |= kIsInline;
      // With neither text nor lines so far, it may yet turn out to be empty.
      if (!is_long || !(level->flags & (kIsInline | kHasLines))) {
        settled_lines_ = level->first_line;
        settled_markup_ = first.begin;
        return;
      }
      level->flags |= kIsLong;
      long_starts_.push(gone_ + first.begin);
    }
    if (!(level->flags & kIsInline)) continue;

    // All from here on is one line. Its last byte stays, since that ">" may yet become "/>".
    for (Level* inner = level + 1; inner < levels_.end(); ++inner) {
      if (!(inner->flags & kIsLong)) long_starts_.push(gone_ + lines_[inner->first_line].begin);
      inner->flags |= kIsLong;
    }
    settled_lines_ = level->first_line + 1;
    first.end = settled_markup_ = markup.size() - 1;
    first.form |= Line::kGoesOn;
    lines_.truncate(settled_lines_);
    return;
  }
}

void Formatter::let_go() {
  bool goes_on = settled_lines_ > 0 && lines_[settled_lines_ - 1].form & Line::kGoesOn;
  size_t stubs = long_starts_.size();
  size_t held = lines_.size() - settled_lines_;
  lines_.reserve(stubs);
  std::memmove(lines_.begin() + stubs, lines_.begin() + settled_lines_, held * sizeof(Line));
  lines_.truncate(stubs + held);
  for (Line* line = lines_.begin() + stubs; line < lines_.end(); ++line) {
    line->begin -= settled_markup_;
    line->end -= settled_markup_;
  }
  for (size_t depth = 0; depth + 1 < levels_.size(); ++depth) {
    Level& level = levels_[depth + 1];
    bool continues = goes_on && level.flags & kIsInline;
    if (depth < stubs) lines_[depth] = {0, 0, depth, continues ? Line::kContinues : Line::kIsWritten};
    level.first_line = depth < stubs ? depth : level.first_line - settled_lines_ + stubs;
    bool is_held = level.content != SIZE_MAX && level.content > settled_markup_;
    level.content = is_held ? level.content - settled_markup_ : SIZE_MAX;
  }
  size_t rest = markup.size() - settled_markup_;
  if (rest > 0) std::memmove(markup.begin(), markup.begin() + settled_markup_, rest);
  markup.truncate(rest);
  gone_ += settled_markup_;
  settled_lines_ = settled_markup_ = given_lines_ = 0;
}

View Formatter::next_part(const SourceStyle& style) {
  if (given_lines_ == 0) settle();
  part_.clear();
  if (layout_.pass != FormatPass::learning && given_lines_ < settled_lines_)
    given_lines_ += writer_.write({lines_.begin() + given_lines_, settled_lines_ - given_lines_}, markup.begin(), style,
                                  part_, kPartSize);
  if (part_.empty()) let_go();
  return part_.view();
}

}  // namespace xmlsift

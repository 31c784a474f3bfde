// Lays out markup, both for formatting an input and for printing a tree.
//
// Markup is first written with its white space unchanged, and divided into lines. When an element turns out to hold
// text, its lines are merged into one. The lines are then indented, and the white space between them is dropped.
#pragma once

#include "base/text.hpp"
#include "output/lines.hpp"
#include "output/name_list.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

// The caller writes a token's bytes to `markup`, and then calls a `wrote_*` function with the offset where they start.
class Formatter {
 public:
  void begin(const Layout& layout);

  // Appends the whole formatted text to `out`.
  void finish(const SourceStyle& style, Buffer<char>& out);

  // Returns the next part of the text that can no longer change. To format incrementally, call it after each piece of
  // input, in place of `finish`, until it returns an empty view. The view is valid until the next call.
  View next_part(const SourceStyle& style);

  // Lets `next_part` return the last line, which it holds back while a comment could still join it.
  void end_input() { levels_.back().flags |= kAfterLineBreak; }

  void write(View text) { markup.add(text); }

  // Returns whether the `preserve` option names this element.
  [[gnu::always_inline]] bool preserves(View name) const { return layout_.preserved && layout_.preserved->has(name); }

  // The caller writes the attributes between `start_tag` and `end_start_tag`.
  [[gnu::always_inline]] void start_tag(View name) {
    uint32_t form = begin_element();
    levels_.push({lines_.size(), 0, 0});
    lines_.push({markup.size(), 0, levels_.size() - 2, form});
    char* to = markup.reserve(name.size() + 1);
    *to = '<';
    markup.commit(copy_bytes(name, to + 1));
  }
  void end_start_tag(bool preserves_space, bool starts_blank = false) {
    markup.push('>');
    lines_.back().end = levels_.back().content = markup.size();
    levels_.back().flags = (preserves_space ? kIsInline : 0) | (starts_blank ? kStartsBlank : 0);
  }

  // Treats the white space in the open element as content.
  void preserve_element() { levels_.back().flags |= kIsInline; }

  // `closing` returns how the input closed the element. It is called only for an empty element whose style is kept.
  template <class Closing>
  void end_tag(View name, Closing closing);

  // Records a complete element that contains only text.
  [[gnu::always_inline]] void wrote_leaf(size_t start) {
    lines_.push({start, markup.size(), levels_.size() - 1, begin_element()});
  }

  void wrote_text(size_t start) {
    levels_.back().flags |= kIsInline;
    if (levels_.size() == 1) wrote_line(start);
  }
  void wrote_blank(size_t start);

  // Does what `wrote_blank` does for white space that has a line break, unless all white space is content.
  [[gnu::always_inline]] void wrote_indentation(size_t start) {
    Level& level = levels_.back();
    level.flags = (level.flags & ~(kAfterElement | kAfterInlineSpace)) | (level.content == start ? kStartsBlank : 0);
  }

  bool notes_line_breaks() const { return notes_line_breaks_; }

  // Looks for line breaks in the white space between nodes. Call it even for white space that is not written.
  void passed_blank(View blank) {
    if (notes_line_breaks_) [[unlikely]]
      note_line_breaks(blank);
  }

  // Returns whether a comment, an instruction or a part of the prolog is to be kept. If so, the caller writes it and
  // calls `wrote_line`.
  bool wants(Markup kind);
  void wrote_line(size_t start, bool is_comment = false);

  // Writes the XML declaration, and changes any encoding that it names to UTF-8.
  void write_declaration(View token);

  Buffer<char> markup;

 private:
  // White space in the element is content, so none may be added or removed.
  static constexpr uint32_t kIsInline = 1;
  static constexpr uint32_t kAfterBlankLine = Line::kFollowsBlankLine;
  static constexpr uint32_t kStartsBlank = 4;
  // Nothing but white space without a line break has followed the last child element.
  static constexpr uint32_t kAfterElement = 8;
  // kAfterElement holds, and some such white space has been seen.
  static constexpr uint32_t kAfterInlineSpace = 16;
  // The element has children other than text.
  static constexpr uint32_t kHasNodes = 32;
  // At least one child other than text is written rather than omitted.
  static constexpr uint32_t kHasLines = 64;
  // The element is written in parts, and its start has been discarded from `markup`.
  static constexpr uint32_t kIsLong = 128;
  // A line break has followed the start tag, or the last child that was written.
  static constexpr uint32_t kAfterLineBreak = 256;

  // A level is an open element, or the document.
  struct Level {
    size_t first_line;
    // This is the offset in `markup` where the element's content starts.
    size_t content;
    uint32_t flags;
  };

  // Updates the parent's flags for a new child element, and returns the `Line::Form` of the child's line.
  [[gnu::always_inline]] uint32_t begin_element() {
    uint32_t flags = levels_.back().flags;
    levels_.back().flags = (flags & ~(kAfterBlankLine | kAfterLineBreak)) |
                           (flags & kAfterInlineSpace ? kIsInline : 0) | kHasNodes | kHasLines | kAfterElement;
    return flags & kAfterBlankLine;
  }

  EmptyTags empty_tag_style(EmptyTags written) const {
    return layout_.empty_tags == EmptyTags::keep ? written : layout_.empty_tags;
  }

  void note_line_breaks(View blank);

  // Returns whether a comment that came next would stay on the last line.
  bool comment_joins_line() const {
    return layout_.keeps_line_comments && !(levels_.back().flags & kAfterLineBreak) && !lines_.empty();
  }

  // The next three functions are defined in formatter_parts.cpp.
  void end_long_element(const Level& level);
  void find_final_prefix();
  void discard_final_prefix();

  Layout layout_;
  bool notes_line_breaks_ = false;
  Buffer<Level> levels_;
  Buffer<Line> lines_;
  LineWriter writer_;

  // Adding this to an offset in `markup` gives the offset in the whole markup, which identifies a long element.
  uint64_t discarded_bytes_ = 0;
  // These are the start offsets of the open elements that are long, outermost first.
  Buffer<uint64_t> long_starts_;
  // These are the start offsets of the long elements that hold text. The learning pass collects them.
  Buffer<uint64_t> inline_starts_;
  size_t final_lines_ = 0;
  size_t final_markup_ = 0;
  size_t returned_lines_ = 0;
  Buffer<char> part_;
};

// `end_tag` and `wrote_blank` are defined in the header so that they inline into the scanner.

template <class Closing>
[[gnu::always_inline]] inline void Formatter::end_tag(View name, Closing closing) {
  Level level = levels_.pop();
  Line& first = lines_[level.first_line];
  size_t start = markup.size();
  if (start == level.content) {
    close_empty(markup, name, layout_.empty_tags == EmptyTags::keep ? closing() : layout_.empty_tags);
    first.end = markup.size();
  } else {
    char* to = markup.reserve(name.size() + 3);
    *to++ = '<';
    *to++ = '/';
    to = copy_bytes(name, to);
    *to++ = '>';
    markup.commit(to);
    if (level.flags & kIsInline || !(level.flags & kHasNodes)) {
      first.end = markup.size();
      first.form &= ~Line::kPrecedesComment;
      lines_.truncate(level.first_line + 1);
    } else if (level.flags & kHasLines) {
      lines_.push({start, markup.size(), levels_.size() - 1, 0});
    } else {
      first.form |= Line::kClosesItself | static_cast<uint32_t>(empty_tag_style(EmptyTags::expanded))
                                              << Line::kClosingShift;
    }
  }
  if (level.flags & kIsLong || start - lines_[level.first_line].begin >= layout_.long_size) [[unlikely]]
    end_long_element(level);
}

[[gnu::always_inline]] inline void Formatter::wrote_blank(size_t start) {
  uint32_t& flags = levels_.back().flags;
  if (layout_.keeps_blanks) flags |= kIsInline;
  if (levels_.back().content == start) flags |= kStartsBlank;
  // A space between two elements separates words, unless it is indentation that was folded onto one line.
  bool separates_words = (flags & (kAfterElement | kStartsBlank)) == kAfterElement &&
                         !has_line_break({markup.begin() + start, markup.end()});
  flags = separates_words ? flags | kAfterInlineSpace : flags & ~(kAfterElement | kAfterInlineSpace);
}

}  // namespace xmlsift

// The layout of markup, for formatting a source and for printing a tree alike.
//
// Markup is first written with its white space as it came, and cut into lines. When an element turns out to
// hold text, its lines become one again. The lines are then indented, and what lies between them is dropped.
#pragma once

#include "base/text.hpp"
#include "output/lines.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

// The caller writes a token's bytes to `markup`, and then says what it was.
class Formatter {
 public:
  void begin(const Layout& layout);

  // Appends the whole text to `out`.
  void finish(const SourceStyle& style, Buffer<char>& out);

  // Instead of that, after each piece of input: the next part of the text that can no longer change, which is valid
  // until the next call. It is empty once there is no more, and what has been given is then let go.
  View next_part(const SourceStyle& style);

  void write(View text) { markup.add(text); }

  // Attributes go between these two.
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

  // `closing` is asked how the element was written only if that matters.
  template <class Closing>
  void end_tag(View name, Closing closing);

  // A whole element, which has text and nothing else.
  [[gnu::always_inline]] void wrote_leaf(size_t start) {
    lines_.push({start, markup.size(), levels_.size() - 1, begin_element()});
  }

  void wrote_text(size_t start) {
    levels_.back().flags |= kIsInline;
    if (levels_.size() == 1) wrote_line(start);
  }
  void wrote_blank(size_t start);

  // Looks for a blank line in white space between nodes, whether that is written or not.
  void passed_blank(View blank) {
    if (layout_.keeps_blank_lines) [[unlikely]]
      note_blank_line(blank);
  }

  // Asks about a comment, an instruction or a part of the prolog. If it is wanted, write it and call `wrote_line`.
  bool wants(Markup kind);
  void wrote_line(size_t start);

  // Names UTF-8 as the encoding.
  void write_declaration(View token);

  Buffer<char> markup;

 private:
  static constexpr uint32_t kIsInline = 1;  // white space in it is content: none may be added or removed
  static constexpr uint32_t kAfterBlankLine = Line::kFollowsBlankLine;
  static constexpr uint32_t kStartsBlank = 4;
  static constexpr uint32_t kAfterElement = 8;       // with only unbroken white space since
  static constexpr uint32_t kAfterInlineSpace = 16;  // and there has been some
  static constexpr uint32_t kHasNodes = 32;          // other than text
  static constexpr uint32_t kHasLines = 64;          // some of which are not omitted
  static constexpr uint32_t kIsLong = 128;           // its start has left `markup`

  // An open element, or the document.
  struct Level {
    size_t first_line;
    size_t content;  // where that starts in `markup`
    uint32_t flags;
  };

  // Returns the form of its line.
  [[gnu::always_inline]] uint32_t begin_element() {
    uint32_t flags = levels_.back().flags;
    levels_.back().flags = (flags & ~kAfterBlankLine) | (flags & kAfterInlineSpace ? kIsInline : 0) | kHasNodes |
                           kHasLines | kAfterElement;
    return flags & kAfterBlankLine;
  }

  EmptyTags empty_tag_style(EmptyTags written) const {
    return layout_.empty_tags == EmptyTags::keep ? written : layout_.empty_tags;
  }

  void note_blank_line(View blank);

  // These are in formatter_parts.cpp.
  void end_long_element(const Level& level);
  void find_final_prefix();
  void discard_final_prefix();

  Layout layout_;
  Buffer<Level> levels_;
  Buffer<Line> lines_;
  LineWriter writer_;

  // An element is known by where it starts in the markup of the whole input.
  uint64_t discarded_bytes_ = 0;
  Buffer<uint64_t> long_starts_;    // of the open elements that are long, from the outside in
  Buffer<uint64_t> inline_starts_;  // of the long elements that hold text, from the learning pass
  size_t final_lines_ = 0;
  size_t final_markup_ = 0;
  size_t returned_lines_ = 0;
  Buffer<char> part_;
};

// These two are here so that they inline into the scanner.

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
  // A space between two elements parts words, unless it is indentation that was folded onto one line.
  bool separates_words = (flags & (kAfterElement | kStartsBlank)) == kAfterElement &&
                         !has_line_break({markup.begin() + start, markup.end()});
  flags = separates_words ? flags | kAfterInlineSpace : flags & ~(kAfterElement | kAfterInlineSpace);
}

}  // namespace xmlsift

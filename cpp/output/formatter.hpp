// The layout of markup, for formatting a source and for printing a tree alike.
//
// Markup is first written with its white space as it came, and cut into lines. When an element turns out to
// hold text, its lines become one again. `finish` then indents the lines, and drops what lies between them.
#pragma once

#include "base/buffer.hpp"
#include "base/contract.hpp"
#include "base/text.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

struct Layout {
  int indent = kIndentNone;  // which adds nothing, not even line ends
  uint32_t omit = 0;
  bool keeps_blanks = false;  // all white space is content
};

// The caller writes a token's bytes to `markup`, and then says what it was.
class Formatter {
 public:
  void begin(const Layout& layout);

  // Valid until the next `begin`.
  View finish();

  void write(View text) { markup.add(text); }

  // Attributes go between these two.
  [[gnu::always_inline]] void start_tag(View name) {
    if (levels_.back().flags & kInGap) levels_.back().flags |= kIsInline;
    levels_.back().flags |= kHasNodes | kAfterElement;
    levels_.push({lines_.size(), 0});
    add_line(markup.size());
    char* to = markup.reserve(name.size() + 1);
    *to = '<';
    markup.commit(copy_bytes(name, to + 1));
  }
  void end_start_tag(bool preserves_space, bool starts_blank = false) {
    markup.push('>');
    lines_.back().end = markup.size();
    levels_.back().flags = (preserves_space ? kIsInline : 0) | (starts_blank ? kStartsBlank : 0);
  }

  void end_tag(View name);

  void wrote_text(size_t start) {
    levels_.back().flags |= kIsInline;
    if (levels_.size() == 1) wrote_line(start);
  }
  void wrote_blank(size_t start);

  // Asks about a comment, an instruction or a part of the prolog. If it is wanted, write it and call `wrote_line`.
  bool wants(Markup kind);
  void wrote_line(size_t start);

  // Names UTF-8 as the encoding.
  void write_declaration(View token);

  Buffer<char> markup;

 private:
  static constexpr uint32_t kIsInline = 1;  // white space in it is content: none may be added or removed
  static constexpr uint32_t kHasNodes = 2;  // other than text
  static constexpr uint32_t kStartsBlank = 4;
  static constexpr uint32_t kAfterElement = 8;  // with only unbroken white space since
  static constexpr uint32_t kInGap = 16;        // and there has been some

  struct Level {
    size_t first_line;
    uint32_t flags;
  };

  struct Line {
    size_t begin, end, depth;
    bool closes_itself;
  };

  // For the element on top.
  void add_line(size_t begin) { lines_.push({begin, markup.size(), levels_.size() - 2, false}); }

  Layout layout_;
  Buffer<Level> levels_;
  Buffer<Line> lines_;
  Buffer<char> indented_;
};

// These two are here so that they inline into the scanner.

[[gnu::always_inline]] inline void Formatter::end_tag(View name) {
  Level level = levels_.back();
  Line& first = lines_[level.first_line];
  size_t start = markup.size();
  if (start == first.end) {
    markup.pop();
    write(layout_.indent == kIndentNone ? View("/>") : View(" />"));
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
    } else if (lines_.size() == level.first_line + 1) {
      first.closes_itself = true;  // all that it held was omitted
    } else {
      add_line(start);
    }
  }
  levels_.pop();
}

[[gnu::always_inline]] inline void Formatter::wrote_blank(size_t start) {
  uint32_t& flags = levels_.back().flags;
  if (layout_.keeps_blanks) flags |= kIsInline;
  if (levels_.size() > 1 && lines_[levels_.back().first_line].end == start) flags |= kStartsBlank;
  // A space between two elements parts words, unless it is indentation that was folded onto one line.
  bool parts_words = (flags & (kAfterElement | kStartsBlank)) == kAfterElement &&
                     !has_line_break({markup.begin() + start, markup.end()});
  flags = parts_words ? flags | kInGap : flags & ~(kAfterElement | kInGap);
}

}  // namespace xmlsift

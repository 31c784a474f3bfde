// Turns the formatter's lines into text, by adding indentation and line ends and wrapping wide tags.
#pragma once

#include <span>

#include "base/buffer.hpp"
#include "base/contract.hpp"
#include "base/source_style.hpp"

namespace xmlsift {

struct Layout : PrintOptions {
  bool keeps_blanks = false;  // All white space is content.
};

// A line is a range of the formatter's markup.
struct Line {
  enum Form : uint32_t {
    kClosesItself = 1,  // The line is the start tag of an element whose content was all omitted.
    kFollowsBlankLine = 2,
    kIsWritten = 4,        // The line is the start tag of a long element, and was in an earlier part.
    kIsContinuation = 8,   // The line continues earlier text, so it is not indented.
    kIsUnfinished = 16,    // The line belongs to a long element, and continues in the next part.
    kPrecedesComment = 32  // The line ends with a space instead of a line end, and a comment continues it.
  };
  size_t begin, end, depth;
  uint32_t form;
  EmptyTags closing() const { return static_cast<EmptyTags>(form >> kClosingShift); }
  static constexpr int kClosingShift = 8;
};

// Closes an empty element in the style `closing`. `tag` must end with the ">" of its start tag.
[[gnu::always_inline]] inline void close_empty(Buffer<char>& tag, View name, EmptyTags closing) {
  if (closing == EmptyTags::expanded) {
    for (View part : {View("</"), name, View(">")}) tag.append(part);
    return;
  }
  tag.pop();
  tag.add(closing == EmptyTags::spaced ? View(" />") : View("/>"));
}

class LineWriter {
 public:
  void begin(const Layout& options) {
    options_ = options;
    has_started_ = false;
  }

  // Returns an upper bound on the size of the text of `lines`, unless they have a `form` or are wrapped.
  uint64_t size_of(std::span<const Line> lines) const;

  // Appends `lines` to `out` until it has `enough` bytes, and returns the number of lines written.
  size_t write(std::span<const Line> lines, const char* markup, const SourceStyle& style, Buffer<char>& out,
               size_t enough = SIZE_MAX);

 private:
  size_t step() const { return options_.indent < 0 ? 0 : options_.uses_tabs ? 1 : options_.indent; }
  size_t write_lines(std::span<const Line> lines, const char* markup, Buffer<char>& out, size_t enough);
  void write_unusual(const Line& line, View text, Buffer<char>& out);
  View wrap_start_tag(View text, size_t depth, Buffer<char>& out) const;
  void indent(size_t depth, Buffer<char>& out) const;

  Layout options_;
  bool has_started_ = false;
  Buffer<char> with_line_feeds_;
  Buffer<char> closed_;
};

}  // namespace xmlsift

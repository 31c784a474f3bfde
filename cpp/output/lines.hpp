// Turns the formatter's lines into text: indentation, wrapped tags and line ends.
#pragma once

#include <span>

#include "base/buffer.hpp"
#include "base/contract.hpp"
#include "base/source_style.hpp"

namespace xmlsift {

struct Layout : PrintOptions {
  bool keeps_blanks = false;  // all white space is content
};

// A stretch of the formatter's markup.
struct Line {
  enum Form : uint32_t {
    kClosesItself = 1,  // a start tag, of an element whose content was all omitted
    kFollowsBlankLine = 2,
    // Of a long element, which is written in parts:
    kIsWritten = 4,
    kIsContinuation = 8,
    kIsUnfinished = 16,
  };
  size_t begin, end, depth;
  uint32_t form;
  EmptyTags closing() const { return static_cast<EmptyTags>(form >> kClosingShift); }
  static constexpr int kClosingShift = 8;
};

// What takes the place of the ">" of an empty element's start tag.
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

  // No fewer bytes than `lines` take, unless they have a form or are wrapped.
  uint64_t size_of(std::span<const Line> lines) const;

  // Appends `lines` to `out` until that has `enough` bytes, and returns how many they were.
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

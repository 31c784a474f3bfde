// The scanner's sink for prettyPrint. It builds no tree, so references and CDATA stay as they were written.
#pragma once

#include "output/formatter.hpp"
#include "scan/references.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

class FormatSink {
 public:
  static constexpr bool kSeesAllText = false;
  static constexpr bool kJudgesDeclaration = false;

  void begin(const Layout& layout, bool drops_blanks) {
    formatter_.begin(layout);
    drops_blanks_ = drops_blanks;
  }
  View finish() { return formatter_.finish(); }

  [[gnu::always_inline]] bool open(OpenElement* element, const Tag& tag) {
    element->flags = OpenElement::kWantsText;
    formatter_.start_tag(element->name);
    formatter_.end_start_tag(!tag.attributes.empty() && write_attributes(tag));
    return true;
  }

  [[gnu::always_inline]] bool close(OpenElement* element, const char* /*tag_end*/) {
    formatter_.end_tag(element->name);
    return true;
  }

  [[gnu::always_inline]] bool text(OpenElement* /*element*/, View source) {
    bool blank = is_blank(source);
    if (blank && drops_blanks_) return true;
    size_t start = formatter_.markup.size();
    append_source(source, formatter_.markup);
    blank ? formatter_.wrote_blank(start) : formatter_.wrote_text(start);
    return true;
  }

  bool markup(OpenElement* element, Markup kind, View token);

 private:
  // Everything stays as written but the line ends.
  [[gnu::always_inline]] static void append_source(View source, Buffer<char>& out) {
    char* to = out.reserve(source.size());
    out.commit(copy_if_literal(source, Decoding::line_ends, to) ? to + source.size() : with_line_feeds(source, to));
  }

  static char* with_line_feeds(View source, char* to);

  // Returns whether they say to preserve white space.
  bool write_attributes(const Tag& tag);
  void write_attribute(const TagAttribute& attribute);
  void write(View source) { append_source(source, formatter_.markup); }

  Formatter formatter_;
  Buffer<char> declaration_;
  bool drops_blanks_ = false;
};

}  // namespace xmlsift

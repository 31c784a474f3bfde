// The scanner's sink for prettyPrint. It builds no tree, so references and CDATA stay as they were written.
#pragma once

#include "output/formatter.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

class FormatSink {
 public:
  static constexpr bool kSeesAllText = false;

  void begin(const Layout& layout, bool drops_blanks) {
    formatter_.begin(layout);
    drops_blanks_ = drops_blanks;
  }
  View finish() { return formatter_.finish(); }

  bool open(OpenElement* element, const Tag& tag);
  bool close(OpenElement* element, const char* /*tag_end*/) {
    formatter_.end_tag(element->name);
    return true;
  }
  bool text(OpenElement* element, View source);
  bool markup(OpenElement* element, Markup kind, View token);

 private:
  void write(View source);
  void write_attribute(const TagAttribute& attribute);

  Formatter formatter_;
  Buffer<char> declaration_;
  bool drops_blanks_ = false;
};

}  // namespace xmlsift

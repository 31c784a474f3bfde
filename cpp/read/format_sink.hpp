// This is the scanner's sink for prettyPrint. It builds no tree, so references and CDATA stay as they were written.
#pragma once

#include <bit>

#include "output/formatter.hpp"
#include "scan/references.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

class FormatSink {
 public:
  static constexpr bool kSeesAllText = false;
  static constexpr bool kChecksDeclaration = false;

  void begin(const PrintOptions& options, Whitespace whitespace, bool reference_mode);
  Formatter& formatter() { return formatter_; }

  // If the DOCTYPE is omitted, its entities and attribute defaults have to be written out where they are used.
  bool omits_declarations() const { return omits_declarations_; }

  [[gnu::always_inline]] bool open(OpenElement* element, const Tag& tag) {
    element->flags = OpenElement::kWantsText;
    formatter_.start_tag(element->name);
    bool has_xml_space = !tag.attributes.empty() && write_attributes(element->name, tag);
    formatter_.end_start_tag(has_xml_space || formatter_.preserves(element->name));
    return true;
  }

  [[gnu::always_inline]] bool close(OpenElement* element, const char* tag_end) {
    formatter_.end_tag(element->name, [=] { return closing_of(tag_end); });
    return true;
  }

  [[gnu::always_inline]] bool leaf(View whole, View text) {
    if (text.empty() || drops_blanks_) return false;
    size_t start = formatter_.markup.size();
    append_source(whole, formatter_.markup);
    formatter_.wrote_leaf(start);
    return true;
  }

  [[gnu::always_inline]] bool text(OpenElement* /*element*/, View source) {
    if (copy_indentation(source)) return true;
    bool blank = is_blank(source);
    if (blank) formatter_.passed_blank(source);
    if (blank && drops_blanks_) return true;
    size_t start = formatter_.markup.size();
    append_text(source, formatter_.markup);
    blank ? formatter_.wrote_blank(start) : formatter_.wrote_text(start);
    return true;
  }

  bool markup(OpenElement* element, Markup kind, View token);

  // `rest` is the white space at the end of the input.
  void finish(View rest);

  // Writes the start of a CDATA section that is too long to buffer. The rest arrives later with another opener, which
  // is not written.
  void unfinished_cdata(View start);

  // Appends text so that it cannot form "]]>" with the previous text, when the markup between them was omitted.
  [[gnu::always_inline]] static void append_text(View source, Buffer<char>& out) {
    if (!out.empty() && out.back() == ']') [[unlikely]]
      source = escape_section_end(source, out);
    append_source(source, out);
  }

 private:
  // Handles the usual white space between tags, a line feed and a few spaces, with no loop.
  [[gnu::always_inline]] bool copy_indentation(View source) {
    if (source.empty() || source[0] != '\n' || source.size() > kShortText || !is_indentation_plain_) return false;
    size_t start = formatter_.markup.size();
    char* to = formatter_.markup.reserve(source.size());
    uint64_t spaces = 1;
    copy_short_text(source.data(), to, [&](Block block, int at) { spaces |= uint64_t{bits(equal<' '>(block))} << at; });
    if (static_cast<size_t>(std::countr_one(spaces)) < source.size()) return false;
    formatter_.markup.commit(to + source.size());
    formatter_.wrote_indentation(start);
    return true;
  }

  // Appends `source` unchanged, except that line ends become LF.
  [[gnu::always_inline]] static void append_source(View source, Buffer<char>& out) {
    char* to = out.reserve(source.size());
    Block returns{};
    copy_short_text(source.data(), to, [&](Block block, int /*at*/) { returns |= equal<'\r'>(block); });
    if (source.size() <= kShortText && !bits(returns)) return out.commit(to + source.size());
    out.commit(copy_if_literal(source, Decoding::line_ends, to) ? to + source.size() : with_line_feeds(source, to));
  }

  static char* with_line_feeds(View source, char* to);
  // Escapes a ">" at the start of `source` that could complete "]]>". Returns the part that is still to be written.
  static View escape_section_end(View source, Buffer<char>& out);

  // Returns whether the attributes include xml:space="preserve".
  bool write_attributes(View name, const Tag& tag);
  void write_attribute(const TagAttribute& attribute, bool is_decoded);
  void write(View source) { append_source(source, formatter_.markup); }

  Formatter formatter_;
  Buffer<char> declaration_;
  bool drops_blanks_ = false;
  bool is_indentation_plain_ = false;  // No option looks at indentation, or drops it.
  bool reference_mode_ = false;
  bool omits_declarations_ = false;
  bool is_in_cdata_ = false;
};

}  // namespace xmlsift

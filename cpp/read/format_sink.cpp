#include "read/format_sink.hpp"

#include "scan/references.hpp"

namespace xmlsift {
namespace {

// Everything stays as written but the line ends.
[[gnu::always_inline]] inline void append_source(View source, Buffer<char>& out) {
  char* to = out.reserve(source.size());
  View undeclared;
  out.commit(copy_if_literal(source, Decoding::line_ends, to) ? to + source.size()
                                                              : decode(source, Decoding::line_ends, to, undeclared));
}

}  // namespace

void FormatSink::write(View source) { append_source(source, formatter_.markup); }

void FormatSink::write_attribute(const TagAttribute& attribute) {
  formatter_.markup.push(' ');
  formatter_.write(attribute.name);
  formatter_.write("=\"");
  View rest = attribute.value;
  // Only a value in single quotes can hold a double one.
  for (size_t quote = 0; *rest.end() == '\'' && (quote = find_text(rest, "\"")) != View::npos;
       rest.remove_prefix(quote + 1)) {
    write(rest.substr(0, quote));
    formatter_.write("&quot;");
  }
  write(rest);
  formatter_.markup.push('"');
}

[[gnu::noinline]] bool FormatSink::open(OpenElement* element, const Tag& tag) {
  element->flags = OpenElement::kWantsText;
  formatter_.start_tag(element->name);
  for (const TagAttribute& attribute : tag.attributes.first(tag.attributes.size() - tag.defaulted))
    write_attribute(attribute);
  formatter_.end_start_tag(tag.has_xml_names && tag.space_handling() == "preserve");
  return true;
}

[[gnu::noinline]] bool FormatSink::text(OpenElement* /*element*/, View source) {
  bool blank = is_blank(source);
  if (blank && drops_blanks_) return true;
  size_t start = formatter_.markup.size();
  append_source(source, formatter_.markup);
  blank ? formatter_.wrote_blank(start) : formatter_.wrote_text(start);
  return true;
}

[[gnu::noinline]] bool FormatSink::markup(OpenElement* /*element*/, Markup kind, View token) {
  if (kind == Markup::outer_space || (kind != Markup::cdata && !formatter_.wants(kind))) return true;
  size_t start = formatter_.markup.size();
  if (kind == Markup::declaration) {
    declaration_.clear();
    append_source(token, declaration_);
    formatter_.write_declaration(declaration_.view());
  } else {
    write(token);
  }
  kind == Markup::cdata ? formatter_.wrote_text(start) : formatter_.wrote_line(start);
  return true;
}

}  // namespace xmlsift

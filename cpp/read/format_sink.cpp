#include "read/format_sink.hpp"

namespace xmlsift {

[[gnu::noinline]] char* FormatSink::with_line_feeds(View source, char* to) {
  View undeclared;
  return decode(source, Decoding::line_ends, to, undeclared);
}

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

[[gnu::noinline]] bool FormatSink::write_attributes(const Tag& tag) {
  for (const TagAttribute& attribute : tag.attributes.first(tag.attributes.size() - tag.defaulted))
    write_attribute(attribute);
  return tag.has_xml_names && tag.space_handling() == "preserve";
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

#include "read/format_sink.hpp"

#include "output/printer.hpp"

namespace xmlsift {

[[gnu::noinline]] void FormatSink::begin(const PrintOptions& options, Whitespace whitespace, bool reference_mode) {
  formatter_.begin({options, whitespace == Whitespace::preserve});
  drops_blanks_ = whitespace == Whitespace::drop;
  reference_mode_ = reference_mode;
  is_indentation_plain_ = whitespace == Whitespace::automatic && !formatter_.notes_line_breaks() && !reference_mode;
  omits_declarations_ = options.omit & kOmitDoctype && !reference_mode;
  is_in_cdata_ = false;
}

[[gnu::noinline]] char* FormatSink::with_line_feeds(View source, char* to) {
  View undeclared;
  return decode(source, Decoding::line_ends, to, undeclared);
}

[[gnu::cold, gnu::noinline]] View FormatSink::escape_section_end(View source, Buffer<char>& out) {
  size_t brackets = source.starts_with(']');
  if (!source.substr(brackets).starts_with('>')) return source;
  out.append(brackets ? View("]&gt;") : View("&gt;"));
  return source.substr(brackets + 1);
}

[[gnu::cold]] void FormatSink::write_attribute(const TagAttribute& attribute, bool is_decoded) {
  formatter_.markup.push(' ');
  formatter_.write(attribute.name);
  formatter_.write("=\"");
  View rest = attribute.value;
  if (is_decoded) {
    append_escaped(rest, true, formatter_.markup);
    return formatter_.markup.push('"');
  }
  // A value in double quotes cannot contain one.
  for (size_t quote = 0; *rest.end() != '"' && (quote = find_text(rest, "\"")) != View::npos;
       rest.remove_prefix(quote + 1)) {
    write(rest.substr(0, quote));
    formatter_.write("&quot;");
  }
  write(rest);
  formatter_.markup.push('"');
}

[[gnu::noinline]] bool FormatSink::write_attributes(View name, const Tag& tag) {
  const TagAttribute* attribute = tag.attributes.data();
  const TagAttribute* last = attribute + tag.attributes.size() - (tag.decoded ? 0 : tag.defaulted);
  // Leading attributes that are already in the output form, ` a="b"`, are copied together.
  const char* end = name.end();
  for (; !reference_mode_ && attribute < last && *end == ' ' && attribute->name.data() == end + 1 &&
         attribute->value.data() == attribute->name.end() + 2 && *attribute->value.end() == '"';
       ++attribute)
    end = attribute->value.end() + 1;
  write({name.end(), end});
  for (; attribute < last; ++attribute) write_attribute(*attribute, tag.decoded);
  return tag.has_xml_names && tag.space_handling() == "preserve";
}

[[gnu::noinline]] bool FormatSink::markup(OpenElement* /*element*/, Markup kind, View token) {
  if (kind == Markup::outer_space) {
    formatter_.passed_blank(token);
    write(token);
    return true;
  }
  if (kind != Markup::cdata && !formatter_.wants(kind)) return true;
  if (std::exchange(is_in_cdata_, false)) token.remove_prefix(View("<![CDATA[").size());
  size_t start = formatter_.markup.size();
  if (kind == Markup::declaration) {
    declaration_.clear();
    append_source(token, declaration_);
    formatter_.write_declaration(declaration_.view());
  } else {
    write(token);
  }
  kind == Markup::cdata ? formatter_.wrote_text(start) : formatter_.wrote_line(start, kind == Markup::comment);
  return true;
}

void FormatSink::finish(View rest) {
  markup(nullptr, Markup::outer_space, rest);
  formatter_.end_input();
}

void FormatSink::unfinished_cdata(View start) {
  markup(nullptr, Markup::cdata, start);
  is_in_cdata_ = true;
}

}  // namespace xmlsift

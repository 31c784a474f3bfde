#include "output/printer.hpp"

#include "base/text_set.hpp"
#include "scan/names.hpp"
#include "scan/references.hpp"
#include "tree/text.hpp"

namespace xmlsift {
namespace {

Formatter formatter;
Buffer<char> printed;
bool has_entity = false;

[[gnu::noinline]] void write(View text) { formatter.write(text); }

void append_reference(char byte, Buffer<char>& out) {
  has_entity |= byte == kKeptAmpersand;
  out.push('&');
  if (byte == kKeptAmpersand) return;
  if (byte == '&' || byte == '<' || byte == '>' || byte == '"')
    return out.add(byte == '&' ? View("amp;") : byte == '<' ? View("lt;") : byte == '>' ? View("gt;") : View("quot;"));
  out.push('#');
  if (byte >= 10) out.push(static_cast<char>('0' + byte / 10));
  out.push(static_cast<char>('0' + byte % 10));
  out.push(';');
}

}  // namespace

void append_escaped(View text, bool in_attribute, Buffer<char>& out) {
  while (!text.empty()) {
    Block block = load_unpadded(text.data());
    Block controls = in_range<0, 0x1F>(block);
    Block special =
        in_attribute ? controls | equal<'"'>(block) : (controls & ~in_range<'\t', '\n'>(block)) | equal<'>'>(block);
    size_t ordinary = std::min<size_t>(
        first_bit(bits(special | equal(block, kKeptAmpersand) | equal<'&'>(block) | equal<'<'>(block)) | 1 << kBlock),
        text.size());
    out.add(text.substr(0, ordinary));
    text.remove_prefix(ordinary);
    if (ordinary == kBlock || text.empty()) continue;
    append_reference(text[0], out);
    text.remove_prefix(1);
  }
}

namespace {

void write_escaped(View text, bool in_attribute) { append_escaped(text, in_attribute, formatter.markup); }

void write_attribute(const Attribute* attribute) {
  write(attribute->name_view());
  write("=\"");
  write_escaped(attribute->marked_text(), true);
  write("\"");
}

// Calls `use` for each namespace that `top` or a descendant uses without declaring it. The arguments are the name of
// the declaring attribute, and the URI if it is known.
template <class Use>
void for_each_inherited(Node* top, Use use) {
  TextTable<size_t> declared;
  auto count_declarations = [&](const Node* node, int change) {
    for (const Attribute* attribute = node->attributes(); attribute; attribute = attribute->next()) {
      if (!attribute->has(kDeclaresNamespace)) continue;
      size_t* count = declared.find(attribute->name_view());
      (count ? *count : declared.add(attribute->name_view())) += change;
    }
  };
  auto meet = [&](View name, const char* uri) {
    View prefix = prefix_part(name);
    std::string declaration = prefix.empty() ? "xmlns" : "xmlns:" + std::string(prefix);
    if (size_t* count = declared.find(declaration); !count || *count == 0) use(declaration, uri);
  };
  auto enter = [&](const Node* node) {
    if (!node->is_element()) return;
    count_declarations(node, 1);
    meet(node->name_view(), node->uri);
    for (const Attribute* attribute = node->attributes(); attribute; attribute = attribute->next()) {
      if (prefix_part(attribute->name_view()).empty() || attribute->has(kDeclaresNamespace)) continue;
      meet(attribute->name_view(), attribute->uri);
      // The value of xsi:type is a qualified name, so its prefix needs a declaration too.
      if (local_part(attribute->name_view()) == "type") meet(trim(attribute->text()), nullptr);
    }
  };
  walk(top, enter, [&](const Node* node) { count_declarations(node, -1); });
}

void write_declaration(View name, View uri) {
  if (uri.empty()) return;
  for (View part : {View(" "), name, View("=\"")}) write(part);
  write_escaped(uri, true);
  write("\"");
}

void write_inherited(Node* top) {
  if (top->parent && !top->up()->is_element()) return;
  TextSet wanted;
  TextSet met;
  // A removed node has no ancestors to take declarations from, but it still has its URIs.
  bool is_removed = top->root()->is_element();
  for_each_inherited(top, [&](View name, const char* uri) {
    wanted.add(name);
    if (is_removed && uri && name != "xmlns:xml" && met.add(name)) write_declaration(name, view_of(uri));
  });
  for (const Node* ancestor = top->up(); ancestor; ancestor = ancestor->up())
    for (const Attribute* attribute = ancestor->attributes(); attribute; attribute = attribute->next())
      if (wanted.has(attribute->name_view()) && met.add(attribute->name_view()))
        write_declaration(attribute->name_view(), attribute->marked_text());
}

void write_start_tag(Node* element, bool stands_alone) {
  formatter.start_tag(element->name_view());
  if (stands_alone) write_inherited(element);
  for (const Attribute* attribute = element->attributes(); attribute; attribute = attribute->next()) {
    write(" ");
    write_attribute(attribute);
  }
  formatter.end_start_tag(element->has(kPreservesSpace), element->has(kStartsBlank));
}

void write_between(View before, const Node* node, View after) {
  for (View part :
       {before, node->name_view(), View(node->name && node->value_size > 0 ? " " : ""), node->text(), after})
    write(part);
}

// With `escapes_blank`, blank text starts with a character reference, so that it is not read back as indentation.
void write_plain(View text, bool escapes_blank) {
  bool escapes = escapes_blank && !text.empty() && is_blank(text);
  if (escapes) append_reference(text[0], formatter.markup);
  write_escaped(text.substr(escapes), false);
}

void write_with_cdata(const Node* node, Whitespace whitespace) {
  View text = node->marked_text();
  bool holds_text = !is_blank(text.substr(node->storage->cdata.end));
  size_t at = 0;
  for (const CdataPart* part = node->storage->cdata.first; part; at += part->gap + part->size, part = part->next)
    holds_text = holds_text || !is_blank(text.substr(at, part->gap));
  bool is_kept = holds_text || (node->parent && node->up()->has(kPreservesSpace));
  bool escapes_blank = whitespace == Whitespace::drop || (whitespace == Whitespace::automatic && !is_kept);
  for (const CdataPart* part = node->storage->cdata.first; part; part = part->next) {
    write_plain(text.substr(0, part->gap), escapes_blank);
    for (View each : {View("<![CDATA["), text.substr(part->gap, part->size), View("]]>")}) write(each);
    text.remove_prefix(part->gap + part->size);
  }
  write_plain(text, escapes_blank);
}

// Writes a merged text with its CDATA sections, and with the white space that was dropped between them.
[[gnu::cold]] void write_spaced_cdata(const Node* node) {
  View text = node->text();
  View spaced = node->spaced_text();
  for (const CdataPart* part = node->storage->cdata.first; part; part = part->next) {
    View content = text.substr(part->gap, part->size);
    size_t gap = part->gap + spaced.substr(part->gap).find(content);
    write_escaped(spaced.substr(0, gap), false);
    for (View each : {View("<![CDATA["), content, View("]]>")}) write(each);
    text.remove_prefix(part->gap + part->size);
    spaced.remove_prefix(gap + part->size);
  }
  write_escaped(spaced, false);
}

void write_text(const Node* node, bool stands_alone, const Whitespace* saved_from) {
  size_t start = formatter.markup.size();
  if (node->type() == pugi::node_cdata) {
    write_between("<![CDATA[", node, "]]>");
  } else if (saved_from && node->storage && node->storage->cdata.first) {
    write_with_cdata(node, *saved_from);
  } else {
    write_plain(node->marked_text(), !node->has(kSourceBlank));
  }
  if (node->has(kSourceBlank)) formatter.passed_blank(node->text());
  node->has(kSourceBlank) && !stands_alone ? formatter.wrote_blank(start) : formatter.wrote_text(start);
}

void write_other(const Node* node) {
  size_t start = formatter.markup.size();
  if (node->type() == kLayout) {
    formatter.passed_blank(node->text());
    return write(node->text());
  }
  if (node->type() == pugi::node_comment && formatter.wants(Markup::comment)) write_between("<!--", node, "-->");
  if (node->type() == pugi::node_pi && formatter.wants(Markup::instruction)) write_between("<?", node, "?>");
  if (node->type() == pugi::node_doctype && formatter.wants(Markup::doctype)) write(node->text());
  if (node->type() == pugi::node_declaration && formatter.wants(Markup::declaration))
    formatter.write_declaration(node->text());
  if (formatter.markup.size() > start) formatter.wrote_line(start, node->type() == pugi::node_comment);
}

EmptyTags closing_of(const Node* element) {
  return element->has(kHasEndTag)      ? EmptyTags::expanded
         : element->has(kClosesSpaced) ? EmptyTags::spaced
                                       : EmptyTags::tight;
}

[[gnu::noinline]] void pass_dropped_space(const char* space, bool is_written) {
  View blank = view_of(space);
  formatter.passed_blank(blank);
  if (!is_written) return;
  size_t start = formatter.markup.size();
  formatter.markup.append(blank);
  formatter.wrote_blank(start);
}

// Returns whether the `preserve` option names `node` or an ancestor.
[[gnu::cold]] bool is_in_preserved(const Node* node) {
  for (; node && node->is_element(); node = node->up())
    if (formatter.preserves(node->name_view())) return true;
  return false;
}

View finish(const SourceStyle& style) {
  printed.clear();
  formatter.finish(style, printed);
  return printed.view();
}

}  // namespace

bool printed_entity() { return has_entity; }

View print(const Ref& ref, Extent extent, const Layout& layout, Whitespace whitespace, const SourceStyle& style) {
  formatter.begin(layout);
  has_entity = false;
  if (const Attribute* attribute = attribute_of(ref)) {
    extent == Extent::content ? write_escaped(attribute->marked_text(), false) : write_attribute(attribute);
    formatter.wrote_line(0);
    return finish(style);
  }
  Node* top = node_of(ref);
  if (extent == Extent::start_tag) {
    write_start_tag(top, false);
    return finish(style);
  }
  auto has_tags = [&](const Node* node) { return node->is_element() && (node != top || extent != Extent::content); };
  // `holder` is the element below which dropped white space is written too. A saved element that holds text becomes the
  // holder, since that white space is part of its value. So does an element that `preserve` names.
  const Node* holder = extent == Extent::spaced || extent == Extent::whole ? top : nullptr;
  bool notes_line_breaks = formatter.notes_line_breaks();
  auto write_space = [&](const char* space) {
    if (space && (holder || notes_line_breaks)) [[unlikely]]
      pass_dropped_space(space, holder != nullptr);
  };
  auto enter = [&](Node* node) {
    if (has_tags(node)) {
      write_start_tag(node, node == top && extent >= Extent::standalone);
      if (layout.preserved && !holder &&
          (node == top ? is_in_preserved(node) : formatter.preserves(node->name_view()))) {
        formatter.preserve_element();
        holder = node;
      }
      if (!holder && extent == Extent::saved && holds_text(node)) holder = node;
      return write_space(node->first_space);
    }
    if (holder && node->is_text() && node->first_space) {
      size_t start = formatter.markup.size();
      bool keeps_cdata = layout.preserved && node->storage && node->storage->cdata.first && is_in_preserved(node->up());
      keeps_cdata ? write_spaced_cdata(node) : write_plain(node->spaced_text(), true);
      return formatter.wrote_text(start);
    }
    if (node->is_text()) return write_text(node, node == top, extent == Extent::saved ? &whitespace : nullptr);
    if (node->is_visible() || extent == Extent::saved) write_other(node);
  };
  walk(top, enter, [&](const Node* node) {
    if (has_tags(node)) formatter.end_tag(node->name_view(), [=] { return closing_of(node); });
    if (node == holder) holder = nullptr;
    write_space(node->space_after);
  });
  return finish(style);
}

}  // namespace xmlsift
